/** A cache between scripted masters and a memory, a device and a hole. */
import { Device } from "../../src/hardware/devices/device.js";
import { AddressRouter } from "../../src/hardware/interconnect/address-map.js";
import { Bus } from "../../src/hardware/interconnect/bus.js";
import { Delay } from "../../src/hardware/interconnect/delay.js";
import type { CacheSettings } from "../../src/hardware/memory/cache-settings.js";
import { Cache } from "../../src/hardware/memory/cache.js";
import { Memory } from "../../src/hardware/memory/memory.js";
import { Command, link, masterPort, type MasterPort } from "../../src/hardware/port.js";
import { Circuit, type ElaborationOptions } from "../../src/kernel/circuit.js";
import { Component, register, Storage } from "../../src/kernel/index.js";

/** It lies across a boundary between pages, and at addresses that are negative as int32s. */
export const MEMORY = { base: 0x8000_0000, size: 0x8000, memory: true };
export const DEVICE = { base: 0x1000, size: 64 };
export const HOLE = 0x2000;

export interface Access {
  /** Idle cycles before it. */
  readonly pause?: number;
  readonly address: number;
  readonly write?: { readonly data: number; readonly mask: number };
  /** In place of the read or write. */
  readonly prefetch?: boolean;
  readonly hint?: number;
}

export interface Served extends Access {
  readonly port: number;
  readonly taken: number;
  readonly answered: number;
  readonly fault: number;
  readonly words: readonly number[];
}

class Log<T> extends Storage<T[]> {
  entries: T[] = [];
  save = () => [...this.entries];
  restore = (saved: T[]) => void (this.entries = [...saved]);
}

/** Makes its accesses back to back, and shows the next one already while the slave is busy. */
class ScriptedMaster extends Component {
  readonly port: MasterPort;
  readonly time = register(32);
  readonly started = register(32);
  readonly taken = register(32);
  readonly paused = register(32);
  readonly log = new Log<Served>();

  constructor(
    private readonly number: number,
    words: number,
    private readonly script: readonly Access[],
  ) {
    super();
    this.port = masterPort(words);
  }

  override logic() {
    return [{ reads: [], drives: [this.port.request], run: "ask" }];
  }

  ask() {
    const { request } = this.port;
    const access = this.script.at(this.started.value);
    request.command.value = Command.none;
    if (!access || this.paused.value < (access.pause ?? 0)) return;
    request.command.value = access.write ? Command.write : Command.read;
    if (access.prefetch) request.command.value = Command.prefetch;
    request.hint.value = access.hint ?? 0;
    request.address.value = access.address | 0;
    request.data.value = access.write?.data ?? 0;
    request.mask.value = access.write?.mask ?? 0;
  }

  override tick() {
    const { request, reply } = this.port;
    this.time.next = this.time.value + 1;
    if (reply.busy.value) return;
    if (this.log.entries.length < this.started.value) {
      this.log.entries.push({
        ...this.script[this.started.value - 1],
        port: this.number,
        taken: this.taken.value,
        answered: this.time.value,
        fault: reply.fault.value,
        words: reply.words.map(({ value }) => value),
      });
    }
    this.paused.next = request.command.value ? 0 : this.paused.value + 1;
    if (!request.command.value) return;
    this.started.next = this.started.value + 1;
    this.taken.next = this.time.value;
  }
}

/** Answers each read with the number of accesses before it. */
class Recorder extends Device {
  readonly log = new Log<{ offset: number; data?: number; mask?: number }>();

  protected read(offset: number): number {
    return this.log.entries.push({ offset }) - 1;
  }

  protected write(offset: number, data: number, mask: number): void {
    this.log.entries.push({ offset, data, mask });
  }
}

export interface Setup {
  /** From the masters towards the memory. */
  readonly caches: readonly CacheSettings[];
  readonly masters: readonly { readonly words: number; readonly script: readonly Access[] }[];
  /** Of what lies behind the caches; 1 is an ideal memory. */
  readonly latency?: number;
  /** Whether the caches share a bus. */
  readonly bus?: boolean;
}

export const initialWord = (address: number): number => Math.imul(address & ~3, 0x9e37_79b1);

export function cacheBench(setup: Setup, options?: ElaborationOptions) {
  const masters = setup.masters.map(
    ({ words, script }, at) => new ScriptedMaster(at, words, script),
  );
  let ports = masters.map(({ port }) => port);
  const widths = () => ports.map(({ reply }) => reply.words.length);
  const bus = new Bus();
  const caches = setup.caches.map((settings) => {
    const bankOfPort = settings.bankOfPort && ports.map((_, at) => settings.bankOfPort![at] ?? 0);
    const cache = new Cache(widths(), { ...settings, bankOfPort }, [MEMORY]);
    if (setup.bus) bus.attach(cache.transfer);
    ports.forEach((port, at) => link(port, cache.port[at]));
    ports = [cache.transfer.linePort, cache.transfer.wordPort];
    return cache;
  });
  const memory = new Memory(widths(), MEMORY);
  const device = new Recorder(widths(), [DEVICE]);
  const buses = widths().flatMap((words, at) => {
    const delay = new Delay(words, setup.latency ?? 1);
    const router = new AddressRouter(words, [[MEMORY], [DEVICE]]);
    link(ports[at], delay.port);
    link(delay.next, router.port);
    [memory, device].forEach((slave, target) => link(router.to[target], slave.port[at]));
    return [delay, router];
  });
  for (let address = MEMORY.base; address < MEMORY.base + MEMORY.size; address += 4) {
    memory.poke(address, 4, initialWord(address));
  }
  const parts = [...masters, ...caches, ...buses, bus, memory, device];
  const circuit = new Circuit(new Map(parts.map((part, at) => [`part${at}x`, part])), options);
  const total = setup.masters.flatMap(({ script }) => script).length;
  const served = () => masters.flatMap(({ log }) => log.entries);

  return {
    circuit,
    cache: caches[0],
    memory,
    device,
    peek: (address: number): number =>
      caches.reduceRight((below, cache) => cache.peek(address, below), memory.peek(address, 4) | 0),
    /** Runs to the last reply. Returns the accesses as a memory would order them. */
    finish(): Served[] {
      while (masters.reduce((sum, { log }) => sum + log.entries.length, 0) < total) {
        if (circuit.cycle > 200_000) throw new Error("the cache hangs");
        circuit.run(1);
      }
      return served().sort(
        (a, b) => a.taken - b.taken || +!!a.write - +!!b.write || a.port - b.port,
      );
    },
  };
}
