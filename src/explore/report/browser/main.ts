/** The script of `report.html`. */
import { button, element } from "../../../trace/page/browser/dom.js";
import type { TableData } from "../table-data.js";
import { TableView } from "./table-view.js";

const tables = new Map<string, TableView>();
for (const section of document.querySelectorAll("section.table")) {
  const data = JSON.parse(section.querySelector("script")?.textContent ?? "") as TableData;
  tables.set(`#${section.id}`, new TableView(section, data));
}

for (const link of document.querySelectorAll<HTMLAnchorElement>("a[data-filter]")) {
  link.onclick = () => tables.get(link.hash)?.filter(link.dataset.filter ?? "");
}

const choice = document.querySelector("select");
const showChoice = (): void =>
  document.querySelectorAll<HTMLElement>(".view").forEach((view, index) => {
    view.hidden = index !== (choice?.selectedIndex ?? 0);
  });
choice?.addEventListener("change", showChoice);
// A browser may restore the choice of an earlier visit.
addEventListener("pageshow", showChoice);

for (const figure of document.querySelectorAll("figure")) {
  const save = (): void => {
    const svg = new XMLSerializer().serializeToString(figure.children[0]);
    const link = element("a", "");
    link.href = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    link.download = figure.dataset.file ?? "";
    link.click();
  };
  figure.append(button("Save", "Save this plot as SVG", save));
}
