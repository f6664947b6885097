// One generator of seedrandom on its own: the whole package would load Node's crypto module.
declare module "seedrandom/lib/alea.js" {
  export default function alea(seed: string): () => number;
}
