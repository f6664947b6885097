/** What the keys and the toolbar do. The help is made from the same table. */
import type { Viewer } from "./viewer.js";

export interface Command {
  /** As `KeyboardEvent.key` has them; `Shift+` counts only before a key with a name. */
  readonly keys: readonly string[];
  readonly does: string;
  readonly run: (viewer: Viewer) => void;
}

const ZOOM_STEP = 2;

function fold({ selected }: Viewer): void {
  if (selected?.kind === "section") selected.collapsed = !selected.collapsed;
}

function remove(viewer: Viewer): void {
  const { selected } = viewer;
  if (selected?.kind === "signal" && viewer.isRemovable(selected))
    viewer.removeSignals([selected.name]);
}

// prettier-ignore
export const COMMANDS = {
  back: { keys: ["ArrowLeft"], does: "Previous cycle", run: (viewer) => viewer.moveCursor(viewer.cursor - 1) },
  forward: { keys: ["ArrowRight"], does: "Next cycle", run: (viewer) => viewer.moveCursor(viewer.cursor + 1) },
  previousChange: { keys: ["Shift+ArrowLeft", "p"], does: "Previous change of the selected row", run: (viewer) => viewer.jumpToChange(-1) },
  nextChange: { keys: ["Shift+ArrowRight", "n"], does: "Next change of the selected row", run: (viewer) => viewer.jumpToChange(1) },
  first: { keys: ["Home"], does: "First cycle", run: (viewer) => viewer.moveCursor(-Infinity) },
  last: { keys: ["End"], does: "Last cycle", run: (viewer) => viewer.moveCursor(Infinity) },
  zoomIn: { keys: ["+", "="], does: "Zoom in", run: (viewer) => viewer.zoom(ZOOM_STEP) },
  zoomOut: { keys: ["-"], does: "Zoom out", run: (viewer) => viewer.zoom(1 / ZOOM_STEP) },
  fit: { keys: ["f", "0"], does: "Show all cycles", run: ({ axis }) => axis.showAll() },
  detail: { keys: ["c", "1"], does: "Zoom to the cursor", run: ({ axis, cursor }) => axis.showReadably(cursor) },
  panLeft: { keys: ["PageUp", "a"], does: "Pan left", run: ({ axis }) => axis.pan(-axis.width / 2) },
  panRight: { keys: ["PageDown", "d"], does: "Pan right", run: ({ axis }) => axis.pan(axis.width / 2) },
  up: { keys: ["ArrowUp"], does: "Select the row above", run: (viewer) => viewer.selectNeighbour(-1) },
  down: { keys: ["ArrowDown"], does: "Select the row below", run: (viewer) => viewer.selectNeighbour(1) },
  fold: { keys: ["Enter"], does: "Fold or unfold the selected section", run: fold },
  radix: { keys: ["r"], does: "Change the radix of the selected signal", run: (viewer) => viewer.nextRadix() },
  remove: { keys: ["Delete", "Backspace"], does: "Remove the selected signal", run: remove },
  measure: { keys: ["m"], does: "Measure from the cursor, or stop", run: (viewer) => void (viewer.marker = viewer.marker === viewer.cursor ? undefined : viewer.cursor) },
  mark: { keys: ["g"], does: "Go to the mark", run: (viewer) => viewer.moveCursor(viewer.mark) },
} satisfies Record<string, Command>;

export function perform(viewer: Viewer, { run }: Command): void {
  run(viewer);
  viewer.changed();
}

export function listenToKeys(viewer: Viewer, commands: readonly Command[]): void {
  addEventListener("keydown", (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey, target } = event;
    const isForControl =
      target instanceof HTMLInputElement ||
      target instanceof HTMLSelectElement ||
      (target instanceof HTMLButtonElement && key === "Enter");
    if (ctrlKey || metaKey || altKey || isForControl) return;
    const name = shiftKey && key.length > 1 ? `Shift+${key}` : key;
    const command = commands.find(({ keys }) => keys.includes(name));
    if (!command) return;
    event.preventDefault();
    perform(viewer, command);
  });
}
