// Writes pages of 100,000 cycles with every signal, and times them in Chromium at 1920 by 1080.
/* global performance, requestAnimationFrame, setTimeout */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromiumPath, launchChromium } from "../helpers/chromium.js";
import { here, median, report } from "./measure.js";

const CYCLES = 100_000;
const VITERBI = here("../../programs/kernels/viterbi.c");
const CASES = [
  // Every lane works in every cycle on changing data, which is the worst case for a page.
  { name: "busy rvex", args: [here("busy-loop.s")], search: "core.lane*.result" },
  { name: "rvex-cached", args: [VITERBI, "-m", "rvex-cached"], search: "core.lane*.result" },
  // Optimised, it would end too early.
  { name: "vex-4c", args: [VITERBI, "-m", "vex-4c", "-O0"], search: "general.r?" },
];

/** Has the command tell its CPU time, which includes that of the threads that compress. */
const TELL_USAGE = `data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.cpuUsage())))`;

function cpuSecondsOfRun(args) {
  const command = [
    here("../../dist/vliwsim.cjs"),
    "run",
    ...args,
    "--max-cycles",
    `${CYCLES}`,
    "--json",
  ];
  const { stdout, stderr } = spawnSync(process.execPath, ["--import", TELL_USAGE, ...command], {
    encoding: "utf8",
  });
  if (JSON.parse(stdout || "{}").cycles !== CYCLES)
    throw new Error(`the run ended early: ${stderr}`);
  const { user, system } = JSON.parse(stderr.trim().split("\n").at(-1));
  return (user + system) / 1e6;
}

/** Runs an action up to the end of the frame that shows it. The page's thread parses, runs and paints. */
async function timed(page, action) {
  const tools = await page.context().newCDPSession(page);
  await tools.send("Performance.enable", { timeDomain: "threadTicks" });
  const busy = async () =>
    (await tools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ThreadTime")
      .value;
  const [before, start] = [await busy(), performance.now()];
  await action();
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  const wall = performance.now() - start;
  const cpu = 1000 * ((await busy()) - before);
  await tools.detach();
  return { cpu, wall };
}

async function reportMedian(name, count, measure) {
  const times = [];
  while (times.length < count) times.push(await measure());
  const [cpu, wall] = ["cpu", "wall"].map((kind) =>
    median(times.map((time) => time[kind])).toFixed(0),
  );
  report(name, cpu, `ms of the page's thread (${wall} ms of wall time)`);
}

async function explore(browser, file, { name, search }) {
  let page;
  await reportMedian(`page, ${name}: open`, 3, async () => {
    await page?.close();
    page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
    // Another file first, so that the page loads in the process that is being timed.
    await page.goto(pathToFileURL(here("../../package.json")).href);
    return timed(page, () => page.goto(pathToFileURL(file).href));
  });
  const press = (key) => () => timed(page, () => page.keyboard.press(key));
  await reportMedian(`page, ${name}: redraw, zoomed out`, 15, press("f"));
  await page.getByLabel("Search signals").fill(search);
  await reportMedian(`page, ${name}: add signals`, 1, press("Enter"));
  await reportMedian(`page, ${name}: redraw those`, 15, press("f"));
  await page.close();
}

const folder = mkdtempSync(join(tmpdir(), "vliwsim-"));
const browser = chromiumPath && (await launchChromium());
try {
  for (const benchmark of CASES) {
    const { name, args } = benchmark;
    const file = join(folder, "run.html");
    // The first run may have to start Clang.
    const plain = [cpuSecondsOfRun(args), cpuSecondsOfRun(args)][1];
    const seconds = cpuSecondsOfRun([...args, "--wave", file]);
    report(
      `page, ${name}: write`,
      seconds.toFixed(1),
      `s of CPU time (${plain.toFixed(1)} s without a page)`,
    );
    report(`page, ${name}: size`, (statSync(file).size / 1e6).toFixed(1), "MB");
    if (browser) await explore(browser, file, benchmark);
    else console.log("Opening is not timed: install chromium, or set VLIWSIM_CHROMIUM.");
  }
} finally {
  await browser?.close();
  rmSync(folder, { recursive: true });
}
