import * as z from "zod/mini";
import { FAMILIES } from "./families.js";
import { HEADER_PARAMETERS } from "./load.js";
import type { Catalogue, ParameterTable } from "./parameters.js";
import {
  CLUSTER_COUNT,
  CLUSTER_PARAMETERS,
  CUSTOM_PARAMETERS,
  INTERCONNECT_PARAMETERS,
  LATENCY_PARAMETERS,
  MAX_CLUSTERS,
} from "./vex-keys.js";

export type JsonSchema = Record<string, unknown>;

function propertiesOf(parameters: ParameterTable): Record<string, JsonSchema> {
  const { properties } = z.toJSONSchema(z.object(parameters), { io: "input", target: "draft-7" });
  return properties as Record<string, JsonSchema>;
}

/** No key is required, since a file may inherit any of them. */
const tableOf = (properties: JsonSchema): JsonSchema => ({
  type: "object",
  properties,
  additionalProperties: false,
});

/** The format of machine files as JSON Schema, for editors. */
export function machineJsonSchema(catalogue: Catalogue): JsonSchema {
  const removed = { const: false, description: "Removes what the extended machine has here." };
  const components = [...catalogue.values()].map(({ name, description, parameters }) => ({
    title: name,
    description,
    ...tableOf({ type: { const: name }, ...propertiesOf(parameters) }),
  }));
  const cluster = tableOf({
    ...propertiesOf(CLUSTER_PARAMETERS),
    latency: tableOf(propertiesOf(LATENCY_PARAMETERS)),
  });
  const { description, ...count } = propertiesOf(CLUSTER_COUNT).clusters;
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "vliwsim machine",
    ...tableOf({
      ...propertiesOf(HEADER_PARAMETERS),
      core: {
        anyOf: Object.entries(FAMILIES).map(([title, { parameters }]) => ({
          title,
          ...tableOf(propertiesOf(parameters)),
        })),
      },
      clusters: {
        description,
        anyOf: [count, { type: "array", items: cluster, minItems: 1, maxItems: MAX_CLUSTERS }],
      },
      cluster,
      interconnect: tableOf(propertiesOf(INTERCONNECT_PARAMETERS)),
      custom: {
        type: "object",
        description: "What sets custom operations apart, by their numbers.",
        additionalProperties: tableOf(propertiesOf(CUSTOM_PARAMETERS)),
      },
      components: {
        type: "object",
        description: "The components around the core, by name.",
        additionalProperties: { anyOf: [...components, removed] },
      },
      wires: {
        type: "object",
        description: "For the path of an input, the path of the signal that drives it.",
        additionalProperties: { anyOf: [{ type: "string" }, removed] },
      },
    }),
  };
}
