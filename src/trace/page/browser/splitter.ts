import { clamp, element, followDrag } from "./dom.js";

const SMALLEST = 60;

/** A bar that resizes a pane, by setting the variable of the style sheet that gives its size. */
export function splitter(
  pane: HTMLElement,
  variable: string,
  side: "left" | "bottom",
): HTMLElement {
  const bar = element("div", `splitter ${side}`);
  bar.onpointerdown = (event) => {
    event.preventDefault();
    const { left, bottom } = pane.getBoundingClientRect();
    followDrag(({ clientX, clientY }) => {
      const [size, room] =
        side === "left" ? [clientX - left, innerWidth - left] : [bottom - clientY, bottom];
      document.body.style.setProperty(variable, `${clamp(size, SMALLEST, room - 3 * SMALLEST)}px`);
    });
  };
  return bar;
}
