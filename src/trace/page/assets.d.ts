/** The build makes this module from the browser/ folders. Only writing a page loads it. */
declare module "#page-assets" {
  interface Assets {
    readonly script: string;
    readonly style: string;
  }
  export const waves: Assets;
  export const report: Assets;
}
