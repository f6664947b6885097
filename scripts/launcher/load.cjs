// Loads the bundle with the bytecode that the build saved, which halves the time of a small run.
// Another version of Node refuses that bytecode, and compiles the bundle as usual.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "bundle.js");
const cacheFile = join(__dirname, "bundle.cache");
const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
const bundle = {};
script.runInThisContext()(bundle, require, filename, (specifier) => import(specifier));

module.exports = { bundle, script, cacheFile };
