import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { ComponentType } from "../hardware/component-type.js";
import {
  defineOperation,
  type CustomOperation,
  type Plugin,
} from "../hardware/custom-operation.js";
import { InputError, locating, messageOf } from "../support/errors.js";
import { readBytes } from "./files.js";

function isComponentType(value: unknown): value is ComponentType {
  const { name, parameters, build } = (value ?? {}) as Partial<ComponentType>;
  return typeof name === "string" && typeof parameters === "object" && typeof build === "function";
}

const looksLikeOperation = (value: unknown): value is CustomOperation =>
  typeof value === "object" && value !== null && ("number" in value || "evaluate" in value);

/**
 * Runs a user's module. Its default export is a component type or an operation, a list, or a function
 * that makes either from `library`, which suits a module that cannot import vliwsim by name.
 */
export async function loadPlugin(file: string, library: object): Promise<Plugin[]> {
  readBytes(file);
  let exported: unknown;
  try {
    ({ default: exported } = (await import(pathToFileURL(resolve(file)).href)) as {
      default: unknown;
    });
    // A module that was compiled to CommonJS holds its default export one level down.
    exported = (exported as { default?: unknown } | undefined)?.default ?? exported;
    if (typeof exported === "function")
      exported = await (exported as (library: object) => unknown)(library);
  } catch (error) {
    throw new InputError(`the plugin failed to load: ${messageOf(error).split("\n")[0]}`, { file });
  }
  return [exported].flat().map((plugin) => {
    if (isComponentType(plugin)) return plugin;
    if (looksLikeOperation(plugin)) return locating({ file }, () => defineOperation(plugin));
    throw new InputError(
      "a plugin's default export must be what defineComponent() or defineOperation() returns, a list of those, or a function that makes either",
      { file },
    );
  });
}
