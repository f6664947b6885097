/** What each folder of src/ may import, besides itself and support/. */
const LAYERS = {
  support: [],
  kernel: [],
  isa: [],
  binary: ["isa"],
  machine: ["isa"],
  assembler: ["isa", "machine", "binary"],
  compiler: ["isa", "machine", "binary"],
  hardware: ["kernel", "isa", "machine"],
  compiled: ["kernel", "isa", "machine", "hardware"],
  simulation: ["kernel", "isa", "machine", "binary", "hardware", "compiled"],
  trace: ["kernel", "isa", "machine", "binary", "assembler", "hardware", "simulation"],
  pictures: ["isa", "machine", "binary", "assembler", "compiler", "simulation"],
  verify: ["kernel", "isa", "machine", "binary", "assembler", "hardware", "simulation"],
  debug: ["kernel", "isa", "machine", "binary", "assembler", "hardware", "simulation", "trace"],
  explore: ["isa", "machine", "binary", "compiler", "hardware", "simulation", "trace"],
  host: [
    "explore",
    "trace",
    "isa",
    "machine",
    "binary",
    "assembler",
    "compiler",
    "hardware",
    "simulation",
    "verify",
  ],
};

module.exports = {
  forbidden: [
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
    {
      name: "node-only-in-host-and-cli",
      severity: "error",
      from: { pathNot: "^src/(host|cli)/" },
      to: { dependencyTypes: ["core"] },
    },
    ...Object.entries(LAYERS).map(([layer, allowed]) => ({
      name: `layer-${layer}`,
      severity: "error",
      from: { path: `^src/${layer}/` },
      to: { path: "^src/", pathNot: `^src/(${[layer, "support", ...allowed].join("|")})/` },
    })),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
