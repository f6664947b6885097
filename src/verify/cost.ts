/** What a generic build costs against a plain one. */
import { viewOf } from "../binary/bytes.js";
import type { Image } from "../binary/image.js";
import type { ObjectFile } from "../binary/object-file.js";
import { STOP_BIT, SYLLABLE_BYTES } from "../isa/vex/encoding.js";

export interface Change {
  readonly plain: number;
  readonly generic: number;
}

export interface GenericCost {
  /** Of code. */
  readonly bytes: Change;
  /** The cycles that the code takes at full width if each bundle runs once. */
  readonly bundles: Change;
  /** Of a run at full width, where both builds have been run to their end. */
  readonly cycles?: Change;
}

function sizeOf(program: Image | ObjectFile): { bytes: number; bundles: number } {
  const pieces =
    "segments" in program
      ? program.segments.filter(({ code }) => code)
      : program.sections.flatMap(({ kind, pieces }) => (kind === "code" ? pieces : []));
  const size = { bytes: 0, bundles: 0 };
  for (const { bytes } of pieces) {
    const view = viewOf(bytes);
    size.bytes += bytes.length;
    for (let at = 0; at + SYLLABLE_BYTES <= bytes.length; at += SYLLABLE_BYTES)
      if (view.getInt32(at) & STOP_BIT) size.bundles++;
  }
  return size;
}

export function genericCost<Program extends Image | ObjectFile>(
  plain: Program,
  generic: Program,
): GenericCost {
  const [before, after] = [sizeOf(plain), sizeOf(generic)];
  return {
    bytes: { plain: before.bytes, generic: after.bytes },
    bundles: { plain: before.bundles, generic: after.bundles },
  };
}
