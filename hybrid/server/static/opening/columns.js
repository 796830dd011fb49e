// How each column was read, with a menu to correct it. Those that were not read are questions.
import { button, count, sentence } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { menu } from "./menu.js";
import { placeOf, ROLES } from "./words.js";

const ADD = "+";
const TEXTS = ["ignore", "info"];

export const questionsOf = (tables) => tables.flatMap((table) => table.columns.filter(({ question }) => question).map((column) => [column, table]));

/** Their controls are keyed by rank, so that the focus goes on to the next question. */
export function unreadView({ tables }, actions) {
  const all = questionsOf(tables);
  if (!all.length) return null;
  const setAside = (choices) => all.forEach(([column, table]) => giveField(choices, table, column, "ignore"));
  const group = (table) => all.some(([, own]) => own === table) && [
    h("h3", {}, ROLES[table.role], h("span", { class: "hint" }, ` ${placeOf(table)}`)),
    h("ul", { class: "bare" }, all.map(([column, own], k) => own === table && columnView(column, table, `question ${k}`, actions))),
  ];
  return h("section", { class: "card columns unread" },
    h("div", { class: "card-top" },
      h("div", {},
        h("h2", {}, all.length > 1 ? `What are these ${all.length} columns?` : "What is this column?"),
        h("p", { class: "hint" }, "A rule in a column that is set aside is not kept. You are asked only once."),
      ),
      all.length > 1 && button({ label: "Set them all aside", class: "small", key: "aside", onclick: () => actions.choose(setAside) }),
    ),
    tables.map(group),
  );
}

/** A table that comes from the setup is folded away. */
export function columnsView(table, { unfolded }, actions) {
  const chosen = table.columns.filter((column) => column.chosen);
  const keyOf = (column) => `column ${table.role} ${column.index}`;
  const reset = () => actions.choose((choices) => {
    choices.columns[table.role] = chosen.flatMap((column) => [column.called, sumOf(table, column.field)]).filter(Boolean).map((name) => [name, null]);
  });
  const title = h("div", {}, h("h2", {}, ROLES[table.role]), h("p", { class: "hint" }, `${placeOf(table)} · ${count(table.rows, "row")}`));
  const undo = chosen.length > 0 && button({ label: "Undo my choices", class: "small", key: keyOf(table.columns[0]), onclick: reset });
  const rows = [
    h("div", { class: "column column-titles", "aria-hidden": true }, ["Column", "First cells", "Read as"].map((text) => h("span", {}, text))),
    h("ul", { class: "bare" }, table.columns.map((column) => !column.question && columnView(column, table, keyOf(column), actions))),
  ];
  if (!table.is_kept) return h("section", { class: "card columns" }, h("div", { class: "card-top" }, title, undo), rows);
  const ontoggle = (event) => unfolded[event.target.open ? "add" : "delete"](table.role);
  return h("details", { class: "card columns", open: unfolded.has(table.role), ontoggle }, h("summary", {}, title), rows);
}

function columnView(column, table, key, { choose }) {
  const { heading, letter, field, doubt, question, suggestion } = column;
  const readAs = (value) => value && choose((choices) => giveField(choices, table, column, value));
  const name = heading ? column.called.replace(/^#[A-Z]+$/, heading) : `column ${letter}`;
  const meaning = table.fields.find((each) => each.name === field)?.meaning.replaceAll("`", "");
  const labels = new Map(table.menu);
  const sums = table.sums.filter((each) => column.is_number && each !== field).map((each) => [ADD + each, `Add to “${labels.get(each)}”`]);
  const options = [...(question ? [["", "Choose…"]] : []), ...table.menu, ...sums];
  const others = TEXTS.includes(field) ? [] : membersOf(table, field).filter((each) => each !== column);
  const props = { "aria-label": `Read ${name} as`, title: meaning, class: [column.chosen && "is-chosen", question && "is-needed"] };
  return h("li", { class: ["column", !question && field === "ignore" && "is-unused"] },
    h("span", { class: "column-name" }, h("span", { class: "letter" }, letter), h("strong", {}, heading || "No heading")),
    h("span", { class: "samples" }, column.samples.map((text) => h("span", { class: "clip" }, text))),
    menu(key, options, question ? "" : field, readAs, props),
    others.length > 0 && table.sums.includes(field) && h("p", { class: "aside hint" }, `Added up with ${others.map((each) => each.heading || each.letter).join(", ")}`),
    column.is_address && h("p", { class: "aside hint" }, "Part of the address"),
    question && h("p", { class: "aside row" },
      h("span", {}, doubt && sentence(doubt)),
      Boolean(suggestion) && button({ label: `Read as “${column.suggestion_label}”`, class: "small", key, onclick: () => readAs(suggestion) }),
      button({ label: "Set aside", class: "small", key: `${key} aside`, "aria-label": `Set ${name} aside`, onclick: () => readAs("ignore") }),
    ),
  );
}

const membersOf = (table, field) => table.columns.filter((column) => column.field === field);
const joined = (columns) => columns.map(({ called }) => called).join(ADD);
const sumOf = (table, field) => table.sums.includes(field) && joined(membersOf(table, field));

/** A sum is one choice, under the headings of all its columns. Null takes a choice back. */
function giveField(choices, table, column, value) {
  const pairs = [[column.called, null]];
  const rest = membersOf(table, column.field).filter((each) => each !== column);
  if (sumOf(table, column.field) && rest.length) pairs.push([sumOf(table, column.field), null], [joined(rest), column.field]);
  if (value.startsWith(ADD)) {
    const field = value.slice(1);
    const members = table.columns.filter((each) => each === column || each.field === field);
    pairs.push([sumOf(table, field), null], [joined(members), field]);
  } else pairs.push([column.called, value]);
  const last = new Map(pairs);
  choices.columns[table.role] = [...(choices.columns[table.role] ?? []).filter(([name]) => !last.has(name)), ...last];
}
