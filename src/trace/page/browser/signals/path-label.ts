import { element } from "../dom.js";

/** A path that gives way at its start when room is short, since the end says most. */
export function pathLabel(path: string): HTMLElement[] {
  const dot = path.lastIndexOf(".") + 1;
  return [
    element("span", "scope", element("bdi", "", path.slice(0, dot))),
    element("span", "leaf", path.slice(dot)),
  ];
}
