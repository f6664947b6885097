declare module "wavedrom" {
  const wavedrom: {
    readonly renderAny: (index: number, source: object, skin: unknown) => unknown;
    readonly waveSkin: unknown;
    readonly onml: { stringify(tree: unknown): string };
  };
  export default wavedrom;
}
