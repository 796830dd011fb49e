// The setup's own tables: the fleet, the depots, the products, the shops, the places and the drivers.
import { button, count } from "../lib/controls.js";
import { dialog } from "../lib/dialog.js";
import { field, fill, h } from "../lib/dom.js";
import { asOptions, exampleOf, faultSlot, fieldsFor, IN_MINUTES, keyOf, part, readAs, select, textOf, valueOf } from "./controls.js";

const MOST_SHOWN = 25;
const TABLES = {
  vehicles: {
    title: "Fleet",
    noun: "vehicle",
    hint: "A row for each vehicle, or for each type with its number. Times are as on a clock, and durations in hours unless the heading says (min).",
    first: { name: null, capacity: null, count: 1, speed: null, cost_per_km: null },
  },
  depots: {
    title: "Depot",
    noun: "depot",
    hint: "Where vehicles start and end, unless the day's orders have a row for it.",
    first: { id: "depot", lat: null, lon: null, opens: null, closes: null },
  },
  products: {
    title: "Products",
    noun: "product",
    hint: "Only for orders that name their products, in a column each or in lines.",
    first: { name: null, unit_value: null, shelf_life: null },
  },
  shops: {
    title: "Shops",
    noun: "shop",
    hint: "The table of places that you last dropped. Its columns fill what the orders leave empty.",
  },
  places: {
    title: "Places",
    noun: "place",
    hint: "The positions of shops whose orders have none, by name or by address. Pins that you set are kept here.",
    first: { id: null, address: null, lat: null, lon: null },
    labels: { id: "Name or id", address: "Address", lat: "Latitude", lon: "Longitude" },
  },
  drivers: {
    title: "Usual drivers",
    noun: "shop",
    hint: "Learnt from each plan that you hand out: whoever made most of a shop's last ten deliveries. Type a driver or a plate to overrule that.",
    first: { id: null, driver: null },
    labels: { id: "Shop", driver: "Driver" },
  },
};
const searches = {};

/** Who made a shop's last deliveries and how many, the usual driver first. */
function deliveries({ served }) {
  const counts = new Map();
  for (const [, name] of Object.entries(served ?? {}).sort()) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).map(([name, times]) => `${name} (${times})`).join(", ");
}

export function tablePart(editor, role) {
  const { title, noun, hint, first } = TABLES[role];
  const rows = editor.setup[role] ?? [];
  if (!first && !rows.length) return null;
  const own = [...new Set(rows.flatMap(Object.keys))];
  // The columns of shops are read with those of the orders, so they have no menus here.
  const labels = first ? TABLES[role].labels : Object.fromEntries(own.map((heading) => [heading, heading]));
  const headings = labels ? Object.keys(labels) : own;
  const specs = labels ? [] : fieldsFor(editor, role);
  const fieldOf = (heading) => editor.setup.columns?.[role]?.[heading] ?? editor.trial.read_as[role]?.[heading];
  const specOf = (heading) => specs.find(({ name }) => name === (fieldOf(heading) ?? heading));
  // The usual columns are headed by their fields' names, for which the labels stand.
  const labelOf = (heading) => labels?.[heading] ?? specs.find(({ name }) => name === heading)?.label ?? heading.replace(/^info\./, "");

  function addRow() {
    const usual = (heading) => ((fieldOf(heading) ?? heading) === "count" ? 1 : null);
    const row = rows.length ? Object.fromEntries(headings.map((heading) => [heading, usual(heading)])) : { ...first };
    editor.setup[role] = [...rows, row];
    searches[role] = "";
    editor.changed(keyOf(role, rows.length, Object.keys(row)[0]));
  }

  function removeRow(k) {
    rows.splice(k, 1);
    if (!rows.length) delete editor.setup[role];
    editor.changed(keyOf(role, "add"));
  }

  function addColumn() {
    const free = specs.filter(({ name }) => name !== "ignore" && (name === "info" || !headings.some((heading) => (fieldOf(heading) ?? heading) === name)));
    const meaning = h("span", {}, free[0].meaning ?? "");
    const explain = (name) => fill(meaning, free.find((spec) => spec.name === name).meaning ?? "");
    dialog({
      title: `Add a column to the ${title.toLowerCase()}`,
      body: [
        field("It holds", select(asOptions(free), free[0].name, explain, { name: "name" }), meaning),
        field("Heading", h("input", { name: "heading" }), "Your own word for it, if you like. A unit goes in brackets: Break (min)."),
      ],
      action: "Add",
      submit({ name, heading: typed }) {
        const { label } = free.find((spec) => spec.name === name);
        const heading = typed.trim() || (name === "info" ? "Notes" : IN_MINUTES.includes(name) ? `${label} (min)` : name);
        if (headings.includes(heading)) throw new Error(`there is a column “${labelOf(heading)}” already`);
        for (const row of rows) row[heading] = null;
        readAs(editor.setup, role, heading, name);
        editor.changed();
        setTimeout(() => document.querySelector(`#table-${role} tbody td:nth-last-child(2) input`)?.focus());
      },
    });
  }

  function removeColumn(heading) {
    for (const row of rows) delete row[heading];
    if (rows.every((row) => !Object.keys(row).length)) delete editor.setup[role];
    readAs(editor.setup, role, heading, null);
    editor.changed(keyOf(role, "add"));
  }

  function header(heading) {
    if (labels) return h("th", { scope: "col" }, labels[heading]);
    const name = fieldOf(heading);
    const choose = (chosen) => {
      for (const other of headings) if (!["ignore", "info"].includes(chosen) && fieldOf(other) === chosen) readAs(editor.setup, role, other, null);
      readAs(editor.setup, role, heading, chosen);
      editor.changed();
    };
    const options = [...(name ? [] : [["", name === null ? "What is this?" : "…"]]), ...asOptions(specs)];
    const props = { "aria-label": `Read ${labelOf(heading)} as`, "data-key": keyOf("columns", role, heading), title: specOf(heading)?.meaning, class: name === null && "warn" };
    return h("th", { scope: "col" },
      h("div", { class: "setup-heading" },
        h("span", { class: "clip", title: labelOf(heading) }, labelOf(heading)),
        button({ icon: "close", title: `Remove the column ${labelOf(heading)}`, class: "quiet small", onclick: () => removeColumn(heading) }),
      ),
      select(options, name ?? "", choose, props),
      faultSlot("columns", role, heading),
    );
  }

  function cell(row, k, heading) {
    const oninput = ({ target }) => {
      const degrees = labels && ["lat", "lon"].includes(heading) && target.value.trim() && Number(target.value.replace(",", "."));
      row[heading] = Number.isFinite(degrees) ? degrees : valueOf(target.value);
      editor.typed();
    };
    const placeholder = labels?.driver && heading === "driver" ? deliveries(row) : !heading.includes("(") && exampleOf(specOf(heading));
    const label = `${labelOf(heading)} of ${noun} ${k + 1}`;
    return h("td", {},
      h("input", { value: textOf(row[heading]), placeholder, "aria-label": label, "data-key": keyOf(role, k, heading), oninput }),
      faultSlot(role, k, heading),
    );
  }

  const search = (searches[role] ?? "").toLowerCase();
  const found = [...rows.entries()].filter(([, row]) => [...Object.values({ ...row, served: "" }), deliveries(row)].join(" ").toLowerCase().includes(search));
  // The last rows are the newest.
  const shown = found.length > MOST_SHOWN ? found.slice(-MOST_SHOWN) : found;
  const find = ({ target }) => {
    searches[role] = target.value;
    editor.changed();
  };
  return part(role, title, hint,
    (search || rows.length > MOST_SHOWN) && field(`Find among ${count(rows.length, noun)}`, h("input", { value: searches[role] ?? "", "data-key": keyOf(role, "find"), oninput: find }), `The last ${shown.length} of ${found.length} are shown.`),
    rows.length > 0 && h("div", { class: ["setup-table", `of-${role}`], id: `table-${role}` },
      h("table", {},
        h("thead", {}, h("tr", {}, headings.map(header), h("td", {}))),
        h("tbody", {}, shown.map(([k, row]) => h("tr", {},
          headings.map((heading) => cell(row, k, heading)),
          h("td", {}, button({ icon: "trash", title: `Remove ${noun} ${k + 1}`, class: "quiet danger", onclick: () => removeRow(k) })),
        ))),
      ),
    ),
    h("div", { class: "row" },
      button({ icon: "plus", label: `Add a ${noun}`, key: keyOf(role, "add"), onclick: addRow }),
      rows.length > 0 && !labels && button({ icon: "plus", label: "Add a column", key: keyOf(role, "column"), onclick: addColumn }),
    ),
  );
}
