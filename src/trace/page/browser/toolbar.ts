import { parseInteger } from "../../../support/numbers.js";
import { grouped } from "../../../support/text.js";
import { COMMANDS, perform, type Command } from "./commands.js";
import { button, element } from "./dom.js";
import { keyName } from "./help.js";
import type { Run } from "./load.js";
import { runBadge } from "./run-badge.js";
import type { Viewer } from "./viewer.js";

function describe(viewer: Viewer, run: Run): HTMLElement {
  const { machine, first, last, cut } = run.playback.recording;
  const extent = `cycles ${grouped(first)} to ${grouped(last)}`;
  const parts =
    viewer.runs.length > 1
      ? [runBadge(viewer, run), `${run.name} on ${machine}, ${extent}`]
      : [extent];
  const warning = element("span", "warning", "cut: the run goes on");
  warning.title = "The page is full. Choose later cycles with --window.";
  return element("span", "", ...parts, ...(cut ? [warning] : []));
}

/** It counts in the cycles of the first run. */
function cycleField(viewer: Viewer): HTMLElement {
  const [{ offset }] = viewer.runs;
  const field = element("input", "");
  field.inputMode = "numeric";
  field.onfocus = () => field.select();
  field.onblur = () => viewer.changed();
  field.onkeydown = ({ key }) => {
    const cycle = parseInteger(field.value.replace(/[\s,]/g, ""));
    if (key === "Enter" && cycle !== undefined) viewer.moveCursor(cycle - offset);
    if (key === "Enter" || key === "Escape") field.blur();
  };
  const distance = element("output", "distance");
  viewer.onChange(() => {
    const { cursor, marker } = viewer;
    if (document.activeElement !== field) field.value = String(cursor + offset);
    distance.textContent = marker === undefined ? "" : `Δ ${grouped(cursor - marker)}`;
  });
  return element("div", "cycle", distance, element("label", "", "Cycle", field));
}

export function toolbar(viewer: Viewer, title: string, help: Command): HTMLElement {
  const group = (...buttons: [text: string, command: Command][]): HTMLElement =>
    element(
      "div",
      "buttons",
      ...buttons.map(([text, command]) =>
        button(text, `${command.does} (${keyName(command.keys[0])})`, () =>
          perform(viewer, command),
        ),
      ),
    );
  const { back, forward, previousChange, nextChange, zoomIn, zoomOut, fit, detail, mark } =
    COMMANDS;
  const heading = element("h1", "", title);
  heading.title = title;
  return element(
    "header",
    "",
    element(
      "div",
      "about",
      heading,
      element("div", "runs", ...viewer.runs.map((run) => describe(viewer, run))),
    ),
    cycleField(viewer),
    group(["⇤", previousChange], ["‹", back], ["›", forward], ["⇥", nextChange]),
    ...(viewer.mark === undefined ? [] : [group(["Mark", mark])]),
    group(["−", zoomOut], ["+", zoomIn], ["All", fit], ["Detail", detail]),
    group(["?", help]),
  );
}
