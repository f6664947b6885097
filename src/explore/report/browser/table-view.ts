import { messageOf } from "../../../support/errors.js";
import { grouped, printable } from "../../../support/text.js";
import { button, classes, element } from "../../../trace/page/browser/dom.js";
import { filterOf, sortedBy } from "../query.js";
import type { Cell, TableData } from "../table-data.js";
import { cellOf, detailsOf, isNumeric } from "./cells.js";

/** Only one page is in the document, so a table of any length stays quick. */
const PAGE_ROWS = 50;

/** A table that sorts by its headings and filters by a query. */
export class TableView {
  readonly #query = element("input", "");
  readonly #problem = element("p", "problem");
  readonly #position = element("span", "position");
  readonly #previous = button("‹", "Previous page", () => this.#show(this.#first - PAGE_ROWS));
  readonly #next = button("›", "Next page", () => this.#show(this.#first + PAGE_ROWS));
  readonly #body = element("tbody", "");
  readonly #headings: HTMLElement[];
  #sorted: TableData["rows"];
  #matching: TableData["rows"] = [];
  #first = 0;

  constructor(
    section: Element,
    private readonly data: TableData,
  ) {
    this.#sorted = data.rows;
    this.#headings = data.columns.map((column, at) => {
      const name = printable(column.name);
      const sort = button(name, `Sort by ${name}`, () => this.#sort(at));
      return element("th", classes({ number: isNumeric(column) }), sort);
    });
    this.#query.type = "search";
    this.#query.ariaLabel = `Filter the ${section.id}`;
    this.#query.placeholder = "Filter: words, column=value, speedup>1.2";
    this.#query.oninput = () => this.filter(this.#query.value);
    section
      .querySelector("header")
      ?.append(this.#query, this.#position, this.#previous, this.#next);
    const head = element("thead", "", element("tr", "", ...this.#headings));
    section.append(
      this.#problem,
      element("div", "scroller", element("table", "", head, this.#body)),
    );
    this.filter("");
  }

  filter(query: string): void {
    if (this.#query.value !== query) this.#query.value = query;
    try {
      this.#matching = this.#sorted.filter(filterOf(this.data.columns, query));
      this.#problem.textContent = "";
    } catch (error) {
      this.#matching = this.#sorted;
      this.#problem.textContent = `Not filtered: ${messageOf(error)}`;
    }
    this.#show(0);
  }

  /** The first click puts the best on top. */
  #sort(at: number): void {
    const heading = this.#headings[at];
    const descending = heading.ariaSort
      ? heading.ariaSort === "ascending"
      : this.data.columns[at].format === "speedup";
    for (const other of this.#headings) other.ariaSort = null;
    heading.ariaSort = descending ? "descending" : "ascending";
    this.#sorted = sortedBy(this.#sorted, at, descending ? -1 : 1);
    this.filter(this.#query.value);
  }

  #show(first: number): void {
    const page = this.#matching.slice(first, first + PAGE_ROWS);
    const [end, all] = [first + page.length, this.#matching.length];
    this.#first = first;
    this.#body.replaceChildren(...page.map((cells) => this.#rowOf(cells)));
    this.#position.textContent =
      all > 0 ? `${grouped(first + 1)}–${grouped(end)} of ${grouped(all)}` : "no rows";
    this.#previous.disabled = first === 0;
    this.#next.disabled = end === all;
  }

  #rowOf(cells: readonly Cell[]): HTMLElement {
    const { columns } = this.data;
    const command = cells[columns.findIndex(({ format }) => format === "command")];
    const reason =
      cells[columns.findIndex(({ name, format }) => name === "reason" && format === "text")];
    const shown = cells.map((cell, at) => cellOf(cell, columns[at]));
    const row = element("tr", classes({ failed: Boolean(reason) }), ...shown);
    if (typeof command !== "string") return row;
    const wide = element("td", "", detailsOf(reason, command));
    wide.colSpan = columns.length;
    const details = element("tr", "details", wide);
    const toggle = (): void => (details.isConnected ? details.remove() : row.after(details));
    row.tabIndex = 0;
    row.onclick = toggle;
    row.onkeydown = ({ key }) => {
      if (key === "Enter") toggle();
    };
    return row;
  }
}
