import { InputError, messageOf } from "../../support/errors.js";
import { PACKAGE_ROOT, type Files } from "./sources.js";

export interface ClangRun {
  /** Undefined if it found errors. */
  readonly output: string | undefined;
  readonly messages: string;
}

/** The package's own file system cannot follow `..`, so Clang gets an overlay with the real paths. */
function mounted(files: Files, folder: string): Record<string, string | Uint8Array> {
  const roots = [
    { type: "directory", name: folder, contents: [] },
    ...[...files.keys()].map((name, index) => ({
      type: "file",
      name,
      "external-contents": `/file${index}`,
    })),
  ];
  return {
    ...Object.fromEntries([...files.values()].map((contents, index) => [`file${index}`, contents])),
    overlay: JSON.stringify({ version: 0, "use-external-names": false, roots }),
  };
}

/** Runs Clang's front end on files in memory. The first run of a process takes seconds to load it. */
export async function runClang(
  args: readonly string[],
  files: Files,
  { source, folder }: { source: string; folder: string },
): Promise<ClangRun> {
  const { runLLVM, Exit } = await import("@yowasp/clang");
  const streams = { stdout: [] as Uint8Array[], stderr: [] as Uint8Array[] };
  const into = (chunks: Uint8Array[]) => (bytes: Uint8Array | null) => {
    if (bytes) chunks.push(bytes.slice());
  };
  const messages = (): string =>
    Buffer.concat(streams.stderr).toString().replaceAll(PACKAGE_ROOT, "");
  try {
    await runLLVM(
      [
        "clang",
        "-cc1",
        "-ivfsoverlay",
        "/overlay",
        "-working-directory",
        folder,
        "-o",
        "-",
        ...args,
      ],
      mounted(files, folder),
      {
        stdout: into(streams.stdout),
        stderr: into(streams.stderr),
        decodeASCII: false,
        fetchProgress: () => undefined,
      },
    );
    return { output: Buffer.concat(streams.stdout).toString(), messages: messages() };
  } catch (error) {
    if (error instanceof Exit) return { output: undefined, messages: messages() };
    const problem = `Clang gave up on it (${messageOf(error)}); it may be nested too deeply, or too large`;
    throw new InputError(problem, { file: source });
  }
}
