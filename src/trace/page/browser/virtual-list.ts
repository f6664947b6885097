import { repeat } from "../../../support/numbers.js";
import { element } from "./dom.js";

/** Also the height of `.line` in page.css. */
export const LINE_HEIGHT = 20;

/** A scrolling list that has elements only for the lines in view. */
export class VirtualList<Item> {
  readonly element: HTMLElement;
  readonly #window = element("div", "window");
  readonly #extent = element("div", "extent", this.#window);
  #items: readonly Item[] = [];

  constructor(
    className: string,
    private readonly lineOf: (item: Item, index: number) => HTMLElement,
  ) {
    this.element = element("div", `list ${className}`, this.#extent);
    this.element.addEventListener("scroll", () => this.render());
    new ResizeObserver(() => this.render()).observe(this.element);
  }

  get items(): readonly Item[] {
    return this.#items;
  }

  set items(items: readonly Item[]) {
    this.#items = items;
    this.#extent.style.height = `${items.length * LINE_HEIGHT}px`;
  }

  /** The first line in view, and how many there are. */
  get inView(): { first: number; count: number } {
    const { scrollTop, clientHeight } = this.element;
    const first = Math.floor(scrollTop / LINE_HEIGHT);
    const room = Math.ceil(clientHeight / LINE_HEIGHT) + 1;
    return { first, count: Math.max(0, Math.min(room, this.#items.length - first)) };
  }

  indexAt({ clientY }: MouseEvent): number {
    return Math.floor((clientY - this.#extent.getBoundingClientRect().top) / LINE_HEIGHT);
  }

  /** On the press, since a line that is drawn anew before the release would lose its click. */
  onPress(action: (item: Item, event: PointerEvent) => void): void {
    this.#extent.addEventListener("pointerdown", (event) => {
      const item = this.#items.at(this.indexAt(event));
      if (item !== undefined && event.button === 0) action(item, event);
    });
  }

  render(): void {
    const { first, count } = this.inView;
    const lines = repeat(count, (index) => this.lineOf(this.#items[first + index], first + index));
    this.#window.style.top = `${first * LINE_HEIGHT}px`;
    this.#window.replaceChildren(...lines);
  }

  /** Scrolls as little as it must to show a line. */
  reveal(index: number): void {
    const { scrollTop, clientHeight } = this.element;
    const top = index * LINE_HEIGHT;
    this.element.scrollTop = Math.min(top, Math.max(scrollTop, top + LINE_HEIGHT - clientHeight));
  }

  /** Unless the lines are well in view, puts them in the middle. */
  centre(index: number, count = 1): void {
    const { scrollTop, clientHeight } = this.element;
    const [top, height] = [index * LINE_HEIGHT, count * LINE_HEIGHT];
    if (top - LINE_HEIGHT >= scrollTop && top + height + LINE_HEIGHT <= scrollTop + clientHeight)
      return;
    this.element.scrollTop = top - Math.max(0, clientHeight - height) / 2;
  }
}
