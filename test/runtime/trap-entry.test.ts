/** A handler that overwrites all that a function may must leave no trace in the program. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { valueOfSymbol } from "../../src/binary/image.js";
import { compile, link, loadMachine, memoryHost, outcomeOf, Simulation } from "../../src/index.js";
import type { Image, Machine, SimulationOptions } from "../../src/index.js";
import { repeat } from "../../src/support/numbers.js";
import { benchMachine, fixture } from "../helpers/cases.js";
import { projectFile } from "../helpers/command.js";

const clustersOf = ({ core }: Machine) => (core.family === "vex" ? core.clusters.length : 1);

/** An operation a bundle, for each cluster. */
const inEach = (machine: Machine, make: (cluster: number) => string[]) =>
  repeat(clustersOf(machine), make).flat().join(" ;;\n");

/** As a constructor, with room for every latency. The handler counts its calls. */
const handlerFor = (machine: Machine) => ({
  name: "handler.s",
  text: `
install: add $r0.1 = $r0.1, -32 ;; xnop 4 ;;
         stw 16[$r0.1] = $l0.0 ;;
         mov $r0.3 = handler ;; xnop 4 ;;
         call $l0.0 = rvex_on_interrupt ;; xnop 4 ;;
         ldw $l0.0 = 16[$r0.1] ;;
         mov $r0.3 = 1 ;; xnop 4 ;;
         stw CR_CCR_ADDR[$r0.0] = $r0.3 ;;
         return $r0.1 = $r0.1, 32, $l0.0 ;;
handler: ldw $r0.3 = calls[$r0.0] ;; xnop 4 ;;
         add $r0.3 = $r0.3, 1 ;; xnop 4 ;;
         stw calls[$r0.0] = $r0.3 ;;
         ${repeat(4, (word) => `stw ${4 * word}[$r0.1] = $r0.1 ;;`).join("\n")}
         ${inEach(machine, (c) => [
           ...repeat(c ? 56 : 55, (n) => `mov $r${c}.${56 - n} = -77`),
           ...repeat(8, (n) => `cmpeq $b${c}.${n} = $r${c}.0, ${n % 3}`),
         ])} ;; xnop 4 ;;
         return $l0.0 ;;
         .section .init_array
         .word install
         .data
calls::  .word 0`,
});

/** A prime `period` lets them meet every place of a loop. */
const storm = (count: number, period: number) =>
  repeat(count, (index) => ({ cycle: period * index, context: 0, id: index }));

function runToEnd(machine: Machine, image: Image, options: SimulationOptions) {
  let stdout = "";
  const host = memoryHost({ stdout: (byte) => (stdout += String.fromCharCode(byte)) });
  const simulation = new Simulation(machine, image, { ...options, host });
  simulation.run(500_000);
  const { status, trap, hazards } = outcomeOf(simulation);
  expect([status, trap]).toEqual(["exited", undefined]);
  const wordAt = (name: string) => simulation.read(valueOfSymbol(image, name)!);
  return { stdout, hazards, wordAt };
}

const outputs = JSON.parse(readFileSync(fixture("kernels.json"), "utf8")) as Record<string, string>;
const rvex = loadMachine("rvex");

const kernel = await compile(projectFile("programs/kernels/matmul.c"), rvex, { generic: true });
const stormed = link([kernel, handlerFor(rvex)], rvex, { generic: true });

test.each(["0x0000", "0x8800", "0x0888"])("a kernel survives a storm in %s", (word) => {
  const interrupts = storm(40, 601);
  const { stdout, wordAt } = runToEnd(rvex, stormed, { configuration: Number(word), interrupts });
  expect([stdout, wordAt("calls")]).toEqual([outputs.matmul, interrupts.length]);
});

test.each([
  { machine: rvex, configuration: 0 },
  { machine: benchMachine("align8"), configuration: 0x8880 },
  { machine: benchMachine("lean"), configuration: 0 },
  { machine: loadMachine("vex-2c", { set: ["cluster.latency.load=5"] }), configuration: 0 },
])(
  "every register survives on $machine.name in configuration $configuration",
  ({ machine, configuration }) => {
    // A checksum of the registers, the conditions and the caller's bytes on the stack.
    const sum = (into: string) => `
      mov $r0.3 = 0 ;; xnop 4 ;;
      ${inEach(machine, (c) =>
        [
          ...repeat(58, (n) => `${c ? "c0=c1 " : ""}mov $r0.2 = $r${c}.${n + 5}`),
          ...repeat(8, (n) =>
            c ? `mfb $r1.2 = $b1.${n} ;; c0=c1 mov $r0.2 = $r1.2` : `mfb $r0.2 = $b0.${n}`,
          ),
          ...repeat(4, (word) => `ldw $r0.2 = ${4 * word}[$r0.1]`),
          "mov $r0.2 = $l0.0",
        ].map(
          (read) =>
            `${read} ;; xnop 4 ;; sh1add $r0.3 = $r0.3, $r0.3 ;; xnop 3 ;; add $r0.3 = $r0.3, $r0.2`,
        ),
      )} ;; xnop 4 ;;
      stw ${into}[$r0.0] = $r0.3 ;;`;
    const text = `main:: xnop 4 ;;
      ${inEach(machine, (c) => [
        ...repeat(58, (n) => `mov $r${c}.${n + 5} = ${n + 64 * c}`),
        ...repeat(8, (n) => `cmpeq $b${c}.${n} = $r${c}.0, ${n % 2}`),
      ])} ;; xnop 700 ;; ${sum("sum")} stop ;; ;;
      .data
      sum:: .word 0`;
    const options = { generic: machine.core.family === "rvex" };
    const image = link([{ name: "main.s", text }, handlerFor(machine)], machine, options);
    const [quiet, stormy] = [[], storm(40, machine.name === "align8" ? 1511 : 601)].map(
      (interrupts) => runToEnd(machine, image, { configuration, interrupts, check: true }),
    );
    expect([stormy.wordAt("sum"), stormy.hazards]).toEqual([quiet.wordAt("sum"), []]);
    expect(stormy.wordAt("calls")).toBeGreaterThan(3);
  },
);

test("a machine that cannot save its first register says so", () => {
  const machine = loadMachine("vex-2c", { set: ["clusters.0.memory=0"] });
  const source = { name: "a.s", text: "main:: call $l0.0 = rvex_on_trap ;;" };
  expect(() => link([source], machine)).toThrow(/^a\.s:1: .* memory unit in cluster 0/);
});
