/** What a command line of HP's `cc` asks for. */
import type { FrontEndOptions, Leniency } from "../../host/clang/front-end.js";

export type Input = { readonly file: string } | { readonly library: string };

/** In the order in which the compiler reaches them. The earliest that is asked for is the last that runs. */
export const STAGES = ["dependencies", "preprocess", "compile", "assemble", "link"] as const;

export class Request {
  readonly inputs: Input[] = [];
  readonly libraryFolders: string[] = [];
  stage: (typeof STAGES)[number] = "link";
  output?: string;
  keepAssembly = false;

  readonly defines: string[] = [];
  readonly undefines: string[] = [];
  readonly includeFolders: string[] = [];
  /** C89 lets a function go undeclared. */
  readonly warnings = ["no-implicit-function-declaration"];
  /** Programs that were written for HP's compiler may count on these. */
  readonly leniencies = new Set<Leniency>(["wrapv", "no-strict-aliasing"]);
  standard?: FrontEndOptions["standard"];
  keepComments = false;
  unsignedChar = false;

  /** HP's `-O`. */
  level = 2;
  /** HP's `-H`. */
  unrolling?: 0 | 1 | 2 | 3 | 4;
  autoInline = false;
  smallCode = false;
  prefetch = false;
  xnop = true;
  probabilities?: "generate" | "use";
  skipStale = false;
  flatProfile = false;

  machineFile?: string;
  clusters?: number;
  dumpMachine = false;
  readonly plugins: string[] = [];

  drawControlFlow = false;
  drawnTrace?: number;
  dagFile?: string;

  quiet = false;
  showSteps = false;
  dryRun = false;
  showVersion = false;
  showHelp = false;
  /** About flags that have no meaning here. */
  readonly notes = new Set<string>();

  stopAfter(stage: Request["stage"]): void {
    if (STAGES.indexOf(stage) < STAGES.indexOf(this.stage)) this.stage = stage;
  }
}
