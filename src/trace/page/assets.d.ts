/** The build makes this module from browser/. It is apart so that only writing a page loads it. */
declare module "#page-assets" {
  export const script: string;
  export const style: string;
}
