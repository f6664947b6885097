import { assemble, loadMachine, type Machine } from "../../src/index.js";

/** Machines on which one operation an instruction, with long pauses, means the same. */
export const EVERY_KIND = [
  loadMachine("rvex"),
  loadMachine("rvex-cached"),
  loadMachine("rvex", { set: ["lanes=2", "forwarding=false"] }),
  loadMachine("rvex", { set: ["bundleAlign=8"] }),
  loadMachine("vex", { set: ["memory.size=0x100000"] }),
  loadMachine("vex-4c", { set: ["memory.size=0x100000"] }),
].map((machine, index) => ({ machine, title: `${machine.name} (${index})` }));

/** Gives each line that is no label or directive an instruction, and time for its result. */
export const unhurried = (text: string): string =>
  text.replace(/^(?!\s*(\.|\S+:\s*$|$)).*$/gm, "$&\n;;\n;;\n;;\n;;");

export const build = (text: string, machine: Machine) => assemble([{ name: "a.s", text }], machine);

/** As a compiler would lay it out: the library's start-up code, the user's code, the library. */
export const asIfCompiled = (user: string, library = ""): string =>
  unhurried(`
    .source "runtime/start.s"
    _start::
    mov $r0.1 = __STACK_START - 32    ## line 1
    mov $r0.2 = __STACK_LIMIT         ## line 2
    call $l0.0 = main                 ## line 3
    stop                              ## line 4
    .source "user.c"
    ${user}
    .source "runtime/string.c"
    ${library}
    .data
    variable:
    .word 7`);
