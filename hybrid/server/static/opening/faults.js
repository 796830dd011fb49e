// The faults, each under its table, whose preview marks the cells.
import { button, count, sentence } from "../lib/controls.js";
import { byKey, h } from "../lib/dom.js";
import { placeOf } from "./words.js";

export function faultsView({ faults, fault_count: total, previews, isFailure }, { choose }) {
  if (!faults.length) return null;
  const within = (preview) => faults.filter(({ cell }) => cell?.file === preview.file && cell.sheet === preview.sheet);
  const placed = new Set(previews.flatMap(within));
  const others = faults.filter((fault) => !placed.has(fault));
  return h("section", { class: "card stack faults bad" },
    h("h2", {}, "Faults"),
    others.length > 0 && h("ul", { class: "bare fault-list" }, others.map(({ text }) => h("li", {}, sentence(text)))),
    previews.map((preview) => tableFaults(preview, within(preview))),
    total > faults.length && h("p", { class: "hint" }, `And ${count(total - faults.length, "more fault")}.`),
    isFailure && h("p", {}, button({ label: "Try again", key: "open", onclick: () => choose(() => {}) })),
  );
}

function tableFaults(preview, faults) {
  const grid = gridView(preview, faults);
  const item = ({ cell, id, problem }) => {
    const letter = preview.columns.find(({ index }) => index === cell.column)?.letter;
    const show = () => byKey(grid, `${cell.row} ${cell.column}`)?.focus();
    return h("li", {},
      h("button", { type: "button", class: "button small address", onclick: show }, letter ? `${letter}${cell.row}` : `Row ${cell.row}`),
      // The button gives the place. The row's id stays, as the preview may not show it.
      h("span", {}, id ? [h("strong", {}, id), `: ${problem}`] : sentence(problem)),
    );
  };
  return [h("h3", {}, placeOf(preview)), h("ul", { class: "bare fault-list" }, faults.map(item)), grid];
}

function gridView(preview, faults) {
  const cellView = (tag, row, column, text) => {
    const fault = faults.find(({ cell }) => cell.row === row.number && cell.column === column);
    const marks = fault && { class: "is-faulty", title: fault.text, tabindex: -1, "data-key": `${row.number} ${column}` };
    return h(tag, marks, text);
  };
  const rowView = (row) => h("tr", {},
    cellView("th", row, null, String(row.number)),
    row.cells.map((text, k) => cellView("td", row, preview.columns[k].index, text)),
  );
  return h("div", { class: "preview", tabindex: 0, role: "group", "aria-label": `Rows of ${placeOf(preview)}` },
    h("table", {},
      h("thead", {}, h("tr", {}, h("td"), preview.columns.map(({ letter }) => h("th", {}, letter)))),
      h("tbody", {}, preview.rows.map(rowView)),
    ),
  );
}
