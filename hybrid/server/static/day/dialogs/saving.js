// The planner's own tours beside the plan, and what the plan would save.
import { get, post, remove } from "../../lib/api.js";
import { bullets, button, count, errorNotice, filePicker } from "../../lib/controls.js";
import { dialog } from "../../lib/dialog.js";
import { h, refill } from "../../lib/dom.js";

const WANTED =
  "Give the tours that you drive today, as CSV or a workbook with a row for each stop: the " +
  "vehicle (its plate, driver or type) and the customer, and if you like a trip and a stop " +
  "number. They may break rules. Both plans are priced alike, and yours leaves at its best times.";

export function showSaving(desk) {
  const url = `${desk.url}/saving`;
  const view = h("div", { class: "stack saving" });
  const upload = ([file]) => show(post(`${url}?name=${encodeURIComponent(file.name)}`, file));
  let saving = null;

  async function show(request) {
    refill(view, h("p", { class: "hint", tabindex: -1, "data-key": "pick" }, "Comparing…"));
    let refusal = null;
    try {
      saving = await request;
    } catch (error) {
      refusal = errorNotice(error);
    }
    refill(
      view,
      refusal,
      saving ? comparison(saving) : h("p", {}, WANTED),
      h(
        "div",
        { class: "row" },
        filePicker(saving ? { label: "Choose another file" } : { label: "Choose a file", class: "primary" }, upload),
        saving && button({ label: "Remove", key: "pick", onclick: () => show(remove(url)) }),
      ),
    );
  }

  dialog({ title: "What would I save?", body: view });
  show(get(url));
}

function comparison({ name, headline, caveats, tables, broken, notes }) {
  return [
    h("p", { role: "status" }, h("strong", {}, headline)),
    caveats.length > 0 && h("div", { class: "notice warn" }, bullets(caveats)),
    tables.map(table),
    broken.length > 0 &&
      h(
        "details",
        { class: "notice", open: true },
        h("summary", {}, `${count(broken.length, "rule")} broken by ${name}`),
        bullets(broken),
      ),
    [...notes, "The report and the workbook have this comparison too"].map((note) =>
      h("p", { class: "hint" }, `${note}.`),
    ),
  ];
}

function table([headings, ...rows]) {
  const row = ([name, ...cells]) =>
    h("tr", {}, h("th", { scope: "row" }, name), cells.map((cell) => h("td", {}, cell)));
  return h(
    "table",
    { class: "plain" },
    h("thead", {}, h("tr", {}, headings.map((text) => h("th", { scope: "col" }, text)))),
    h("tbody", {}, rows.map(row)),
  );
}
