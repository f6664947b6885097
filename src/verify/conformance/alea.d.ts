// One generator of seedrandom on its own: the whole package would load Node's crypto module.
declare module "seedrandom/lib/alea.js" {
  const generators: { alea(seed: string): () => number };
  export default generators;
}
