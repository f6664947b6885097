import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { SweepResults } from "../../../src/explore/sweep/results.js";
import { reportFiles } from "../../../src/index.js";
import { repeat } from "../../../src/support/numbers.js";
import { chromiumPath, launchChromium } from "../../helpers/chromium.js";
import { scratch } from "../../helpers/command.js";
import { openPage } from "../../trace/open-page.js";
import { AWKWARD, failed, point, resultsOf, SAMPLE } from "./sample.js";

const PLOTS = ["speedup.svg", "stalls.svg", "pareto-area.svg", "pareto-energy.svg"];
const tipsOf = (svg = "") => [...svg.matchAll(/<title>(.*?)<\/title>/g)].map(([, tip]) => tip);

test("the plots show the figures of the tables, in the same bytes every time", async () => {
  const files = await reportFiles(SAMPLE);
  expect(tipsOf(files.get("speedup.svg"))).toEqual(
    expect.arrayContaining(["#2 wide: 2.00×", "#3 poor: 0.50×", "a.c: 4.00×"]),
  );
  expect(tipsOf(files.get("stalls.svg"))).toContain("data memory: 130 (10.0%)");
  expect(tipsOf(files.get("pareto-area.svg"))).toContain("#3 poor: 1,200 cycles, 2.000 mm²");
  expect(files.get("pareto-energy.svg")).toContain("1 of 3 variants on the Pareto front");
  for (const name of PLOTS) expect(files.get(name)).not.toContain("odd");
  expect(await reportFiles(SAMPLE)).toEqual(files);
});

test.each([
  ["no point", [], "No point counts."],
  ["only failures", [failed("a.c", "base", "x")], "No point counts."],
  ["one point", [point("a.c", "base", 1)], "1.00×"],
  ["a run of no cycles and no cost", [point("a.c", "base", 0, 0, 0)], "The baseline has no point"],
  ["no baseline", [point("a.c", "other", 5)], "The baseline has no point"],
  ["no whole variant", [point("a.c", "base", 5), point("b.c", "x", 5)], "No variant ran every"],
])("a sweep with %s has all its files", async (_, points, said) => {
  const files = await reportFiles(resultsOf(points));
  expect([...files.keys()]).toEqual(["results.csv", "report.html", ...PLOTS]);
  expect(files.get("speedup.svg")).toContain(said);
  for (const [name, text] of files) {
    expect(text.replace(/<script>[^]*/, ""), name).not.toMatch(/NaN|undefined|Infinity/);
  }
});

describe.skipIf(!chromiumPath)("in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchChromium()), 60_000);
  afterAll(() => browser?.close(), 60_000);

  async function open(results: SweepResults) {
    const files = await reportFiles(results);
    const folder = scratch(Object.fromEntries(files));
    return { files, ...(await openPage(browser, join(folder, "report.html"))) };
  }

  test("the page leads from a failure to its command, and to the plots of a program", async () => {
    const { page, texts } = await open({ ...SAMPLE, warnings: ["seed changed nothing"] });
    expect(await texts(".warnings li")).toContain("seed changed nothing");
    expect(await texts(".failures li")).toEqual(["b.c on #4 odd: no register is left"]);
    await page.getByText("Show them in the table").click();
    await page.locator("#points tbody tr").click();
    expect(await texts(".details code")).toEqual(["vliwsim run b.c -m odd"]);

    await page.getByLabel("Show").selectOption("a.c");
    const saving = page.waitForEvent("download");
    await page.getByRole("button", { name: "Save this plot" }).first().click();
    expect(tipsOf(readFileSync(await (await saving).path(), "utf8"))).toContain("#4 odd: 8.00×");
  });

  test("20,000 rows sort, filter and turn their pages", async () => {
    const cyclesOf = (index: number) => 1000 + ((index * 7919) % 20_000);
    const points = repeat(20_000, (index) =>
      point("a.c", index ? `m${index}` : "base", cyclesOf(index), 1 + (index % 97)),
    );
    const { page, texts, files } = await open(resultsOf(points));
    const table = page.locator("#points");
    const cycles = () => texts("#points tbody td:nth-child(6)");
    await table.getByLabel("Sort by cycles").click();
    await table.getByLabel("Sort by cycles").click();
    expect((await cycles()).slice(0, 2)).toEqual(["20,999", "20,998"]);
    await table.getByLabel("Filter the points").fill("cycles<1052");
    await table.getByLabel("Next page").click();
    expect(await cycles()).toEqual(["1,001", "1,000"]);
    expect(await texts("#points .position")).toEqual(["51–52 of 52"]);
    expect(tipsOf(files.get("speedup.svg")).length).toBeLessThan(25);
    expect(tipsOf(files.get("pareto-area.svg")).length).toBeLessThan(2500);
  });

  test("names stay text, in the page and in well-formed SVG", async () => {
    const [, script] = AWKWARD;
    const points = [...AWKWARD, "bell\u0007\0\uffff"].map((name, index) =>
      point(script, name, 100 - index, 1 + index),
    );
    const { page, texts, files } = await open(
      resultsOf([...points, failed("a.c", script, script)], {
        ...{ title: script, warnings: [script], baseline: { machine: script } },
      }),
    );
    expect([await page.title(), ...(await texts("h1"))]).toEqual([script, script]);
    expect((await texts("#variants td:nth-child(2)")).slice(0, -1)).toEqual(AWKWARD);
    expect(await page.locator("script").count()).toBe(3);
    for (const name of PLOTS) {
      const labels = await page.evaluate((svg) => {
        const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
        if (parsed.querySelector("parsererror, script")) return [];
        return [...parsed.querySelectorAll("text, title")].map((own) => own.textContent);
      }, files.get(name)!);
      AWKWARD.forEach((own, index) => expect(labels.join("\n")).toContain(`#${index + 1} ${own}`));
    }
  });
});
