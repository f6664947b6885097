import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { ComponentType } from "../hardware/component-type.js";
import { InputError, messageOf } from "../support/errors.js";
import { readBytes } from "./files.js";

function isComponentType(value: unknown): value is ComponentType {
  const { name, parameters, build } = (value ?? {}) as Partial<ComponentType>;
  return typeof name === "string" && typeof parameters === "object" && typeof build === "function";
}

/**
 * Runs a user's module. Its default export is a component type, a list of them, or a function
 * that makes either from `library`, which suits a module that cannot import vliwsim by name.
 */
export async function loadPlugin(file: string, library: object): Promise<ComponentType[]> {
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
  const types = [exported].flat();
  if (types.every(isComponentType)) return types;
  throw new InputError(
    "a plugin's default export must be what defineComponent() returns, a list of those, or a function that makes either",
    { file },
  );
}
