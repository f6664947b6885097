import { expect, test } from "vitest";
import { compile, loadMachine } from "../../src/index.js";
import { projectFile } from "../helpers/command.js";

async function functionsOn(machine: string, optimisation: 2 | 3 = 3) {
  const { text } = await compile(projectFile("test/compiler/idioms.c"), loadMachine(machine), {
    optimisation,
  });
  return (name: string) => {
    const body = text.split(new RegExp(`^${name}:`, "m"))[1].split("\t.type")[0];
    const waits = [...body.matchAll(/xnop (\d+)/g)].map(([, count]) => Number(count));
    const operations = [...body.matchAll(/^\tc[\dc=]+ +([\w.]+)/gm)].map(([, own]) => own);
    return {
      operations: operations.filter((own) => own !== "return" && own !== "mov").sort(),
      cycles: waits.reduce((sum, count) => sum + count, body.split(";;").length - 1),
    };
  };
}

const [vex, clustered, rvex] = [
  await functionsOn("vex"),
  await functionsOn("vex-4c"),
  await functionsOn("rvex"),
];

test.each([
  ["scaled_add", ["sh3add"]],
  ["times_nine", ["sh3add"]],
  ["short_product", ["mpyll"]],
  ["word_product", ["add", "mpyhs", "mpylu"]],
  ["clamp", ["cmplt", "min", "slct"]],
  ["smaller", ["minu"]],
  ["fields", ["add", "ldw", "ldw", "sh2add"]],
  ["guarded", ["cmpeq", "ldw.d", "slct"]],
])("%s becomes %j", (name, operations) => {
  expect(vex(name).operations).toEqual(operations);
});

test("division by a constant calls nothing", () => {
  expect(vex("by_seven").operations).toContain("mpyhhs");
  expect(vex("by_seven").operations).not.toContain("call");
});

test("a ρ-VEX, which has no dismissible loads, branches around a load", () => {
  expect(rvex("guarded").operations.join()).toMatch(/^brf?,cmpeq,ldw$/);
});

test("below -O3, a load through a pointer is not dismissible, so a wild one is caught", async () => {
  expect((await functionsOn("vex", 2))("guarded").operations).toContain("ldw");
});

test.each(["apart", "other_type"])("in %s, loads pass the stores before them", (name) => {
  expect(vex(name).cycles).toBeLessThanOrEqual(9);
  expect(vex("overlapping").cycles).toBe(20);
});

test("independent chains spread over the clusters", () => {
  expect(clustered("wide").cycles).toBeLessThan(0.6 * vex("wide").cycles);
});
