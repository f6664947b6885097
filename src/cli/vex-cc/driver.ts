/** `vex-cc`: HP's `cc`, for makefiles and scripts that were written for it. */
import { makeRule, preprocessAssembly, preprocessC } from "../../host/clang/front-end.js";
import { writeFile } from "../../host/output-file.js";
import { packageVersion } from "../../host/package-files.js";
import { isC } from "../../host/programs.js";
import { InputError } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import { loadPlugins } from "../options.js";
import { print, printError } from "../terminal.js";
import { Builder, isSource, outputFor } from "./builder.js";
import { helpText, parseFlags } from "./flags.js";
import { linkProgram } from "./link.js";
import { Machines } from "./machines.js";
import { packObject } from "./objects.js";

async function preprocess(builder: Builder, files: readonly string[]): Promise<void> {
  const { stage, output, keepComments } = builder.request;
  const textOf = async (file: string): Promise<string> => {
    if (stage === "dependencies") return makeRule(file, builder.options);
    if (isC(file)) return preprocessC(file, { ...builder.options, keepComments });
    return (await preprocessAssembly(file, builder.options)).text;
  };
  let text = "";
  for (const file of files) if (builder.announce(`preprocess ${file}`)) text += await textOf(file);
  if (output === undefined) print(text);
  else if (!builder.request.dryRun) writeFile(output, text);
}

async function buildEach(builder: Builder, files: readonly string[]): Promise<void> {
  const { stage, output: named } = builder.request;
  if (named !== undefined && files.length > 1) {
    throw new InputError(
      "with -c or -S, -o names the output of one source; leave it out, or give one",
    );
  }
  for (const file of files) {
    const output = named ?? outputFor(file, stage === "compile" ? ".s" : ".o");
    if (!builder.announce(`${isC(file) ? "compile" : "assemble"} ${file} into ${output}`)) continue;
    const translated = await builder.translate(file);
    if (stage === "assemble") writeFile(output, packObject(builder.assemble(translated)));
  }
}

async function build(builder: Builder): Promise<void> {
  const { inputs, stage, output = "a.out" } = builder.request;
  if (stage === "link") {
    const names = inputs.map((own) => ("file" in own ? own.file : `-l${own.library}`));
    if (builder.announce(`build and link ${names.join(" ")} into ${output}`))
      await linkProgram(builder, output);
    return;
  }
  const files = inputs.flatMap((own) => ("file" in own ? own.file : []));
  const takes = stage === "assemble" || stage === "preprocess" ? isSource : isC;
  for (const file of files.filter((own) => !takes(own))) {
    builder.warn(`${printable(file)}: note: is not used, since the build stops before its turn\n`);
  }
  const run = stage === "dependencies" || stage === "preprocess" ? preprocess : buildEach;
  await run(builder, files.filter(takes));
}

export async function drive(words: readonly string[]): Promise<void> {
  const request = parseFlags(words);
  if (request.showHelp) return print(helpText());
  if (request.showVersion) print(`vex-cc of vliwsim ${packageVersion()}\n`);
  const warn = request.quiet ? (): void => undefined : printError;
  for (const note of request.notes) warn(`vex-cc: note: ${note}\n`);
  const machines = new Machines(request, await loadPlugins(request.plugins), warn);
  if (request.dumpMachine) print(machines.dump());
  if (request.inputs.length > 0) return build(new Builder(request, machines, warn));
  if (request.showVersion || request.dumpMachine || words.includes("-license")) return;
  throw new InputError("name a file to build; -help lists the options");
}
