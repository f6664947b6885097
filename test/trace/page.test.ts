import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { loadMachine, pageOf, Recorder, sideBySide, Simulation } from "../../src/index.js";
import { chromiumPath, launchChromium } from "../helpers/chromium.js";
import { example, projectFile, scratch, vliwsim } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";
import { divergingRuns, SWAP } from "./diverging.js";
import { openPage, writtenPage } from "./open-page.js";

function saved(html: string) {
  return join(scratch({ "run.html": html }), "run.html");
}

test("no page is written for a window behind the end of the run", () => {
  const { file, stderr } = writtenPage([example("trap.s"), "--window", "500:600"]);
  expect(stderr).toMatch(/before --window starts, so .* is not written/);
  expect(existsSync(file)).toBe(false);
});

if (!chromiumPath)
  console.warn("The page is not tested: install chromium, or set VLIWSIM_CHROMIUM.");

describe.skipIf(!chromiumPath)("in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchChromium()), 60_000);
  afterAll(() => browser?.close(), 60_000);
  const run = (args: string[], hash = "") => openPage(browser, writtenPage(args).file, hash);

  test("values, the pipeline and the code follow the cursor, which jumps to changes", async () => {
    const { page, row, values, texts, cycle, press } = await run([example("trap.s")], "#4");
    expect(await values("lane 0")).toEqual(["ldw r3=0[r4]"]);
    expect([await values("fetch"), await values("execute")]).toEqual([["0x28"], ["0x18"]]);
    expect((await texts(".disassembly .current"))[0]).toMatch(
      /0x18c0 ldw \$r0.3 = 0\[\$r0.4\]execute/,
    );
    expect((await texts(".source .current")).join()).toMatch(/ldw \$r0.3 = 0\[\$r0.4\]/);

    const trap = "core.context0.traps.oldest.trap";
    await row(trap).locator(".leaf").click();
    await press("n");
    expect(await values(trap)).toEqual(["misaligned access"]);
    const raised = await cycle();
    await press("End", "Home", "Shift+ArrowRight", "ArrowRight", "Shift+ArrowLeft");
    expect(await cycle()).toBe(raised);

    // The handler returns to the load.
    await page.locator(".disassembly .line", { hasText: "ldw $r0.3" }).click();
    expect(await cycle()).toBeGreaterThan(raised);
    expect(await values("lane 0")).toEqual(["ldw r3=0[r4]"]);
  });

  test("signals come from the tree or a search, change their radix and go again", async () => {
    const { page, values, texts, press, enter } = await run([example("trap.s")]);
    const r4 = "core.registers.context0.r4";
    await press("End");
    await enter("Search signals", "Context0 registers.*.r4");
    expect(await texts(".tree .line .leaf")).toEqual(["r4"]);
    expect(await values(r4)).toEqual(["0x80"]);
    await press("r", "r");
    expect(await values(r4)).toEqual(["128"]);
    await press("Delete");
    expect(await values(r4)).toEqual([]);

    await enter("Search signals", "");
    await page.locator(".tree .leaf", { hasText: /^allocation$/ }).click();
    await page.locator(".tree").getByTitle("core.allocation.active").click();
    expect(await values("core.allocation.active")).toEqual(["1"]);
  });

  test("lanes have their owner's colour, and the code follows either context", async () => {
    const { page, row, texts, enter, press, drawn } = await run([example("reconfigure.s")]);
    await enter("Cycle", "20");
    expect(await texts(".rows .lane .chip")).toEqual(
      [0, 0, 0, 0, 1, 1, 1, 1].map((n) => `context ${n}`),
    );
    expect(await texts(".source .current")).toEqual([]);
    await page.getByRole("button", { name: "Follow context 1" }).click();
    expect((await texts(".source .current"))[0]).toContain("CR_CID_ADDR");

    await press("f");
    await drawn();
    const { y } = (await row("lane 7").boundingBox())!;
    const redder = await page.locator("canvas.traces").evaluate((canvas: HTMLCanvasElement, y) => {
      const top = y + 3 - canvas.getBoundingClientRect().top;
      const pixelAt = (x: number) => canvas.getContext("2d")!.getImageData(x, top, 1, 1).data;
      return [10, canvas.width - 10].map(pixelAt).map(([red, , blue]) => red > blue);
    }, y);
    expect(redder).toEqual([false, true]);
  });

  test("the mouse and the keys zoom and pan a long run, which says that it is cut", async () => {
    const machine = loadMachine("rvex");
    const simulation = new Simulation(
      machine,
      loadAssembly(projectFile("test/bench/busy-loop.s"), machine),
    );
    const recorder = new Recorder(simulation, { maxCycles: 2000 });
    simulation.circuit.attach(recorder);
    simulation.run(2001);
    const html = await pageOf([{ name: "busy", simulation, ...recorder.recorded()! }], {
      title: "busy",
    });
    const { page, texts, cycle, press, drawn } = await openPage(browser, saved(html));
    expect(await texts(".runs")).toEqual(["cycles 0 to 1,999cut: the run goes on"]);

    const { x, y, width } = (await page.locator("canvas.traces").boundingBox())!;
    const moveTo = (share: number) => page.mouse.move(x + share * width, y + 50);
    const drag = async (from: number, to: number) => {
      await moveTo(from);
      await page.mouse.down();
      await moveTo(to);
      await page.mouse.up();
    };
    const expectAt = async (share: number, expected: number) => {
      await drag(share, share);
      expect(Math.abs((await cycle()) - expected)).toBeLessThan(4);
    };
    await press("f");
    await expectAt(0.5, 1000);
    await press("+");
    await expectAt(0.1, 600);
    await drag(0.5, 0.3);
    await expectAt(0.1, 800);
    await page.keyboard.down("Shift");
    await drag(0.2, 0.4);
    await page.keyboard.up("Shift");
    await expectAt(0.75, 1050);
    await page.keyboard.down("Control");
    await page.mouse.wheel(0, 2000);
    await page.keyboard.up("Control");
    await drawn();
    await expectAt(0.25, 500);
  });

  test("on clusters, C source follows the cursor, into the library too", async () => {
    const folder = scratch({
      "main.c": '#include <stdio.h>\nint main(void) {\n  puts("hi");\n}\n',
    });
    const { file } = writtenPage(
      ["main.c", "-m", "vex-2c", "--signals", "core.sequencer.pc"],
      folder,
    );
    const { page, values, texts, press } = await openPage(browser, file);
    expect(await texts("nav .count")).toEqual(["1 recorded"]);
    expect(await page.title()).toBe("main.c on vex-2c");
    expect(await texts("option:checked")).toEqual(["main.c"]);
    await press("Home");
    await page.getByLabel("Source file").selectOption("main.c");
    await page.locator(".source .line", { hasText: 'puts("hi")' }).click();
    expect(await texts(".source .current .text")).toContain('  puts("hi");');
    expect((await values("cluster 0"))[0]).toMatch(/^[1-4] of 4 slots$/);
    await page.locator(".rows .leaf", { hasText: "issue" }).click();
    await press(...Array(10).fill("n"));
    expect((await texts("option:checked"))[0]).toMatch(/^runtime\/.*\.[ch]$/);
    expect((await texts(".source .line")).length).toBeGreaterThan(5);
  });

  test("labels, source lines and the names of files and machines stay text", async () => {
    const markup =
      '</script></title><!--<script>alert(1)</script><img src=x onerror="alert(2)">&amp;';
    const name = process.platform === "win32" ? "a&amp;.s" : "<img src=x>&amp;.s";
    const folder = scratch();
    writeFileSync(
      join(folder, name),
      `goto \`${markup}\` # ${markup}\n;;\n\`${markup}\`:\nstop\n;;\n;;\n`,
    );
    const { file } = writtenPage([name, "--set", `name='${markup}'`], folder);
    const { page, values, texts } = await openPage(browser, file);
    expect([await page.title(), ...(await texts("h1"))]).toEqual(
      Array(2).fill(`${name} on ${markup}`),
    );
    expect(await values("executing")).toEqual([`goto ${markup}`]);
    expect(await texts(".disassembly .label")).toContain(`${markup}:`);
    expect((await texts(".source .current .text"))[0]).toContain(`# ${markup}`);
    expect(await texts("option")).toEqual([name]);
    expect([await page.locator("img").count(), await page.locator("script").count()]).toEqual([
      0, 1,
    ]);
  });

  test("a binary does not bring the files that it names into the page", async () => {
    const folder = scratch({ "private.s": "stop # a secret\n;;\n;;\n" });
    vliwsim(["asm", "private.s", "-o", "a.elf"], folder);
    const { texts } = await openPage(browser, writtenPage(["a.elf"], folder).file);
    expect((await texts(".disassembly .current")).join()).toContain("stop");
    expect(await texts(".source")).toEqual(["This file was not among the inputs of the run."]);
  });

  test("two runs open at their marks, with what differs on top", async () => {
    const html = await sideBySide(divergingRuns(), {
      ...{ format: ".html", title: "swap", before: 6, after: 5 },
      sourceAt: ({ line }) => SWAP.split("\n")[line! - 1],
    });
    const { values, texts, cycle, press } = await openPage(browser, saved(html));
    expect(await cycle()).toBe(5);
    expect(await texts(".runs > span")).toEqual([
      "A8 lanes on rvex, cycles 0 to 10",
      "B2 lanes on rvex, cycles 1 to 12",
    ]);
    expect((await texts(".differs")).slice(0, 2)).toEqual(["[0x80]=0x5", "[0x80]=0x7"]);
    await press("ArrowLeft", "ArrowLeft");
    expect(await values("execute")).toEqual(["0x8", "0x18"]);
    expect((await texts(".code:first-child .source .current")).length).toBe(6);
    expect((await texts(".code:last-child .source .current")).length).toBe(2);
    await press("End");
    expect(await values("core.registers.context0.r3")).toEqual(["5", "7"]);
    await press("g");
    expect(await cycle()).toBe(5);
  });
});
