/** A table, as the CSV file and the page's script get it. */

export type Cell = string | number | boolean | null;

export interface Column {
  readonly name: string;
  /** How the page shows it. */
  readonly format: "text" | "setting" | "count" | "figure" | "speedup" | "command";
}

export interface TableData {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
}
