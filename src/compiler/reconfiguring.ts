/** Code that is scheduled for all lanes computes something else once the program has taken some away. */
import { defines, GENERIC, type ObjectFile } from "../binary/object-file.js";
import type { Machine } from "../machine/machine.js";
import { InputError } from "../support/errors.js";
import { importsOf } from "../binary/imports.js";

const RECONFIGURING = ["rvex_reconfigure", "rvex_run"];

const hasCode = ({ sections }: ObjectFile): boolean =>
  sections.some(({ kind, size }) => kind === "code" && size > 0);

/**
 * Refuses a call of the library's reconfiguring functions unless the whole program is generic. C
 * that uses `CR_CRR` itself may only pass all lanes on, and so gets a warning.
 */
export function checkReconfiguring(
  objects: readonly ObjectFile[],
  { core }: Machine,
  onWarnings?: (text: string) => void,
): void {
  const rigid = objects.filter((object) => hasCode(object) && !defines(object, GENERIC));
  if (core.family !== "rvex" || core.laneGroups === 1 || rigid.length === 0) return;
  const advice = (user: ObjectFile): string => {
    const { name } = rigid.includes(user) ? user : rigid[0];
    return `can leave a context fewer than the ${core.lanes} lanes that ${name} is scheduled for; build it with --generic`;
  };
  const fromLibrary = RECONFIGURING.filter((name) => !objects.some((own) => defines(own, name)));
  for (const object of objects) {
    const imports = importsOf(object);
    const called = fromLibrary.find((name) => imports.has(name));
    if (called) throw new InputError(`${called} ${advice(object)}`, imports.get(called));
  }
  const user = objects.find((own) => /\.c$/i.test(own.name) && defines(own, "CR_CRR_ADDR"));
  if (user) onWarnings?.(`${user.name}: warning: a store to CR_CRR ${advice(user)}\n`);
}
