import type { Command } from "./commands.js";
import { element } from "./dom.js";

const MOUSE = [
  ["Click", "Place the cursor, and select the row"],
  ["Drag, or Shift+wheel", "Pan"],
  ["Ctrl+wheel, or wheel on the ruler", "Zoom"],
  ["Shift+drag", "Zoom into a stretch"],
  ["Click on code", "Go to when it next executes; with Shift, when it last did"],
];
const ARROWS = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓" };

export const keyName = (key: string): string =>
  key.replace(/Arrow\w+/, (arrow) => ARROWS[arrow as keyof typeof ARROWS]);

export function helpDialog(commands: readonly Command[]): HTMLDialogElement {
  const table = (rows: (Node | string)[][][]): HTMLElement =>
    element(
      "table",
      "",
      ...rows.map((cells) => element("tr", "", ...cells.map((cell) => element("td", "", ...cell)))),
    );
  const keys = table(
    commands.map(({ keys, does }) => [keys.map((key) => element("kbd", "", keyName(key))), [does]]),
  );
  const mouse = table(MOUSE.map((cells) => cells.map((cell) => [cell])));
  const dialog = element(
    "dialog",
    "help",
    element("div", "", element("h2", "", "Keys"), keys),
    element("div", "", element("h2", "", "Mouse"), mouse),
  );
  dialog.onclick = () => dialog.close();
  return dialog;
}
