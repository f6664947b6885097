import { execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { HostCommand, OpenFlag, SystemCalls } from "../../src/hardware/devices/system-calls.js";
import { InputError, programHost, type ProgramHostOptions } from "../../src/index.js";
import { folderWith } from "../machine/files.js";

const { readable, writable, create, truncate, append, exclusive } = OpenFlag;
const ENOENT = -2;

function programWith(options: ProgramHostOptions) {
  const host = programHost(options);
  onTestFinished(host.close);
  const calls = new SystemCalls(host);
  const answer = (command: number, operands: number[], request: string | Buffer = "") =>
    calls.answer({ command, operands, request: Buffer.from(request) });
  return {
    host,
    open: (path: string | Buffer, flags: number = readable) =>
      answer(HostCommand.open, [flags], path).result,
    close: (file: number) => answer(HostCommand.close, [file]).result,
    read(file: number, most = 99) {
      const { result, bytes } = answer(HostCommand.read, [file, most]);
      return bytes ? Buffer.from(bytes).toString() : result;
    },
    write: (file: number, text: string) => answer(HostCommand.write, [file], text).result,
    seek: (...operands: number[]) => answer(HostCommand.seek, operands).result,
    remove: (path: string) => answer(HostCommand.remove, [], path).result,
    rename: (from: string, to: string) => answer(HostCommand.rename, [], `${from}\0${to}`).result,
  };
}

/** A granted folder with links of every kind, beside files that are not granted. */
function granted() {
  const path = folderWith({
    "granted/file": "inside",
    "granted/sub/deep": "inside",
    "granted-not/file": "outside",
    file: "outside",
  });
  const links = {
    toFile: "file",
    toSub: "sub",
    toRoot: path("granted"),
    "sub/up": "..",
    "sub/absolute": path("granted/file"),
    toMissing: "sub/missing",
    loop: "loop",
    out: "../file",
    outAbsolute: path("file"),
    outFolder: "../granted-not",
    outDangling: "../missing",
    outByTwo: "out",
  };
  for (const [name, target] of Object.entries(links)) {
    fs.symlinkSync(target, path(`granted/${name}`));
  }
  const outside = () => ({
    names: [fs.readdirSync(path(".")), fs.readdirSync(path("granted-not"))],
    texts: ["file", "granted-not/file"].map((name) => fs.readFileSync(path(name), "utf8")),
  });
  return { path, outside, ...programWith({ folder: path("granted") }) };
}

describe("the granted folder", () => {
  test("opens whatever stays inside", () => {
    const { path, open, read } = granted();
    const paths = ["file", "./sub//../file", "toFile", "toSub/deep", "sub/up/sub/up/file"];
    for (const name of [...paths, "sub/absolute", "toRoot/file", path("granted/sub/deep")]) {
      expect(read(open(name)), name).toBe("inside");
    }
    expect(open("toMissing", writable | create)).toBeGreaterThan(2);
    expect(fs.existsSync(path("granted/sub/missing"))).toBe(true);
  });

  test("treats whatever leaves it as missing", () => {
    const { path, outside, open, remove, rename } = granted();
    const before = outside();
    const dotted = [
      "..",
      "../file",
      "../new",
      "sub/../../file",
      "../granted/file",
      "sub/up/../file",
    ];
    const absolute = ["file", "new", "granted-not/file"].map(path);
    const linked = [
      "out",
      "outAbsolute",
      "outFolder/file",
      "outFolder/new",
      "outDangling",
      "outByTwo",
    ];
    for (const name of [...dotted, ...absolute, ...linked, `${path("granted")}/../file`]) {
      const opened = [readable, writable | create | truncate, writable | create | exclusive].map(
        (flags) => open(name, flags),
      );
      const results = [...opened, remove(name), rename(name, "got"), rename("file", name)];
      expect(results, name).toEqual(results.map(() => ENOENT));
    }
    expect(outside()).toEqual(before);
  });

  test("opens the file that the system would, or none, and changes nothing outside", () => {
    const { path, outside, open, read, close } = granted();
    const before = outside();
    const names = ["..", ".", "", "file", "deep", "up", ...fs.readdirSync(path("granted"))];
    const anyPath = fc.array(fc.constantFrom(...names), { minLength: 1, maxLength: 4 });
    const agrees = fc.property(anyPath, (steps) => {
      const name = ["sub", "..", ...steps].join("/");
      const file = open(name, readable | create);
      if (file < 0) return;
      expect(read(file)).toBe(fs.readFileSync(`${path("granted")}/${name}`, "utf8"));
      expect(fs.realpathSync.native(`${path("granted")}/${name}`)).toContain("/granted/");
      close(file);
    });
    fc.assert(agrees, { numRuns: 1000 });
    expect(outside()).toEqual(before);
  });

  test("fails as Linux does", () => {
    const { path, open, remove, rename } = granted();
    execFileSync("mkfifo", [path("granted/fifo")]);
    const opened = ["", "missing", "missing/../file", "file/", "file/x", "sub", "loop", "fifo"];
    expect(opened.map((name) => open(name))).toEqual([-2, -2, -2, -20, -20, -21, -40, -13]);
    expect(open("n".repeat(300))).toBe(-36);
    expect(open("fifo", writable)).toBe(-13);
    expect(open("file", writable | create | exclusive)).toBe(-17);
    expect(open("toMissing", writable | create | exclusive)).toBe(-17);
    expect(["sub", ".", path("granted")].map(remove)).toEqual([-39, -22, -16]);
    expect(rename("missing", "other")).toBe(ENOENT);
  });

  test("removes and renames a link itself, and an empty folder", () => {
    const { path, remove, rename } = granted();
    fs.mkdirSync(path("granted/empty"));
    expect([remove("toFile"), rename("toSub", "moved"), remove("empty/")]).toEqual([0, 0, 0]);
    expect(fs.readlinkSync(path("granted/moved"))).toBe("sub");
    const left = ["file", "toFile", "empty"].map((name) => fs.existsSync(path(`granted/${name}`)));
    expect(left).toEqual([true, false, false]);
  });

  test("removes a link to itself, by an absolute path too", () => {
    const { path, remove } = granted();
    expect(remove(path("granted/toRoot"))).toBe(0);
    expect(fs.readdirSync(path("granted"))).not.toContain("toRoot");
  });

  test("keeps the bytes of a name", () => {
    const path = folderWith({ "ρ/é": "text" });
    const { open, read } = programWith({ folder: path("ρ") });
    expect(read(open("é"))).toBe("text");
    expect(open(Buffer.from([0xff]), writable | create)).toBeGreaterThan(2);
    expect(fs.readdirSync(path("ρ"), "latin1")).toContain("\xff");
  });

  test("must be a folder", () => {
    const path = folderWith({ file: "" });
    expect(() => programHost({ folder: path("none") })).toThrow(InputError);
    expect(() => programHost({ folder: path("none") })).toThrow(/none: .*no such file or folder/);
    expect(() => programHost({ folder: path("file") })).toThrow(/file: is not a folder/);
  });

  test("is empty if none is granted", () => {
    const path = folderWith({ file: "" });
    const { open, remove, rename } = programWith({});
    const results = [open(path("file")), remove(path("file")), rename(path("file"), path("to"))];
    expect(results).toEqual([ENOENT, ENOENT, ENOENT]);
  });
});

describe("a file", () => {
  test("is read and written at its position, or appended to", () => {
    const { path, open, read, write, seek } = granted();
    const file = open("file", readable | writable);
    expect([read(file, 2), write(file, "S"), seek(file, -1, 2), read(file)]).toEqual([
      "in",
      1,
      5,
      "e",
    ]);
    expect([seek(file, 1, 1), write(file, "!")]).toEqual([7, 1]);
    const log = open("file", writable | append);
    expect([seek(log, 0, 0), write(log, "?"), seek(log, 0, 1)]).toEqual([0, 1, 9]);
    expect(fs.readFileSync(path("granted/file"), "utf8")).toBe("inSide\0!?");
    expect(read(open("file", readable | writable | truncate))).toBe("");
  });

  test("refuses what its mode or a position does not allow", () => {
    const { open, read, write, seek } = granted();
    const file = open("file");
    expect([write(file, "x"), read(open("file", writable))]).toEqual([-9, -9]);
    expect([seek(file, -1, 0), seek(file, 0, 3), seek(file, 2 ** 31 - 1, 2)]).toEqual([
      -22, -22, -75,
    ]);
  });

  test("gets the lowest free one of 64 descriptors", () => {
    const { host, open, close, read } = granted();
    const files = Array.from({ length: 62 }, () => open("file"));
    expect([files[0], ...files.slice(-2)]).toEqual([3, 63, -24]);
    expect([close(9), close(0), open("file"), open("file")]).toEqual([0, 0, 0, 9]);
    host.close();
    expect(read(9)).toBe(-9);
  });

  test("does not become the next one that this process opens, once the host has closed it", () => {
    const { host, path, open, read, write, close } = granted();
    const file = open("file", readable | writable);
    host.close();
    const other = fs.openSync(path("file"), "r+");
    onTestFinished(() => fs.closeSync(other));
    expect([read(file), write(file, "x"), close(file)]).toEqual([-9, -9, 0]);
    expect(fs.readFileSync(other, "utf8")).toBe("outside");
  });
});

describe("standard input", () => {
  test("is read no further than asked, and a file without any wait", () => {
    const input = fs.openSync(folderWith({ input: "abcdef" })("input"), "r");
    let reads = 0;
    const { read } = programWith({ input, aroundInput: (wait) => (reads++, wait()) });
    expect([reads, read(0, 2), reads]).toEqual([0, "ab", 0]);
    expect(fs.readFileSync(input, "utf8")).toBe("cdef");
    fs.closeSync(input);
    expect(read(0), "when it is closed").toBe("");
  });

  test("waits for a pipe that does not block", () => {
    const fifo = folderWith({})("fifo");
    execFileSync("mkfifo", [fifo]);
    const input = fs.openSync(fifo, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const output = fs.openSync(fifo, "w");
    spawn("sh", ["-c", "sleep 0.2; printf late"], { stdio: ["ignore", output, "ignore"] });
    fs.closeSync(output);
    const { read } = programWith({ input });
    expect([read(0), read(0)]).toEqual(["late", ""]);
    fs.closeSync(input);
  });
});
