/** Strings become text nodes, which is how all of the user's text gets onto the page. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function button(text: string, title: string, action: () => void): HTMLButtonElement {
  const made = element("button", "", text);
  made.title = made.ariaLabel = title;
  made.onclick = (event) => {
    event.stopPropagation();
    action();
  };
  return made;
}

/** The names whose condition holds. */
export const classes = (conditions: Record<string, boolean>): string =>
  Object.keys(conditions)
    .filter((name) => conditions[name])
    .join(" ");

/** Calls `move` until the button is released, wherever the pointer goes. */
export function followDrag(
  move: (event: PointerEvent) => void,
  end?: (event: PointerEvent) => void,
): void {
  const listening = new AbortController();
  const { signal } = listening;
  addEventListener("pointermove", move, { signal });
  addEventListener("pointercancel", () => listening.abort(), { signal });
  addEventListener(
    "pointerup",
    (event) => {
      listening.abort();
      end?.(event);
    },
    { signal },
  );
}

export const clamp = (value: number, lowest: number, highest: number): number =>
  Math.max(lowest, Math.min(highest, value));
