import type { Command } from "commander";
import { runTestFile } from "../host/conformance.js";
import { formatLocation } from "../support/errors.js";
import type { TestOutcome, TestResult } from "../verify/conformance/runner.js";
import { machineFrom, wholeNumber, withMachineOptions, type MachineOptions } from "./options.js";
import { Exit, print, printError, printJson } from "./terminal.js";

const OUTCOMES: readonly TestOutcome[] = ["passed", "failed", "skipped", "missing", "error"];

const reasonOf = ({ location, message = "" }: TestResult): string =>
  location ? `${formatLocation(location)}: ${message}` : message;

function describe(result: TestResult): string {
  const title = `${result.outcome.padEnd(8)}${result.file}${result.name && `: ${result.name}`}\n`;
  return result.message && result.outcome !== "error"
    ? `${title}        ${reasonOf(result)}\n`
    : title;
}

async function test(files: string[], options: MachineOptions & { seed: number }): Promise<void> {
  const { machine } = await machineFrom(options);
  const tests: TestResult[] = [];
  for (const file of files) {
    for (const result of runTestFile(file, machine, options.seed)) {
      tests.push(result);
      if (!options.json) print(describe(result));
      if (result.outcome === "error") printError(`${reasonOf(result)}\n`);
    }
  }
  const counts = Object.fromEntries(
    OUTCOMES.map((outcome) => [
      outcome,
      tests.filter((result) => result.outcome === outcome).length,
    ]),
  ) as Record<TestOutcome, number>;
  const { passed, failed, skipped, missing, error } = counts;
  if (options.json) printJson({ machine: machine.name, ...counts, tests });
  else {
    const others = [
      missing && `${missing} with a file missing`,
      error && `${error} with an error`,
    ].filter(Boolean);
    print(
      `\n${machine.name}: ${[`${passed} passed`, `${failed} failed`, `${skipped} skipped`, ...others].join(", ")}\n`,
    );
  }
  const unusable = error > 0 || (missing > 0 && passed + failed === 0);
  process.exitCode = unusable ? Exit.badInput : failed > 0 ? Exit.failed : 0;
}

export function addTest(program: Command): void {
  const command = program
    .command("test")
    .description("run ρ-VEX conformance tests in the upstream format")
    .argument("<file...>", "tests (.test) and lists of them (.suite)")
    .option("--seed <n>", "the seed of the bench's random stalls", wholeNumber, 1);
  withMachineOptions(command, "rvex-2018")
    .addHelpText("after", "\nExits with 1 if a test fails, and with 2 if one cannot be read.")
    .action(test);
}
