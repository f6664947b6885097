// Each Node process of the tests starts with this. V8 would spend as long on optimising Clang in the
// background as Clang runs, and take the core of another test for it. The flags are set only once
// Clang loads, since V8 refuses the command's saved bytecode under other flags than the build's.
const { WebAssembly } = globalThis;
const compileStreaming = WebAssembly?.compileStreaming;

if (compileStreaming) {
  WebAssembly.compileStreaming = (source) => {
    const { setFlagsFromString } = process.getBuiltinModule("node:v8");
    setFlagsFromString("--wasm-tiering-budget=1000000000");
    setFlagsFromString("--wasm-lazy-validation");
    return compileStreaming(source);
  };
}
