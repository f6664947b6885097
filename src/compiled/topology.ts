/** What the engine has to know about the components around a core. */
import { Arbiter } from "../hardware/interconnect/arbiter.js";
import { Delay } from "../hardware/interconnect/delay.js";
import { Parallel } from "../hardware/interconnect/parallel.js";
import { Cache } from "../hardware/memory/cache.js";
import type { Component, Input } from "../kernel/index.js";
import type { Site } from "./target.js";

/** Whether a request to the named component reaches the main memory in the same cycle. */
export function leadsStraightToMemory(site: Site, name: string): boolean {
  const { type, targets } = site.machine.components[name];
  if (type !== "address-map") return site.components.get(name) === site.memory;
  return (targets as string[]).some((target) => leadsStraightToMemory(site, target));
}

/** The component that one with a single target sends its requests to. */
export const nextOf = ({ machine }: Site, name: string): string =>
  machine.components[name].next as string;

export const unitsIn = (component: Component | undefined): readonly (Component | undefined)[] =>
  component instanceof Parallel ? component.unit : [component];

/** Signals that are all zero while a component has nothing to do. */
function activityOf(component: Component | undefined): Input[] {
  if (component instanceof Arbiter) return [component.serving];
  if (component instanceof Delay) return [component.remaining];
  if (!(component instanceof Cache)) return [];
  const { queue, transfer } = component;
  return [queue.length, transfer.job, transfer.buffer.draining];
}

/** Tells whether all components rest, but for those whose work the engine can take over. */
export function restTest(site: Site, modelled: readonly unknown[]): () => boolean {
  const signals = [...site.components.values()]
    .flatMap(unitsIn)
    .filter((own) => !modelled.includes(own))
    .flatMap(activityOf);
  return () => signals.every(({ value }) => value === 0);
}
