/** The page's script. */
import { messageOf } from "../../../support/errors.js";
import { parseInteger } from "../../../support/numbers.js";
import { CodePane } from "./code/code-pane.js";
import { Follower } from "./code/position.js";
import { COMMANDS, listenToKeys, type Command } from "./commands.js";
import { element } from "./dom.js";
import { helpDialog } from "./help.js";
import { load } from "./load.js";
import { SignalPane } from "./signals/signal-pane.js";
import { splitter } from "./splitter.js";
import { toolbar } from "./toolbar.js";
import { Viewer } from "./viewer.js";
import { WavePane } from "./waves/wave-pane.js";

/** The time that the address names, as in `run.html#120`. */
function linkedTime({ runs }: Viewer): number | undefined {
  const cycle = parseInteger(location.hash.slice(1));
  return cycle === undefined ? undefined : cycle - runs[0].offset;
}

/** When `main` starts, or else the first instruction: better than start-up code or an empty pipeline. */
function firstOfInterest({ runs: [run] }: Viewer): number | undefined {
  const context = run.playback.activeContexts.at(0)?.[1];
  if (!context) return undefined;
  const follower = new Follower(run);
  const cycle =
    follower.arrival(context, -1, 1, ({ labels }) => labels?.includes("main") ?? false) ??
    follower.arrival(context, -1, 1, () => true);
  return cycle === undefined ? undefined : cycle - run.offset;
}

function start(): void {
  const { title, runs } = load();
  const viewer = new Viewer(runs);
  const signals = new SignalPane(viewer);
  const waves = new WavePane(viewer);
  const code = element("div", "codes", ...runs.map((run) => new CodePane(viewer, run).element));
  const search: Command = {
    keys: ["/"],
    does: "Search signals",
    run: () => signals.field.select(),
  };
  const help: Command = { keys: ["?"], does: "Help", run: () => dialog.showModal() };
  const commands = [...Object.values(COMMANDS), search, help];
  const dialog = helpDialog(commands);

  const main = element("main", "", waves.element, splitter(code, "--code", "bottom"), code);
  const panes = element(
    "div",
    "panes",
    signals.element,
    splitter(signals.element, "--tree", "left"),
    main,
  );
  document.body.append(toolbar(viewer, title, help), panes, dialog);
  listenToKeys(viewer, commands);
  addEventListener("hashchange", () => viewer.moveCursor(linkedTime(viewer)));
  matchMedia("(prefers-color-scheme: dark)").onchange = () => viewer.changed();

  waves.measure();
  const wanted = linkedTime(viewer) ?? viewer.mark;
  viewer.moveCursor(wanted ?? firstOfInterest(viewer) ?? viewer.cursor);
  if (wanted !== undefined) viewer.axis.showReadably(viewer.cursor);
}

try {
  start();
} catch (error) {
  document.body.replaceChildren(
    element("p", "remark", `This waveform cannot be shown: ${messageOf(error)}`),
  );
}
