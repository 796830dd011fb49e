// Which file is which table, and what holds for all of them: sheet, units, encoding, roads.
import { field, h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { filePicker } from "./dropping.js";
import { menu } from "./menu.js";
import { ROLES } from "./words.js";

const AS_WRITTEN = { "": "As the file says" };
const SETTINGS = {
  time_unit: ["Times in", { ...AS_WRITTEN, h: "Hours", min: "Minutes", s: "Seconds" }],
  distance_unit: ["Distances in", { ...AS_WRITTEN, km: "Kilometres", m: "Metres", mi: "Miles" }],
};
const ENCODINGS = {
  "": "Work it out", "utf-8": "Unicode (UTF-8)", cp1252: "Western European", cp1250: "Central European", cp1257: "Baltic",
  cp1251: "Cyrillic", cp1253: "Greek", cp1254: "Turkish", cp1255: "Hebrew", cp1256: "Arabic", cp874: "Thai",
  cp1258: "Vietnamese", cp932: "Japanese", cp936: "Simplified Chinese", cp950: "Traditional Chinese", cp949: "Korean",
};

export function filesView({ files, choices, review }, actions) {
  const setting = (key, label, options) =>
    field(label, menu(key, options, choices[key], (value) => actions.choose((all) => (all[key] = value))));
  const sheets = [["", "Work it out"], ...review.sheets.map((sheet) => [sheet, sheet])];
  const hasText = [...files.keys()].some((name) => /\.(csv|tsv|txt)$/i.test(name));
  const hasUnits = review.tables.length > 0 || choices.time_unit || choices.distance_unit;
  return h("section", { class: "card stack files" },
    h("div", { class: "card-top" }, h("h2", {}, "Files"), filePicker("Add", "small", actions.addFiles)),
    h("ul", { class: "bare stack" }, [...files.keys()].map((name) => fileView(name, choices.roles[name], actions))),
    (review.sheets.length > 1 || Boolean(choices.sheet)) && setting("sheet", "Sheet with the orders", sheets),
    Boolean(hasUnits) && h("div", { class: "pair" }, Object.entries(SETTINGS).map(([key, [label, options]]) => setting(key, label, Object.entries(options)))),
    (hasText || Boolean(choices.encoding)) && setting("encoding", "Encoding of the text", Object.entries(ENCODINGS)),
    review.could_use_roads && roadsView(choices.roads, actions),
  );
}

function fileView(name, role, { choose, removeFile }) {
  const setRole = (value) => choose((choices) => giveRole(choices, name, value));
  return h("li", { class: "file" },
    h("span", { class: "clip", title: name }, name),
    menu(`role ${name}`, Object.entries(ROLES), role ?? "unused", setRole, { "aria-label": `What ${name} holds` }),
    h("button", { type: "button", class: "button quiet square", "aria-label": `Remove ${name}`, "data-key": "pick", onclick: () => removeFile(name) }, icon("close")),
  );
}

/** A file that had the role gets the old one of this file, and both tables are read afresh. */
function giveRole(choices, name, role) {
  const old = choices.roles[name] ?? "unused";
  const rival = role !== "unused" && Object.keys(choices.roles).find((other) => choices.roles[other] === role);
  if (rival) choices.roles[rival] = old;
  choices.roles[name] = role;
  [old, role].forEach((table) => delete choices.columns[table]);
  if ([old, role].includes("stores")) choices.sheet = null;
}

function roadsView(isOn, { choose }) {
  const onchange = (event) => choose((choices) => (choices.roads = event.target.checked));
  return h("label", { class: "row" }, h("input", { type: "checkbox", checked: isOn, "data-key": "roads", onchange }), "Measure along the roads");
}
