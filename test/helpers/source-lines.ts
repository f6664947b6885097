/** The test runner maps a stack only for the files that it loaded, so this does it for src/. */
import { findSourceMap } from "node:module";

const FRAME = /(file:\S+\.ts):(\d+):(\d+)/g;

function inSource(frame: string, url: string, line: string, column: string) {
  const origin = findSourceMap(url)?.findOrigin(Number(line), Number(column));
  return origin && "lineNumber" in origin
    ? `${url}:${origin.lineNumber}:${origin.columnNumber}`
    : frame;
}

const prepare = Error.prepareStackTrace;
if (prepare && prepare.name !== "withSourceLines") {
  Error.prepareStackTrace = function withSourceLines(error, frames) {
    return String(prepare(error, frames)).replace(FRAME, inSource);
  };
}
