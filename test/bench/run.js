// Runs every benchmark, or those whose names are given.
const NAMES = ["simulator", "compiler", "package"];
const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : NAMES) await import(`./${name}.js`);
