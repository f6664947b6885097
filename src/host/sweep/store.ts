/** The finished points of an output folder. Each file appears whole, and carries a checksum. */
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { PointResult } from "../../explore/sweep/point-result.js";
import { RESULTS_FORMAT } from "../../explore/sweep/results.js";
import { InputError } from "../../support/errors.js";
import { Cache, defaultCacheFolder, hashOf } from "../clang/cache.js";
import { errorCode, touching } from "../files.js";
import { writeFile } from "../output-file.js";
import { pointsIn } from "./layout.js";

const ENDING = ".json";

function seal(key: string, result: PointResult): string {
  const checksum = hashOf(key, JSON.stringify(result));
  return `${JSON.stringify({ format: RESULTS_FORMAT, checksum, result })}\n`;
}

function unseal(key: string, text: string): PointResult | "damaged" {
  try {
    const { result } = JSON.parse(text) as { result: PointResult };
    return seal(key, result) === text ? result : "damaged";
  } catch {
    return "damaged";
  }
}

export class PointStore {
  readonly #folder: string;
  /** Takes a point for which the output folder has no room. It is often on another disk. */
  readonly #spare = new Cache(defaultCacheFolder());

  constructor(output: string) {
    this.#folder = pointsIn(output);
  }

  /** Those that have a file, sound or not. */
  keys(): string[] {
    const names = touching(this.#folder, "read", () => readdirSync(this.#folder));
    return names.filter((name) => name.endsWith(ENDING)).map((name) => name.replace(ENDING, ""));
  }

  read(key: string): PointResult | "damaged" | undefined {
    try {
      return unseal(key, readFileSync(this.#pathOf(key), "utf8"));
    } catch (error) {
      return errorCode(error) === "ENOENT" ? undefined : "damaged";
    }
  }

  save(key: string, result: PointResult): void {
    try {
      writeFile(this.#pathOf(key), seal(key, result));
    } catch (error) {
      this.#spare.write(this.#spareKey(key), seal(key, result));
      if (!(error instanceof InputError)) throw error;
      const remedy = "mend that and run the sweep again, which keeps its finished points";
      throw new InputError(`${error.problem}; ${remedy}`, { file: this.#folder });
    }
  }

  /** Brings back a point that could not be saved here. */
  recover(key: string): PointResult | undefined {
    const result = unseal(key, this.#spare.read(this.#spareKey(key)) ?? "");
    if (result === "damaged") return undefined;
    this.save(key, result);
    return result;
  }

  remove(key: string): void {
    const path = this.#pathOf(key);
    touching(path, "write", () => rmSync(path, { force: true }));
  }

  #pathOf(key: string): string {
    return join(this.#folder, key + ENDING);
  }

  #spareKey(key: string): string {
    return hashOf(this.#folder, key);
  }
}
