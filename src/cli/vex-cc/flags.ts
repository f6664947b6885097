/** The flags of HP's `cc`, from section 3.1 of Fisher, Faraboschi and Young, "The VEX System". */
import { STANDARDS } from "../../host/clang/front-end.js";
import { MAX_CLUSTERS } from "../../machine/vex-keys.js";
import { InputError } from "../../support/errors.js";
import { nearest } from "../../support/suggest.js";
import { printable, quote, tabulate } from "../../support/text.js";
import { Request } from "./request.js";

interface Flag {
  /** Its spellings. A value is `<name>`: joined to the flag, or behind a blank if it may be the next word. */
  readonly usage: string;
  /** Absent for a flag that has no meaning here; `help` then says why. */
  readonly apply?: (request: Request, value: string) => unknown;
  readonly help: string;
}

function numberFor(flag: string, text: string, [least, most]: [number, number]): number {
  const value = /^\d+$/.test(text) ? Number(text) : NaN;
  if (value >= least && value <= most) return value;
  throw new InputError(`${flag} needs a number from ${least} to ${most}, not ${quote(text)}`);
}

function define(request: Request, text: string): void {
  if (!/^[\p{L}_$][\p{L}\d_$]*(?:\([^)]*\))?(?:=|$)/u.test(text)) {
    throw new InputError(`-D needs NAME or NAME=VALUE, not ${quote(text)}`);
  }
  request.defines.push(text);
}

function forPreprocessor(request: Request, words: readonly string[]): void {
  for (const word of words) {
    if (/^-[DUI]./.test(word)) parseInto(request, [word]);
    else request.notes.add(`the preprocessor's ${printable(word)} has no meaning here`);
  }
}

function chooseStandard(request: Request, text: string): void {
  request.standard = STANDARDS.find((known) => known === text);
  if (request.standard) return;
  throw new InputError(`-std= needs one of ${STANDARDS.join(", ")}, not ${quote(text)}`);
}

const alreadySo = (): void => undefined;

// prettier-ignore
const FLAGS: readonly Flag[] = [
  { usage: "-o <file>", help: "the output (default: a.out)", apply: (own, file) => (own.output = file) },
  { usage: "-c", help: "stop at objects (.o)", apply: (own) => own.stopAfter("assemble") },
  { usage: "-S", help: "stop at assembly (.s)", apply: (own) => own.stopAfter("compile") },
  { usage: "-E", help: "print the preprocessed source", apply: (own) => own.stopAfter("preprocess") },
  { usage: "-M, -MM", help: "print a rule for make", apply: (own) => own.stopAfter("dependencies") },
  { usage: "-ms", help: "keep the assembly too", apply: (own) => (own.keepAssembly = true) },
  { usage: "-l <name>", help: "link libNAME.a; m and c are always linked", apply: (own, library) => own.inputs.push({ library }) },
  { usage: "-L <folder>", help: "look for libraries here", apply: (own, folder) => own.libraryFolders.push(folder) },

  { usage: "-fmm=<file>", help: "the machine: a .mm file, or a name or .toml file of vliwsim", apply: (own, file) => (own.machineFile = file) },
  { usage: "-width <n>", help: "the number of clusters", apply: (own, n) => (own.clusters = numberFor("-width", n, [1, MAX_CLUSTERS])) },
  { usage: "-fmmdump", help: "print the machine", apply: (own) => (own.dumpMachine = true) },
  { usage: "--plugin <file.js>", help: "custom operations or components in JavaScript", apply: (own, file) => own.plugins.push(file) },

  { usage: "-D <name[=value]>", help: "define a macro", apply: define },
  { usage: "-U <name>", help: "undefine a macro", apply: (own, name) => own.undefines.push(name) },
  { usage: "-I <folder>", help: "look for includes here", apply: (own, folder) => own.includeFolders.push(folder) },
  { usage: "-C", help: "keep comments in the output of -E", apply: (own) => (own.keepComments = true) },
  { usage: "-Wp,<options>", help: "pass -D, -U and -I to the preprocessor", apply: (own, list) => forPreprocessor(own, list.split(",")) },
  { usage: "-mp<option>", help: "the same for one option, without its dash", apply: (own, word) => forPreprocessor(own, [`-${word}`]) },
  { usage: "-funsigned-char", help: "make char unsigned", apply: (own) => (own.unsignedChar = true) },
  { usage: "-mfansi, -mansi, -ansi", help: "ISO C, which is the default", apply: alreadySo },
  { usage: "-std=<standard>", help: "a strict dialect, such as c99", apply: chooseStandard },
  { usage: "-fwrapv, -fno-strict-aliasing", help: "signed sums wrap, and any pointer may reach any type, as by default", apply: alreadySo },
  { usage: "-fno-wrapv", help: "take it that signed arithmetic never overflows", apply: (own) => own.leniencies.delete("wrapv") },
  { usage: "-fstrict-aliasing", help: "take it that pointers to different types never meet", apply: (own) => own.leniencies.delete("no-strict-aliasing") },
  { usage: "-fwritable-strings", help: "let the program change string literals", apply: (own) => own.leniencies.add("writable-strings") },
  { usage: "-c99inline", help: "the keyword inline, which is always known", apply: alreadySo },

  { usage: "-O", help: "the same as -O2, the default", apply: (own) => (own.level = 2) },
  { usage: "-O<n>", help: "0 none, 1 scalar, 2 global scheduling, 3 and 4 more unrolling", apply: (own, n) => (own.level = numberFor("-O", n, [0, 4])) },
  { usage: "-H<n>", help: "unrolling, from 0 to 4, in place of that of -O", apply: (own, n) => (own.unrolling = numberFor("-H", n, [0, 4]) as Request["unrolling"]) },
  { usage: "-autoinline", help: "also inline functions that are not marked inline", apply: (own) => (own.autoInline = true) },
  { usage: "-mincode, -Os", help: "keep the code small", apply: (own) => (own.smallCode = true) },
  { usage: "-prefetch", help: "insert prefetches in loops", apply: (own) => (own.prefetch = true) },
  { usage: "-cache_hints", help: "the cache pragmas, which are always honoured", apply: alreadySo },
  { usage: "-fno-xnop", help: "write empty instructions in place of xnop", apply: (own) => (own.xnop = false) },
  { usage: "-prob_gen", help: "count branches; a run writes ifprob.out", apply: (own) => (own.probabilities = "generate") },
  { usage: "-prob_use", help: "optimise for the counts in database.ifprob/ifprob.out", apply: (own) => (own.probabilities = "use") },
  { usage: "--skip-stale", help: "only warn of functions that have changed since those counts", apply: (own) => (own.skipStale = true) },

  { usage: "-mas_t, -mas_ti, -mas_td", help: "statistics and caches, which are always simulated", apply: alreadySo },
  { usage: "-mas_G, -pg", help: "put a flat profile into ta.log", apply: (own) => (own.flatProfile = true) },
  { usage: "-fdraw-cfg", help: "draw each function's control flow into GRAPHname.svg and .dot", apply: (own) => (own.drawControlFlow = true) },
  { usage: "-fdraw-dag=<n>", help: "draw the dependences of the first function's trace n into DAG.svg and .dot", apply: (own, n) => (own.drawnTrace = numberFor("-fdraw-dag=", n, [0, 1e6])) },
  { usage: "-fdag-file=<name>", help: "another name than DAG", apply: (own, name) => (own.dagFile = name) },

  { usage: "-w", help: "print no warnings and no notes", apply: (own) => (own.quiet = true) },
  { usage: "-W<warning>", help: "turn a warning of Clang on or off, as in -Wall", apply: (own, name) => own.warnings.push(name) },
  { usage: "-d", help: "print each step", apply: (own) => (own.showSteps = true) },
  { usage: "-dn", help: "print each step, and do nothing", apply: (own) => (own.showSteps = own.dryRun = true) },
  { usage: "-mv, -v", help: "print the version", apply: (own) => (own.showVersion = true) },
  { usage: "-mve, --version", help: "print the version, and stop", apply: (own) => (own.showVersion = own.dryRun = true) },
  { usage: "-help, --help, -h", help: "print this", apply: (own) => (own.showHelp = true) },

  { usage: "-K+R, -KR", help: "old-style definitions are always taken, but the preprocessor is that of ISO C" },
  { usage: "-mas_g", help: "no program is translated to C, so there is no .cs.c file to keep" },
  { usage: "-g<level>", help: "source lines are always kept" },
  { usage: "-fexpand-div", help: "a division by a variable always calls a routine" },
  { usage: "-mfinline", help: "mark functions static inline in place of inline_module" },
  { usage: "-lb_limit <n>", help: "branches in a loop do not limit its unrolling" },
  { usage: "-align <n>", help: "data is always aligned, and a misaligned access traps" },
  { usage: "-temp=<folder>", help: "there are no temporary files" },
  { usage: "-dir <folder>", help: "nothing of HP's installation is used" },
  { usage: "-license", help: "this is not HP's compiler" },
  { usage: "-mP<parameter>", help: "that is a parameter of HP's optimiser" },
  { usage: "-mas_d, -mld_d, -Wa,<options>, -Wl,<options>, -ma<option>, -ml<option>", help: "assembler and linker are built in" },
  { usage: "-MD, -MMD, -MP, -MF <file>, -MT <target>", help: "only -M writes rules for make" },
];

interface Spelling {
  readonly flag: Flag;
  readonly start: string;
  readonly value: "none" | "joined" | "next";
}

/** The longest first, so that `-license` is not the library "icense". */
const spellings = (): Spelling[] =>
  FLAGS.flatMap((flag) =>
    flag.usage.split(", ").map((usage): Spelling => {
      const value = usage.includes(" <") ? "next" : usage.includes("<") ? "joined" : "none";
      return { flag, start: usage.replace(/ ?<.*/, ""), value };
    }),
  ).sort((a, b) => b.start.length - a.start.length);

function parseInto(request: Request, words: readonly string[]): void {
  const known = spellings();
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (!word.startsWith("-")) {
      request.inputs.push({ file: word });
      continue;
    }
    const found = known.find(({ start, value }) =>
      value === "none" ? word === start : word.startsWith(start),
    );
    if (!found) {
      const near = nearest(
        word.replace(/=.*/s, "="),
        known.map(({ start }) => start).filter((own) => own.length > 3),
      );
      request.notes.add(
        `${quote(word)} is not known, and is ignored${near ? `; did you mean ${near}?` : ""}`,
      );
      continue;
    }
    const { flag, start, value: kind } = found;
    const joined = word.slice(start.length);
    const value = kind !== "next" ? joined : joined.replace(/^=/, "") || (words.at(++at) ?? "");
    if (kind !== "none" && value === "" && flag.apply) {
      throw new InputError(`${start} needs a value, as in ${flag.usage}`);
    }
    if (flag.apply) flag.apply(request, value);
    else request.notes.add(`${printable(word)} has no meaning here: ${flag.help}`);
  }
}

export function parseFlags(words: readonly string[]): Request {
  const request = new Request();
  parseInto(request, words);
  return request;
}

export function helpText(): string {
  const rows = FLAGS.filter(({ apply }) => apply).map(({ usage, help }) => [`  ${usage}`, help]);
  const ignored = FLAGS.filter(({ apply }) => !apply).map(({ usage }) =>
    usage.replace(/ ?<\w+>/g, ""),
  );
  return `Usage: vex-cc [options] <file...>

Takes the place of HP's VEX cc. It compiles C (.c .i), assembles (.s), and links those with objects and
archives into a script that runs the program on vliwsim and writes ta.log.NNN.

${tabulate(rows).join("\n")}

Accepted with a note: ${ignored.join(" ").replaceAll(",", "")}
`;
}
