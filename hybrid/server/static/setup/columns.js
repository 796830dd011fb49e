// How the headings of the day's orders are read.
import { button } from "../lib/controls.js";
import { dialog } from "../lib/dialog.js";
import { field, h } from "../lib/dom.js";
import { asOptions, faultSlot, fieldsFor, keyOf, part, readAs, select } from "./controls.js";

const FILES = { stores: "orders", vehicles: "a file of vehicles", depots: "a file of depots", products: "a file of products" };

export function columnsPart(editor) {
  const { setup } = editor;
  // The columns of the setup's own tables are chosen above their cells.
  const isAbove = (role, heading) => setup[role]?.some((row) => heading in row);
  const choices = Object.keys(FILES).flatMap((role) =>
    Object.entries(setup.columns?.[role] ?? {}).filter(([heading]) => !isAbove(role, heading)).map((pair) => [role, ...pair]),
  );

  function choose(role, heading, name, focusKey) {
    readAs(setup, role, heading, name);
    editor.changed(focusKey);
  }

  const add = () => dialog({
    title: "Add a heading of the orders",
    body: [
      field("Heading", h("input", { name: "heading" }), "Dry+Chilled adds two columns up, and Time#2 is the second column that is headed Time."),
      field("Read as", select(asOptions(fieldsFor(editor, "stores")), "ignore", null, { name: "name" })),
    ],
    action: "Add",
    submit({ heading, name }) {
      if (!heading.trim()) throw new Error("type the heading as it stands in your file");
      choose("stores", heading.trim(), name);
    },
  });

  return part("columns", "Columns", "Your answers about headings. Those that are understood anyway are not listed, and one that a file lacks does no harm.",
    choices.length > 0 && h("ul", { class: "bare setup-columns" }, choices.map(([role, heading, name]) =>
      h("li", {},
        h("span", {}, h("strong", {}, heading), role !== "stores" && h("span", { class: "hint" }, ` in ${FILES[role]}`)),
        select(asOptions(fieldsFor(editor, role)), name, (chosen) => choose(role, heading, chosen), { "aria-label": `Read ${heading} as`, "data-key": keyOf("columns", role, heading) }),
        button({ icon: "trash", title: `Forget ${heading}`, class: "quiet danger", onclick: () => choose(role, heading, null, keyOf("columns", "add")) }),
        faultSlot("columns", role, heading),
      ),
    )),
    h("div", { class: "row" }, button({ icon: "plus", label: "Add a heading", key: keyOf("columns", "add"), onclick: add })),
  );
}
