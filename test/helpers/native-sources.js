// Each worker that shares its modules starts with this.
import { register } from "node:module";

// For source-lines.ts.
process.setSourceMapsEnabled(true);
register("./source-hooks.js", import.meta.url);
