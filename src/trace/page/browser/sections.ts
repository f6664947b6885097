/** The rows with which a page opens. */
import { differingRegisters } from "../../recording/comparison.js";
import type { Channel, RecordedContext } from "../../recording/recording.js";
import type { Run } from "./load.js";
import type { ChannelRow, LaneRow, Row, Section } from "./rows.js";

/** More of these would push the rest out of sight. */
const OPEN_PIPELINES = 2;
const LEADING_REGISTERS = 2;

const section = (name: string, rows: Row[], more: Partial<Section> = {}): Section => ({
  kind: "section",
  name,
  rows,
  ...more,
});

/** A row for each run that has a channel, each knowing the others. */
function peerRows(
  kind: ChannelRow["kind"],
  runs: readonly Run[],
  channels: readonly (Channel | undefined)[],
): ChannelRow[] {
  const peers: ChannelRow[] = [];
  for (const [index, run] of runs.entries()) {
    const channel = channels.at(index);
    if (!channel) continue;
    peers.push({
      kind,
      name: channel.name,
      run,
      channel,
      radix: "label",
      ...(runs.length > 1 && { peers }),
    });
  }
  return peers;
}

const signalIndex = new WeakMap<Run, Map<string, Channel>>();

function signalNamed(run: Run, path: string): Channel | undefined {
  const byPath =
    signalIndex.get(run) ?? new Map(run.playback.recording.signals.map((own) => [own.name, own]));
  signalIndex.set(run, byPath);
  return byPath.get(path);
}

export const signalRows = (runs: readonly Run[], path: string): ChannelRow[] =>
  peerRows(
    "signal",
    runs,
    runs.map((run) => signalNamed(run, path)),
  );

function pipelineRows(
  run: Run,
  context: number,
  { stages }: RecordedContext,
  notes: Channel[],
): Row[] {
  const rowOf = (kind: ChannelRow["kind"], channel: Channel): ChannelRow => {
    return { kind, name: channel.name, run, channel, context, radix: "label" };
  };
  return [...stages.map((own) => rowOf("stage", own)), ...notes.map((own) => rowOf("note", own))];
}

const laneRows = (run: Run): LaneRow[] =>
  run.playback.recording.lanes.map((lane) => ({ kind: "lane", name: lane.name, run, lane }));

/** What the user chose, or else the overview less what is idle or shown with the lanes. */
function firstSignals({ playback }: Run): Channel[] {
  const { signals, chosen, overview, lanes } = playback.recording;
  if (chosen) return [...signals];
  const inLanes = new Set(lanes.map(({ syllable }) => syllable?.values));
  return overview
    .map((index) => signals[index])
    .filter(
      (signal, place) =>
        place === 0 || (!inLanes.has(signal.values) && playback.isEventful(signal)),
    );
}

function singleRun(run: Run, signals: Section): Section[] {
  const { recording, activeContexts } = run.playback;
  const pipelines = activeContexts.map(([index, context], place) =>
    section(
      recording.contexts.length > 1 ? `Pipeline of context ${index}` : "Pipeline",
      pipelineRows(run, index, context, [context.executing, context.stores]),
      { collapsed: place > 0 && activeContexts.length > OPEN_PIPELINES },
    ),
  );
  const core = [section(recording.laneHeading, laneRows(run)), ...pipelines];
  return recording.chosen ? [signals, ...core] : [...core, signals];
}

function comparedRuns(runs: readonly Run[], signals: Section): Section[] {
  const contexts = new Set(
    runs.flatMap(({ playback }) => playback.activeContexts.map(([index]) => index)),
  );
  const stores = [...contexts].flatMap((index) => {
    const channels = runs.map(({ playback }) => playback.recording.contexts.at(index)?.stores);
    const name = contexts.size > 1 ? `stores of context ${index}` : "stores";
    return peerRows(
      "note",
      runs,
      channels.map((channel) => channel && { ...channel, name }),
    );
  });
  const registers = differingRegisters(runs.map((run) => ({ ...run, mark: run.offset }))).map(
    (channels) => peerRows("signal", runs, channels),
  );
  const pipelines = [...contexts].flatMap((index) =>
    runs.flatMap((run) => {
      const context = new Map(run.playback.activeContexts).get(index);
      if (!context) return [];
      const name = contexts.size > 1 ? `Pipeline of context ${index}` : "Pipeline";
      return section(name, pipelineRows(run, index, context, [context.executing]), { run });
    }),
  );
  const lanes = runs.map((run) => {
    const isUsed = ({ lane }: LaneRow): boolean =>
      run.playback.track(lane.used).values.some(Boolean);
    return section(run.playback.recording.laneHeading, laneRows(run).filter(isUsed), { run });
  });
  const further = registers.slice(LEADING_REGISTERS).flat();
  return [
    section("Stores, and registers that differ", [
      ...stores,
      ...registers.slice(0, LEADING_REGISTERS).flat(),
    ]),
    ...pipelines,
    ...lanes,
    ...(further.length > 0 ? [section("More registers that differ", further)] : []),
    signals,
  ];
}

/** `signals` is the one among `sections` to which the user adds. */
export function firstSections(runs: readonly Run[]): { sections: Section[]; signals: Section } {
  const paths = new Set(runs.flatMap(firstSignals).map(({ name }) => name));
  const signals = section(
    "Signals",
    [...paths].flatMap((path) => signalRows(runs, path)),
  );
  return {
    signals,
    sections: runs.length > 1 ? comparedRuns(runs, signals) : singleRun(runs[0], signals),
  };
}
