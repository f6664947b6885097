/** Where `-prob_use` finds the counts that a program built with `-prob_gen` has written. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { parseProfile, type BranchProfile } from "../../compiler/profile/branch-profile.js";
import { identityOf, readText, touching } from "../../host/files.js";

const DATABASE = "database.ifprob";
const COUNTS = "ifprob.out";

/** Scripts copy the counts into this folder, and expect the compiler to have made it. */
export function makeDatabase(): void {
  touching(DATABASE, "write", () => mkdirSync(DATABASE, { recursive: true }));
}

export function readDatabase(warn: (text: string) => void): BranchProfile | undefined {
  const proper = join(DATABASE, COUNTS);
  const file = [proper, COUNTS].find((own) => identityOf(own) !== undefined);
  if (file !== proper) {
    const outcome = file
      ? `takes ./${COUNTS}`
      : "has no counts; run a program that was built with -prob_gen first";
    warn(`vex-cc: warning: there is no ${proper}, so -prob_use ${outcome}\n`);
  }
  return file === undefined ? undefined : parseProfile(readText(file));
}
