import { InputError } from "../support/errors.js";
import { quote } from "../support/text.js";
import type { ComponentType } from "./component-type.js";
import { isOperation, type Plugin } from "./custom-operation.js";
import { hostType } from "./devices/host-device.js";
import { uartType } from "./devices/uart.js";
import { addressMapType } from "./interconnect/address-map.js";
import { arbiterType } from "./interconnect/arbiter.js";
import { busType } from "./interconnect/bus.js";
import { delayType } from "./interconnect/delay.js";
import { memoryInterfaceType } from "./interconnect/memory-interface.js";
import { bankedMemoryType } from "./memory/banked-memory.js";
import { cacheType } from "./memory/cache-type.js";
import { dataCacheType } from "./memory/data-cache.js";
import { instructionCacheType } from "./memory/instruction-cache.js";
import { memoryType } from "./memory/memory.js";

const BUILT_IN = [
  memoryType,
  bankedMemoryType,
  uartType,
  hostType,
  addressMapType,
  arbiterType,
  delayType,
  memoryInterfaceType,
  cacheType,
  busType,
  instructionCacheType,
  dataCacheType,
];

export const isBuiltIn = (type: string): boolean => BUILT_IN.some(({ name }) => name === type);

export type ComponentCatalogue = ReadonlyMap<string, ComponentType>;

/** The component types that machine files can name: the built-in ones, and a user's own. */
export function componentCatalogue(own: readonly Plugin[] = []): ComponentCatalogue {
  const catalogue = new Map<string, ComponentType>();
  for (const type of [...BUILT_IN, ...own]) {
    if (isOperation(type)) continue;
    if (catalogue.has(type.name)) {
      throw new InputError(`there is a component type ${quote(type.name)} already; rename yours`);
    }
    catalogue.set(type.name, type);
  }
  return catalogue;
}
