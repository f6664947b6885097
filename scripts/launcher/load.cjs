// Loads the bundle with the bytecode that the build saved, which halves the time of a small run.
// Another version of Node refuses that bytecode, and compiles the source as usual.
const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { basename, join } = require("node:path");
const { Script } = require("node:vm");

const unsaved = new Map();
const modules = new Map();

/** Runs a CommonJS file, and returns its exports. */
function load(filename, encoding, cacheName) {
  if (modules.has(filename)) return modules.get(filename).exports;
  const cacheFile = join(__dirname, cacheName);
  const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
  const source = readFileSync(filename, encoding);
  const wrapped = `(function (module, exports, require, __filename, importModule) {${source}\n})`;
  // The bytecode keeps this name, so it must hold no path of the machine that built it.
  const script = new Script(wrapped, { filename: basename(filename), cachedData });
  unsaved.set(cacheFile, script);
  const loaded = { exports: {} };
  modules.set(filename, loaded);
  script.runInThisContext()(loaded, loaded.exports, requireModule, filename, (id) => import(id));
  return loaded.exports;
}

const loadPart = (name) => load(join(__dirname, name), "latin1", name.replace(/js$/, "cache"));

/** Stands for a part of the bundle, and loads it when one of its names is first read. */
function lazyPart(name) {
  // The proxy then steps out of the way, since it is slow.
  const get = (_, key) => Object.setPrototypeOf(part, loadPart(name))[key];
  const part = Object.create(new Proxy({}, { get }));
  return part;
}

function requireModule(id) {
  if (id === "./bundle.js") return loadPart(id);
  if (id.startsWith("./bundle.")) return lazyPart(id);
  // Commander wants this slow module for subcommands that are programs of their own. We have none.
  if (id === "node:child_process") return {};
  // Only a long run is specialised, and needs this parser.
  if (id === "acorn")
    return { parseExpressionAt: (...args) => require(id).parseExpressionAt(...args) };
  // The TOML parser is under the LGPL, so it stays in its own package rather than in the bundle.
  const parser =
    id === "@ltd/j-toml" &&
    module.paths.map((folder) => join(folder, id, "index.js")).find(existsSync);
  return parser ? load(parser, "utf8", "toml.cache") : require(id);
}

/** Saves that of the files which have been loaded since the last call. */
function saveBytecode() {
  for (const [cacheFile, script] of unsaved) writeFileSync(cacheFile, script.createCachedData());
  unsaved.clear();
}

module.exports = { bundle: loadPart("bundle.js"), saveBytecode };
