// The parts of the bundle that many runs never use. Each loads at the first use of one of its names,
// so code that runs at every start, such as that which declares options, must not read any.
const PARTS = {
  graphs: /^compiler\/dataflow\//,
  compiler: /^(compiler\/(?!dataflow)|host\/runtime-library)/,
  clang: /^host\/clang\/(job|pragmas\/|old-dialects|process|cache|runtime-ir|ti-dialect)/,
  inspect:
    /^(debug\/|pictures\/|simulation\/call-recorder|verify\/|trace\/(page\/|recording\/|side-by-side|wave|vcd|pipeline-view|block-diagram))/,
  hp: /^(cli\/vex-cc\/|machine\/import\/(mm|course|vex-cfg\.))/,
  engine: /^compiled\/(?!c62x)/,
  c62xEngine: /^compiled\/c62x\//,
  sweep: /^(explore\/sweep\/|host\/sweep\/|cli\/sweep)/,
  cost: /^(trace\/cost\/|host\/cost-models)/,
  report: /^explore\/report\//,
  checkpoint: /^(kernel\/named-snapshot|simulation\/checkpoint|host\/checkpoint-file)/,
  c62x: /^(assembler|hardware|simulation|binary|isa)\/(.*\/)?c62x/,
  library: /^index\.ts$/,
};

export const codeSplitting = {
  includeDependenciesRecursively: false,
  groups: Object.entries(PARTS).map(([name, pattern]) => ({
    name,
    test: (id) =>
      pattern.test(
        /\/src\/(.*)/.exec(id.replaceAll("\\", "/").slice(process.cwd().length))?.[1] ?? "",
      ),
  })),
};
