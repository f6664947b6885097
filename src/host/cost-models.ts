import type { CostModel } from "../trace/cost/model.js";
import { readCostModel } from "../trace/cost/read-model.js";
import { identityOf, readText } from "./files.js";
import { resolverOf } from "./shipped-files.js";

const resolve = resolverOf("cost model", "configs/costs", (path) => ({
  ...readText(path),
  identity: identityOf(path),
}));

/** Loads the coefficients of energy and area: a file of `configs/costs` by its name, or a path from `from`. */
export function loadCostModel(nameOrPath = "default", from?: string): CostModel {
  return readCostModel(resolve(nameOrPath, from), resolve);
}
