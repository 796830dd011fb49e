// Which file is which table, and what holds for all of them: setup, sheet, units, encoding, roads.
import { button, filePicker } from "../lib/controls.js";
import { field, h } from "../lib/dom.js";
import { menu } from "./menu.js";
import { tick } from "./summary.js";
import { ROLES } from "./words.js";

const LIST = new Intl.ListFormat("en-GB");
const SETTINGS = {
  time_unit: [
    "Times in",
    { "": "Automatic", h: "Hours", min: "Minutes", s: "Seconds", "24h": "24-hour clock", "12h": "12-hour clock" },
  ],
  distance_unit: ["Distances in", { "": "Automatic", km: "Kilometres", m: "Metres", mi: "Miles" }],
};
const ENCODINGS = {
  "": "Automatic", "utf-8": "Unicode (UTF-8)", cp1252: "Western European", cp1250: "Central European", cp1257: "Baltic",
  cp1251: "Cyrillic", cp1253: "Greek", cp1254: "Turkish", cp1255: "Hebrew", cp1256: "Arabic", cp874: "Thai",
  cp1258: "Vietnamese", cp932: "Japanese", cp936: "Simplified Chinese", cp950: "Traditional Chinese", cp949: "Korean",
};

const NEW_SETUP = "+";

export function setupView({ review: { setup, tables } }, { choose }) {
  if (!setup?.all.length || !tables.length) return null;
  const kept = tables.filter((table) => table.is_kept).map(({ role }) => ROLES[role].toLowerCase());
  const take = (id) => choose((choices) => (choices.setup = id));
  return h("section", { class: "card stack setup-choice" },
    h("div", { class: "card-top" }, h("h2", {}, "Setup"), setup.id !== NEW_SETUP && button({ label: "Edit", class: "small", href: `#/setup/${setup.id}` })),
    menu("setup", [...setup.all, [NEW_SETUP, "Begin a new setup"]], setup.id, take, { "aria-label": "Setup" }),
    h("p", { class: "hint" }, kept.length > 0 && `It gives this day its ${LIST.format(kept)}. `, "Opening the day saves your answers and tables in it."),
  );
}

export function filesView({ files, choices, review }, actions) {
  const now = (key) => choices[key] ?? review.setup?.reading[key];
  const setting = (key, label, options) =>
    field(label, menu(key, options, now(key), (value) => actions.choose((all) => (all[key] = value ?? ""))));
  const sheets = [["", "Automatic"], ...review.sheets.map((sheet) => [sheet, sheet])];
  const hasText = [...files.keys()].some((name) => /\.(csv|tsv|txt)$/i.test(name));
  const hasUnits = review.tables.length > 0 || choices.time_unit || choices.distance_unit;
  return h("section", { class: "card stack dropped" },
    h("div", { class: "card-top" }, h("h2", {}, "Files"), filePicker({ label: "Add", class: "small" }, actions.addFiles, { multiple: true })),
    h("ul", { class: "bare stack" }, [...files.keys()].map((name) => fileView(name, choices.roles[name], actions))),
    (review.sheets.length > 1 || Boolean(choices.sheet)) && setting("sheet", "Sheet with the orders", sheets),
    Boolean(hasUnits) && h("div", { class: "pair" }, Object.entries(SETTINGS).map(([key, [label, options]]) => setting(key, label, Object.entries(options)))),
    (hasText || Boolean(now("encoding"))) && setting("encoding", "Encoding of the text", Object.entries(ENCODINGS)),
    review.could_use_roads && tick("roads", "Measure along the roads", choices, actions),
  );
}

function fileView(name, role, { choose }) {
  const setRole = (value) => choose((choices) => giveRole(choices, name, value));
  const remove = () => choose((choices, files) => {
    giveRole(choices, name, "unused");
    files.delete(name);
  });
  return h("li", { class: "file" },
    h("span", { class: "clip", title: name }, name),
    menu(`role ${name}`, Object.entries(ROLES), role ?? "unused", setRole, { "aria-label": `What ${name} holds` }),
    button({ icon: "close", title: `Remove ${name}`, class: "quiet", key: "pick", onclick: remove }),
  );
}

/** The sheet and the day of the old orders would not fit the next file that takes their place. */
function giveRole(choices, name, role) {
  if (choices.roles[name] === "stores") Object.assign(choices, { sheet: null, where: {} });
  choices.roles[name] = role;
}
