const ENGINE_KEYS = ["engine", "compiledCycles", "engineNote", "simulationSeconds"];

/** An outcome without the keys in which the two engines may differ. */
export const withoutEngine = (outcome: object) =>
  Object.fromEntries(Object.entries(outcome).filter(([key]) => !ENGINE_KEYS.includes(key)));
