// How each column of a table was read, with a menu to correct it.
import { count } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { menu } from "./menu.js";
import { placeOf, ROLES } from "./words.js";

export function columnsView(table, { choices }, actions) {
  const isChosen = choices.columns[table.role]?.length > 0;
  const reset = () => actions.choose((all) => delete all.columns[table.role]);
  return h("section", { class: "card columns" },
    h("div", { class: "card-top" },
      h("div", {}, h("h2", {}, ROLES[table.role]), h("p", { class: "hint" }, `${placeOf(table)} · ${count(table.rows, "row")}`)),
      isChosen && h("button", { type: "button", class: "button small", "data-key": keyOf(table, table.columns[0]), onclick: reset }, "Undo my choices"),
    ),
    h("div", { class: "column column-titles", "aria-hidden": true }, ["Column", "First cells", "Read as"].map((title) => h("span", {}, title))),
    h("ul", { class: "bare" }, table.columns.map((column) => columnView(column, table, actions))),
  );
}

const keyOf = (table, column) => `column ${table.role} ${column.index}`;

function columnView(column, table, { choose }) {
  const { heading, letter, field, doubt, suggestion } = column;
  const key = keyOf(table, column);
  const readAs = (value) => choose((choices) => giveField(choices, table, column, value));
  const isEditable = table.role !== "traffic";
  const meaning = table.fields.find(({ name }) => name === field)?.meaning.replaceAll("`", "");
  return h("li", { class: ["column", doubt && "warn", field === "ignore" && "is-unused"] },
    h("span", { class: "column-name" }, h("span", { class: "letter" }, letter), h("strong", {}, heading || "No heading")),
    h("span", { class: "samples" }, column.samples.map((text) => h("span", { class: "clip" }, text))),
    menu(key, table.menu, field, readAs, { "aria-label": `Read ${heading || `column ${letter}`} as`, title: meaning, class: column.chosen && "is-chosen", disabled: !isEditable }),
    Boolean(doubt) && h("p", { class: "doubt row" }, "This may be a rule, and is not read as one.",
      Boolean(suggestion) && h("button", { type: "button", class: "button small", "data-key": key, onclick: () => readAs(suggestion) }, `Read as “${column.suggestion_label}”`),
    ),
  );
}

/** A heading is remembered wherever it stands tomorrow; only a blank or repeated one goes by its letter. */
function giveField(choices, table, column, field) {
  const isOwn = column.heading && table.columns.filter(({ heading }) => heading === column.heading).length === 1;
  const name = isOwn ? column.heading : `#${column.letter}`;
  const others = (choices.columns[table.role] ?? []).filter(([other]) => other !== name);
  choices.columns[table.role] = [...others, [name, field]];
}
