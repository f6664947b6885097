import { Functions } from "../binary/functions.js";
import { endOf, type Image } from "../binary/image.js";
import { countAtOrBelow } from "../support/numbers.js";

/** A stretch of addresses. The word at address 0 is a zone of its own, where null leads. */
export interface Zone {
  readonly start: number;
  readonly end: number;
  readonly owner: "user" | "library" | "nobody";
}

/** The run-time library's sources are named after this folder. */
const LIBRARY = /^runtime(\/|$)/;
const PUBLIC_HEADERS = "runtime/include/";

/** By the first line that tells. Public headers do not, since they are inlined into user code. */
function isLibrary({ lines }: Image, start: number, end: number): boolean {
  for (let address = start; address < end; address += 4) {
    const file = lines.get(address)?.file;
    if (file !== undefined && !file.startsWith(PUBLIC_HEADERS)) return LIBRARY.test(file);
  }
  return false;
}

/** Divides the addresses into the user's code, the run-time library's, and all that is no code. */
export class CodeMap {
  readonly #zones: Zone[] = [];
  readonly #starts: number[];
  readonly #entries: ReadonlySet<number>;

  constructor(image: Image) {
    const functions = new Functions(image).all.map(({ address }) => address);
    this.#entries = new Set(functions);
    for (const segment of image.segments.filter(({ code }) => code)) {
      const [first, last] = [segment.address, endOf(segment)];
      const starts = [first, ...functions.filter((address) => first < address && address < last)];
      this.#extend(first, "nobody");
      starts.forEach((start, index) => {
        const end = starts.at(index + 1) ?? last;
        const owner = isLibrary(image, start, end) ? "library" : "user";
        if (start === 0) this.#extend(1, owner);
        this.#extend(end, owner);
      });
    }
    this.#extend(2 ** 32, "nobody");
    this.#starts = this.#zones.map(({ start }) => start);
  }

  zoneAt(address: number): Zone {
    return this.#zones[countAtOrBelow(this.#starts, address) - 1];
  }

  /** Whether a function starts there. */
  isEntry(address: number): boolean {
    return this.#entries.has(address);
  }

  isCode(address: number): boolean {
    return this.zoneAt(address).owner !== "nobody";
  }

  #extend(end: number, owner: Zone["owner"]): void {
    const last = this.#zones.at(-1);
    const start = last?.end ?? 0;
    if (end <= start) return;
    if (last?.owner === owner && start > 1) this.#zones[this.#zones.length - 1] = { ...last, end };
    else this.#zones.push({ start, end, owner });
  }
}
