// What was understood of the day, and the questions about the day as a whole.
import { bullets, sentence } from "../lib/controls.js";
import { field, h } from "../lib/dom.js";
import { menu } from "./menu.js";

const ALL_ROWS = "*";
const CLOCKS = [
  ["24h", "On the 24-hour clock", "6.30 is half past six, and 2-4 is at night"],
  ["12h", "On the 12-hour clock", "6.30 is half past six, and 2-4 is in the afternoon"],
  ["h", "In decimal hours", "6.30 is 6:18"],
];

export function summaryView({ choices, review: { summary } }, { note }) {
  if (!summary) return null;
  const input = (key, props) => h("input", {
    value: choices[key] || summary[key], "data-key": key, ...props,
    oninput: (event) => note((all) => (all[key] = event.target.value || undefined)),
  });
  return h("section", { class: "card stack summary" },
    h("h2", {}, "What was understood"),
    h("dl", {}, summary.lines.map(([label, text]) => [h("dt", {}, label), h("dd", {}, sentence(text))])),
    h("div", { class: "pair" },
      field("Name of the day", input("name", { type: "text", maxlength: 120, autocomplete: "off" })),
      field("Date", input("date", { type: "date", max: "9999-12-31" })),
    ),
  );
}

export const isDayOpen = ({ days, choices }) => Boolean(days) && !(days.heading in (choices.where ?? {}));

export function daysView({ choices, review }, { choose }) {
  const [heading, day] = review.days ? [review.days.heading, choices.where[review.days.heading]] : Object.entries(choices.where)[0] ?? [];
  if (!review.days && !day) return null;
  const days = new Set([...(review.days?.values ?? []), ...(day ? [day] : [])]);
  const options = [...(day === undefined ? [["", "Choose…"]] : []), ...[...days].map((each) => [each, each]), [ALL_ROWS, "All rows, as one day"]];
  const take = (value) => value && choose((all) => (all.where = { [heading]: value === ALL_ROWS ? "" : value }));
  return h("section", { class: "card days" },
    field("Which day?", menu("day", options, day === "" ? ALL_ROWS : day, take, { class: day === undefined && "is-needed" }), `By the column ${heading}.`),
  );
}

export function clockView({ clock_doubts: doubts }, { choose }) {
  const answer = ([unit, label, example]) => h("button", { type: "button", class: "example", "data-key": `clock ${unit}`, onclick: () => choose((all) => (all.time_unit = unit)) },
    h("span", {}, h("strong", {}, label), h("span", { class: "hint" }, example)),
  );
  return doubts.length > 0 && h("section", { class: "card stack clock is-needed", tabindex: -1 },
    h("h2", {}, "How do you write times?"),
    doubts.map((text) => h("p", { class: "hint" }, sentence(text), ".")),
    h("div", { class: "examples" }, CLOCKS.map(answer)),
  );
}

export function obstaclesView({ choices, review }, actions) {
  const split = review.could_split && tick("split", "Split orders that fit no vehicle", { split: choices.split ?? review.setup.reading.split }, actions);
  if (!review.obstacles.length) return split && h("section", { class: "notice" }, split);
  return h("section", { class: "notice bad stack obstacles" },
    h("div", {}, h("h2", {}, "Why no plan can serve every order"), bullets(review.obstacles)),
    split,
    h("p", {}, "You can also open the day as it is, and plan what fits."),
  );
}

export function tick(key, label, choices, { choose }) {
  const onchange = (event) => choose((all) => (all[key] = event.target.checked));
  return h("label", { class: "row" }, h("input", { type: "checkbox", checked: Boolean(choices[key]), "data-key": key, onchange }), label);
}
