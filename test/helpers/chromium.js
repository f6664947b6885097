// Plain JavaScript, since the benchmarks use it too.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** The browser that VLIWSIM_CHROMIUM names, or else one on the PATH, if any. */
export const chromiumPath =
  process.env.VLIWSIM_CHROMIUM ||
  NAMES.flatMap((name) =>
    (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
  ).find((path) => existsSync(path));

export async function launchChromium() {
  const { chromium } = await import("playwright-core");
  // Playwright itself turns off background networking, updates and sync.
  return chromium.launch({
    executablePath: chromiumPath,
    args: ["--disable-gpu", "--disable-quic"],
  });
}
