import { element } from "../dom.js";

const COLOURS = ["ink", "muted", "grid", "paper", "band", "accent", "danger"] as const;
export type Palette = Record<(typeof COLOURS)[number], string>;

const CONTEXT_HUES = [212, 28, 145, 285, 350, 180, 55, 250];
export const contextHue = (context: number): number => CONTEXT_HUES[context % CONTEXT_HUES.length];

/** Translucent, so that it suits a light and a dark page alike. */
export const tint = (hue: number, strength: number): string =>
  `hsl(${hue} 75% 56% / ${strength.toFixed(2)})`;

const TEXT_MARGIN = 5;

/** A canvas that is sharp at any pixel ratio, in the colours of the style sheet. */
export class Surface {
  readonly canvas: HTMLCanvasElement;
  readonly pen: CanvasRenderingContext2D;
  readonly palette = {} as Palette;
  width = 0;
  height = 0;
  characterWidth = 1;

  constructor(className: string) {
    this.canvas = element("canvas", className);
    const pen = this.canvas.getContext("2d");
    if (!pen) throw new Error("this browser has no canvas");
    this.pen = pen;
  }

  /** Starts a picture of this size in CSS pixels. */
  clear(width: number, height: number): void {
    const { canvas, pen } = this;
    [this.width, this.height] = [width, height];
    const pixels = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1])
      [canvas.width, canvas.height] = pixels;
    [canvas.style.width, canvas.style.height] = [`${width}px`, `${height}px`];
    const style = getComputedStyle(canvas);
    for (const name of COLOURS) this.palette[name] = style.getPropertyValue(`--${name}`);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width + 1, height + 1);
    pen.font = `11px ${style.getPropertyValue("--mono")}`;
    pen.textBaseline = "middle";
    this.characterWidth = pen.measureText("0").width;
  }

  fill(colour: string, left: number, right: number, top: number, height: number): void {
    this.pen.fillStyle = colour;
    this.pen.fillRect(left, top, right - left, height);
  }

  /** As much of the text as fits into the visible part of a box. */
  write(text: string, colour: string, left: number, right: number, middle: number): void {
    const from = Math.max(0, left) + TEXT_MARGIN;
    const room = Math.floor((Math.min(this.width, right) - 2 - from) / this.characterWidth);
    if (room < Math.min(3, text.length)) return;
    this.pen.fillStyle = colour;
    this.pen.fillText(
      text.length > room ? `${text.slice(0, room - 1)}…` : text,
      from,
      middle + 0.5,
    );
  }
}
