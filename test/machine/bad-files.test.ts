import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  InputError,
  loadMachine,
  printMachine,
  Simulation,
  type Machine,
} from "../../src/index.js";
import { machineFrom, refusal, rvexWith } from "./files.js";

/** Each row: what follows `extends = "rvex"`, the line at fault, and how the message starts. */
function refuses(rows: [text: string, line: number, problem: string][]) {
  test.each(rows)("%j", (text, line, problem) => {
    const wanted = `m.toml:${line}: ${problem}`;
    expect(refusal(() => rvexWith(text)).slice(0, wanted.length)).toBe(wanted);
  });
}

describe("keys and values", () => {
  refuses([
    ["[core]\n\nlaneGropus = 2", 4, 'unknown key "core.laneGropus"; did you mean "laneGroups"?'],
    ["[cores]", 2, 'unknown key "cores"; did you mean "core"?'],
    ["lanes = 4", 2, 'unknown key "lanes"; it belongs under [core]'],
    ["format = 2", 2, "format must be one of 1, not 2"],
    ["core = 4", 2, "core must be a table"],
    ["[[core]]", 2, "core must be a table"],
    ["core = 2016-01-01", 2, "core must be a table"],
    ["[core]\nforwarding = 1", 3, "core.forwarding must be true or false"],
    ["core.breakpoints = 1.5", 2, "core.breakpoints must be a whole number from 0 to 4"],
    ["core.breakpoints = 9_000_000_000_000_000_000", 2, "core.breakpoints must be a whole number"],
    ["core.memoryLanes = [\n0,\n-1]", 2, "each item of core.memoryLanes must be a whole number"],
    [
      '[components.rom]\ntype = "memroy"',
      3,
      'unknown component type "memroy"; did you mean "memory"?',
    ],
    ["[components.rom]\nsize = 64", 2, "components.rom needs a type"],
    ['[components.rom]\ntype = "memory"', 2, "components.rom.size is missing"],
    ["[components.core]", 2, '"core" cannot name a component'],
    ['[components."a b"]', 2, '"a b" cannot name a component'],
  ]);
});

describe("keys that JavaScript treats specially", () => {
  refuses([
    ["[__proto__]\nlanes = 2", 2, 'unknown key "__proto__"'],
    ["[core.__proto__]\nlanes = 2", 2, 'unknown key "core.__proto__"'],
    ["core.toString = 1", 2, 'unknown key "core.toString"'],
    ['[components.__proto__]\ntype = "memory"', 2, '"__proto__" cannot name a component'],
    ['components.memory.type = "constructor"', 2, 'unknown component type "constructor"'],
    ['core.data = "constructor"', 2, 'core.data names "constructor", which is no component'],
    ['wires.__proto__ = "core.reset"', 2, 'there is no signal "__proto__"'],
  ]);
});

describe("syntax", () => {
  refuses([
    ["[core\nlanes = 4", 2, "not valid TOML"],
    ["[core]\nlanes = \nforwarding = true", 3, "not valid TOML"],
    ["[core]\nlanes = 4\nlanes = 2\n\n# end", 4, "not valid TOML"],
    ["[core]\n[core]\nlanes = 4", 3, "not valid TOML"],
    ['name = "open\ncore.lanes = 4', 2, "not valid TOML"],
    ["name = unquoted\ncore.lanes = 4", 2, "not valid TOML"],
    ["# line 9\nline 7 = 1\n\n# end", 3, "not valid TOML"],
    ['"line 7" = 1\n"line 7" = 2\n\n# end', 3, "not valid TOML"],
    ["word ".repeat(40), 2, "not valid TOML"],
  ]);
});

describe("lines are counted through", () => {
  refuses([
    ['description = """\n[core]\nlanes = 3\n"""\ncore.lanes = 5', 6, "core.lanes must be"],
    ["name = '[{#' # [core] it's\n'core' . \"lanes\" = 5", 3, "core.lanes must be"],
    ["core = { floatLanes = [\n1, # ]\n2], lanes = 5 }", 4, "core.lanes must be"],
  ]);
});

describe("impossible cores", () => {
  refuses([
    ["core.lanes = 6", 2, "core.lanes must be one of 2, 4, 8, 16, not 6"],
    ["[core]\nlanes = 4\nlaneGroups = 4", 4, "4 lanes cannot form 4 lane groups"],
    ["[core]\nlaneGroups = 4\nlanes = 4", 4, "4 lanes cannot form 4 lane groups"],
    ["core.genericBundleSize = 4", 2, "genericBundleSize is 4, but must be at least the 8 lanes"],
    ["core.bundleAlign = 16", 2, "bundleAlign is 16, but can be at most genericBundleSize, 8"],
    ["core.limmhFromPreviousPair = true", 2, "limmhFromPreviousPair needs aligned bundles"],
    ["core.controlRegisterBase = 0x200", 2, "controlRegisterBase must be a multiple of 0x400"],
    ["core.multiplierLanes = [8]", 2, "multiplierLanes names lane 8, but the lanes are 0 to 7"],
    ["core.memoryLanes = [0, 1, 4, 6]", 2, "memoryLanes must name one lane in each of the 4"],
  ]);
});

describe("wiring", () => {
  refuses([
    ['core.data = "mpa"', 2, 'core.data names "mpa", which is no component; did you mean "map"?'],
    ['components.map.targets = ["memory", "art"]', 2, 'components.map.targets names "art"'],
    ['components.map.targets = ["map"]', 2, "requests would go in a circle: map -> map"],
    [
      '[components]\nmap.targets = ["bus"]\nbus = { type = "delay", latency = 1, next = "map" }',
      3,
      "requests would go in a circle: bus -> map -> bus",
    ],
    [
      'components.map.targets = ["memory"]\ncomponents.uart.bases = [0]',
      3,
      "components.uart: nothing sends requests to it",
    ],
    ["components.memory.size = 100", 2, "components.memory: the base and size of a memory must be"],
    ["components.memory.base = 0xffff_ffc0", 2, "components.memory: the memory ends beyond"],
  ]);

  test("overlapping targets are named, with the address", () => {
    expect(refusal(() => rvexWith("components.uart.bases = [0x100]"))).toMatch(
      /\.toml:\d+: components\.map: memory and uart both answer 0x100$/,
    );
  });
});

test.each([
  ["", 'm.toml: there is no [core]; add one, or start with extends = "rvex"'],
  ["\n[core]", "m.toml:2: core.family is missing. The kind of core."],
  ["extends = 1", 'm.toml:1: extends must be a name or a path in quotes, such as "rvex"'],
  ['extends = "revx"', 'm.toml:1: unknown machine "revx"; did you mean "rvex"?'],
  ['\nextends = "no/such.toml"', 'm.toml:2: there is no machine file "no/such.toml"'],
])("the file %j is refused", (text, message) => {
  expect(refusal(() => machineFrom(text))).toBe(message);
});

const memories = Array.from({ length: 62 }, (_, n) => `components.m${n}.type = "memory"`);

test.each([
  ["arrays", `a = ${"[".repeat(1e5)}`, "m.toml:2: nested more than 32 deep"],
  ["inline tables", `a = ${"{ a = ".repeat(1e5)}`, "m.toml:2: nested more than 32 deep"],
  ["dotted keys", `${"a.".repeat(1e5)}a = 1`, "m.toml:2: nested more than 32 deep"],
  ["a header", `[${"a.".repeat(1e5)}a]`, "m.toml:2: nested more than 32 deep"],
  ["quotes", `a = ${'"\\'.repeat(2e5)}`, "m.toml:2: not valid TOML"],
  ["text", "#".repeat(1 << 20), "m.toml: is larger than the limit of 1 MiB"],
  ["components", memories.join("\n"), "m.toml: a machine can have at most 64 components"],
])("an excess of %s is refused", (_, text, message) => {
  expect(refusal(() => rvexWith(text))).toContain(message);
});

describe("nothing but a located InputError comes of", () => {
  function expectBuiltOrRefused(load: () => Machine) {
    try {
      new Simulation(load());
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect((error as InputError).location).toBeDefined();
      expect((error as InputError).message).not.toMatch(/\p{Cc}|Cannot read|is not iterable/u);
    }
  }

  const set = ["lanes=2"];
  const lines = printMachine(loadMachine("rvex-cached", { set })).split("\n");

  test("arbitrary text", () => {
    const token = fc.constantFrom(
      ..."[]{}=,.#\n\"'\\ 1",
      '"""',
      "core",
      "wires",
      "components",
      "extends",
    );
    const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: token, maxLength: 20 }));
    fc.assert(fc.property(text, (own) => expectBuiltOrRefused(() => machineFrom(own))));
  });

  test("a good file with lines moved or lost", () => {
    const place = fc.nat(lines.length - 1);
    fc.assert(
      fc.property(place, fc.option(place), (from, to) => {
        const rest = lines.toSpliced(from, 1);
        const text = (to === null ? rest : rest.toSpliced(to, 0, lines[from])).join("\n");
        expectBuiltOrRefused(() => machineFrom(text));
      }),
    );
  });

  test("arbitrary --set values", () => {
    const { core, components } = loadMachine("rvex-cached");
    const names = Object.keys(components);
    const keys = Object.entries({ core, ...components }).flatMap(([name, table]) => [
      name,
      ...Object.keys(table).map((key) => `${name}.${key}`),
    ]);
    const value = fc.oneof(
      fc.string({ unit: "binary-ascii" }),
      fc.constantFrom("0", "1", "-1", "4", "0xfffffffc", "nan", "false", "{}", "[[]]", "12:00:00"),
      fc.constantFrom(...names),
      fc.array(fc.constantFrom(...names), { maxLength: 3 }).map((list) => JSON.stringify(list)),
    );
    fc.assert(
      fc.property(fc.constantFrom("name", "wires", "wires.x", ...keys), value, (key, text) =>
        expectBuiltOrRefused(() => loadMachine("rvex-cached", { set: [...set, `${key}=${text}`] })),
      ),
    );
  });
});
