import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ERRNO } from "../../src/hardware/devices/errno.js";
import { HostChannel, type Host } from "../../src/hardware/devices/host-channel.js";
import { HostDevice, HostRegister } from "../../src/hardware/devices/host-device.js";
import { memoryHost } from "../../src/hardware/devices/memory-host.js";
import { HostCommand, MAX_BYTES, OpenFlag } from "../../src/hardware/devices/system-calls.js";
import { ALL_BYTES, Command } from "../../src/hardware/port.js";
import { assemble, loadMachine, programHost, Simulation } from "../../src/index.js";
import { connect } from "../../src/kernel/index.js";
import { circuitOf, Pin } from "../kernel/parts.js";
import { folderWith } from "../machine/files.js";

/** A host device at address 0, with one access a cycle. */
function deviceOn(host: Host) {
  const channel = new HostChannel(host);
  const device = new HostDevice([1], [{ base: 0, size: 36 }], 1000, channel);
  const pins = { command: new Pin(2), address: new Pin(), data: new Pin() };
  const ties = { mask: new Pin(4, ALL_BYTES), lock: new Pin(1) };
  const { request, reply } = device.port[0];
  for (const [name, { pin }] of Object.entries({ ...pins, ...ties })) {
    connect(request[name as keyof typeof request], pin);
  }
  const circuit = circuitOf({ device, ...pins, ...ties });
  const access = (command: number, address: number, data = 0): number => {
    circuit.drive(pins.command.pin, command);
    circuit.drive(pins.address.pin, address);
    circuit.drive(pins.data.pin, data);
    circuit.run(1);
    circuit.drive(pins.command.pin, Command.none);
    return reply.words[0].value;
  };
  const load = (address: number): number => access(Command.read, address);
  const call = (command: number, operands: number[] = [], text = "") => {
    for (const byte of Buffer.from(text)) access(Command.write, HostRegister.data, byte);
    operands.forEach((value, at) => access(Command.write, HostRegister.argument + 4 * at, value));
    access(Command.write, HostRegister.command, command);
    const answer: number[] = [];
    for (let byte; (byte = load(HostRegister.data)) >= 0;) answer.push(byte);
    return { result: load(HostRegister.result), answer: Buffer.from(answer).toString() };
  };
  return { circuit, channel, device, load, call };
}

test("the numbers are those of host.h", () => {
  const header = readFileSync("programs/runtime/system/host.h", "utf8");
  const names = (type: string): string[] =>
    new RegExp(`enum ${type} {([^}]*)}`).exec(header)![1].match(/HOST_\w+( = \d+)?/g)!;
  const commands = Object.entries(HostCommand).sort(([, a], [, b]) => a - b);
  expect(names("host_command")).toEqual(
    commands.map(([name, value]) => `HOST_${name.toUpperCase()}${value === 1 ? " = 1" : ""}`),
  );
  expect(names("host_flag")).toEqual(
    Object.entries(OpenFlag).map(([name, value]) => `HOST_${name.toUpperCase()} = ${value}`),
  );
  expect(header).toContain(`#define HOST_MAX_BYTES ${MAX_BYTES}\n`);
});

describe("commands", () => {
  test("give the arguments, or E2BIG if they do not fit an answer", () => {
    const ask = (args: string[]) => deviceOn(memoryHost({ args })).call(HostCommand.arguments);
    expect(ask(["p", "", "ρ"])).toEqual({ result: 6, answer: "p\0\0ρ\0" });
    expect(ask(["x".repeat(MAX_BYTES)])).toEqual({ result: -7, answer: "" });
  });

  test("read standard input in pieces, up to its end", () => {
    const { call } = deviceOn(memoryHost({ stdin: Buffer.from("abcde") }));
    const pieces = [2, 0, 1 << 30, 9].map((most) => call(HostCommand.read, [0, most]).answer);
    expect(pieces).toEqual(["ab", "", "cde", ""]);
  });

  test("keep standard output and error apart, and cut a request at the limit", () => {
    const [out, error]: number[][] = [[], []];
    const { call } = deviceOn(
      memoryHost({ stdout: (byte) => out.push(byte), stderr: (byte) => error.push(byte) }),
    );
    expect(call(HostCommand.write, [2], "no").result).toBe(2);
    expect(call(HostCommand.write, [1], "y".repeat(MAX_BYTES + 5)).result).toBe(MAX_BYTES);
    expect([out.length, Buffer.from(error).toString()]).toEqual([MAX_BYTES, "no"]);
  });

  test.each([
    ["an unknown command", 99, [], "", 38],
    ["a read of standard output", HostCommand.read, [1, 1], "", 9],
    ["a write to standard input", HostCommand.write, [0], "x", 9],
    ["a negative length", HostCommand.read, [0, -1], "", 22],
    ["a negative descriptor", HostCommand.close, [-1], "", 9],
    ["a seek in a stream", HostCommand.seek, [0, 0, 0], "", 29],
    ["a file, without a folder", HostCommand.open, [OpenFlag.readable], "f", 2],
    ["flags that give no access", HostCommand.open, [OpenFlag.create], "f", 22],
    ["a path that is too long", HostCommand.remove, [], "a/".repeat(2048), 36],
  ])("refuse %s", (_, command, operands, text, errno) => {
    expect(deviceOn(memoryHost()).call(command, operands, text).result).toBe(-errno);
  });
});

test("the high word of the time is the one that went with the low word", () => {
  const { circuit, device, load } = deviceOn(memoryHost());
  circuit.run(25);
  expect([load(HostRegister.cyclesLow), load(HostRegister.hertz)]).toEqual([25, 1000]);
  Object.assign(device.clock.high, { value: 7, next: 7 });
  Object.assign(device.clock.low, { value: 2 ** 30 - 1 });
  const words = [24, 28, 24, 28].map(load);
  expect(words).toEqual([-1, 1, 1, 2]);
});

describe("the journal", () => {
  test("stays empty until there is a snapshot", () => {
    const { circuit, channel, call } = deviceOn(memoryHost({ stdin: Buffer.from("abc") }));
    call(HostCommand.read, [0, 1]);
    expect(channel.journalled).toBe(0);
    circuit.snapshot();
    call(HostCommand.read, [0, 1]);
    expect(channel.journalled).toBe(1);
  });

  test("gives a replay the same answers, and repeats no effect", () => {
    const { readable, writable, create, append, exclusive } = OpenFlag;
    const script: [number, number[], string?][] = [
      [HostCommand.open, [readable | writable | create | append | exclusive], "new"],
      [HostCommand.write, [3], "abc"],
      [HostCommand.write, [1], "said"],
      [HostCommand.seek, [3, 1, 0]],
      [HostCommand.read, [3, 1]],
      [HostCommand.remove, [], "old"],
      [HostCommand.rename, [], "new\0old"],
      [HostCommand.read, [3, 9]],
      [HostCommand.close, [3]],
      [HostCommand.close, [3]],
    ];
    const results = [3, 3, 4, 1, 1, 0, 0, 1, 0, -ERRNO.EBADF];
    const answers = ["", "", "", "", "b", "", "", "c", "", ""];
    const anyCut = fc.nat(script.length);
    const replays = fc.property(anyCut, anyCut, (cut, ahead) => {
      const path = folderWith({ old: "x" });
      const printed: number[] = [];
      const host = programHost({ folder: path("."), stdout: (byte) => printed.push(byte) });
      const { circuit, call } = deviceOn(host);
      const run = (from: number, to?: number) => script.slice(from, to).map((one) => call(...one));
      const before = run(0, cut);
      const snapshot = circuit.snapshot();
      run(cut, cut + ahead);
      circuit.restore(snapshot);
      expect([...before, ...run(cut)]).toEqual(
        results.map((result, at) => ({ result, answer: answers[at] })),
      );
      expect(Buffer.from(printed).toString()).toBe("said");
      expect(readFileSync(path("old"), "utf8")).toBe("abc");
    });
    fc.assert(replays, { numRuns: 30 });
  });

  test.each(["rvex", "rvex-cached"])("serves the console too, on %s, at every cut", (name) => {
    const store = (base: number, offset: number, value: number, kind = "stw"): string =>
      `c0 mov $r0.2 = ${base}\n;;\nc0 mov $r0.4 = ${value}\n;;\nc0 ${kind} ${offset}[$r0.2] = $r0.4\n;;\n`;
    const text = [
      "_start:\n",
      store(0xd100_0000, 0, 97, "stb"),
      store(0xd200_0000, 0, 98),
      store(0xd200_0000, 4, 1),
      store(0xd200_0000, 0, 99),
      store(0xd200_0000, 16, HostCommand.write),
      store(0xd100_0000, 0, 100, "stb"),
      "c0 stop\n;;\n",
    ].join("");
    const machine = loadMachine(name);
    const printed: number[] = [];
    const simulation = new Simulation(machine, assemble([{ name: "p.s", text }], machine), {
      host: memoryHost({ stdout: (byte) => printed.push(byte) }),
    });
    while (!simulation.over && simulation.cycle < 2000) {
      const snapshot = simulation.circuit.snapshot();
      simulation.run(7);
      simulation.circuit.restore(snapshot);
      simulation.run(1);
    }
    expect(Buffer.from(printed).toString()).toBe("abcd");
  });
});
