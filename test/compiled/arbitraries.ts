import fc from "fast-check";

export const between = (min: number, max: number) => fc.integer({ min, max });
export const of = fc.constantFrom;
export const runs = (share: number) => ({
  numRuns: Math.ceil(share * fc.readConfigureGlobal().numRuns!),
});
export const settings = (keys: Record<string, fc.Arbitrary<unknown>>) =>
  fc
    .record(keys)
    .map((own) => Object.entries(own).map(([key, value]) => `${key}=${JSON.stringify(value)}`));
export const together = (...parts: fc.Arbitrary<string[]>[]) =>
  fc.tuple(...parts).map((all) => all.flat());

export const anyLanguage = of("webassembly", "webassembly", "javascript");
