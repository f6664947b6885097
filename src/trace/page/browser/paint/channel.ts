import type { Axis } from "../axis.js";
import { changesOf, differsAt, textOf, type ChannelRow } from "../rows.js";
import { LINE_HEIGHT } from "../virtual-list.js";
import { visitColumns, visitSpans } from "./spans.js";
import { contextHue, tint, type Surface } from "./surface.js";

const INSET = 3;
const HEIGHT = LINE_HEIGHT - 2 * INSET;
const SLOPE = 2;
/** Puts issues of 2, 4, 8 and 16 syllables all far from their neighbours on the colour wheel. */
const HUE_PER_SYLLABLE = 34;
const Hue = { bit: 150, number: 195, state: 36, trap: 0 } as const;
const DISPLAY_HUES: Readonly<Record<string, number | undefined>> = {
  syllable: 262,
  address: 215,
  store: 325,
  trap: Hue.trap,
};

function hueOf({ channel: { display } }: ChannelRow, text = ""): number {
  if (display === "syllable" && text.startsWith("[")) return Hue.state;
  return typeof display === "object" ? Hue.state : (DISPLAY_HUES[display ?? ""] ?? Hue.number);
}

/** Darker where it changes more often. */
const busyTint = (hue: number, rate: number): string => tint(hue, 0.22 + 0.42 * Math.sqrt(rate));

function paintBit(surface: Surface, axis: Axis, row: ChannelRow, top: number): void {
  const line = tint(Hue.bit, 1);
  visitSpans(changesOf(row), row.run, axis, {
    steady(left, right, value) {
      if (value) surface.fill(tint(Hue.bit, 0.16), left, right, top, HEIGHT);
      surface.fill(line, left, right, value ? top : top + HEIGHT - 1, 1);
      if (left > 0) surface.fill(line, left, left + 1, top, HEIGHT);
    },
    busy: (left, right, rate) => surface.fill(busyTint(Hue.bit, rate), left, right, top, HEIGHT),
  });
}

function paintBus(surface: Surface, axis: Axis, row: ChannelRow, top: number): void {
  const { pen, palette } = surface;
  const [high, middle, low] = [top + 0.5, top + HEIGHT / 2, top + HEIGHT - 0.5];
  visitSpans(changesOf(row), row.run, axis, {
    steady(left, right, value) {
      const text = textOf(row, value);
      if (text === "") return surface.fill(palette.grid, left, right, middle, 1);
      const hue = hueOf(row, text);
      pen.beginPath();
      pen.moveTo(left, middle);
      pen.lineTo(left + SLOPE, high);
      pen.lineTo(right - SLOPE, high);
      pen.lineTo(right, middle);
      pen.lineTo(right - SLOPE, low);
      pen.lineTo(left + SLOPE, low);
      pen.closePath();
      [pen.fillStyle, pen.strokeStyle] = [tint(hue, 0.13), tint(hue, 0.7)];
      pen.fill();
      pen.stroke();
      surface.write(text, palette.ink, left, right, middle);
    },
    busy: (left, right, rate) => surface.fill(busyTint(hueOf(row), rate), left, right, top, HEIGHT),
  });
}

/** An issue has the colour of its address, so the eye can follow it down the stages. */
function paintStage(surface: Surface, axis: Axis, row: ChannelRow, top: number): void {
  const { palette } = surface;
  const middle = top + HEIGHT / 2;
  visitSpans(changesOf(row), row.run, axis, {
    steady(left, right, value) {
      const text = textOf(row, value);
      if (text === "") return;
      const isBubble = text.startsWith("-");
      const hue = ((Number(text) >>> 2) * HUE_PER_SYLLABLE) % 360;
      surface.fill(isBubble ? palette.band : tint(hue, 0.32), left + 1, right, top - 2, HEIGHT + 5);
      surface.write(
        isBubble ? text.slice(1) : text,
        isBubble ? palette.muted : palette.ink,
        left,
        right,
        middle,
      );
    },
    busy: (left, right, rate) =>
      surface.fill(busyTint(contextHue(row.context ?? 0), rate ** 4), left, right, top, HEIGHT),
  });
}

export function paintChannel(surface: Surface, axis: Axis, row: ChannelRow, top: number): void {
  if (row.peers) {
    visitColumns(row.run, axis, (left, right, cycle) => {
      if (differsAt(row, cycle - row.run.offset))
        surface.fill(tint(Hue.trap, 0.2), left, right, top, LINE_HEIGHT);
    });
  }
  const { width, display } = row.channel;
  const isBit = width === 1 && display === undefined;
  (row.kind === "stage" ? paintStage : isBit ? paintBit : paintBus)(
    surface,
    axis,
    row,
    top + INSET,
  );
}
