// The planner's own tours beside the plan, and what the plan would save.
import { get, post, remove } from "../../lib/api.js";
import { bullets, button, count } from "../../lib/controls.js";
import { dialog } from "../../lib/dialog.js";
import { fill, h, refill } from "../../lib/dom.js";

const WANTED =
  "Give the tours that you drive today, as CSV or a workbook with a row for each stop: the " +
  "vehicle (its plate, driver or type) and the customer, and if you like a trip and a stop " +
  "number. They may break rules. Both plans are priced alike, and yours leaves at its best times.";

export function showSaving(desk) {
  const url = `${desk.url}/saving`;
  const view = h("div", { class: "stack saving" }, h("p", { class: "hint" }, "Comparing…"));
  const faults = h("div", { class: "notice bad", role: "alert", hidden: true });
  const picker = h("input", { type: "file", hidden: true, onchange: upload });
  let saving = null;

  async function show(request) {
    try {
      saving = await request;
      faults.hidden = true;
    } catch (error) {
      fill(faults, bullets(error.faults ?? [error.message])).hidden = false;
    }
    const label = saving ? "Choose another file" : "Choose a file";
    refill(
      view,
      saving ? comparison(saving) : h("p", {}, WANTED),
      h(
        "div",
        { class: "row" },
        button({ icon: "upload", label, key: "tours", class: !saving && "primary", onclick: () => picker.click() }),
        saving && button({ label: "Remove", key: "no-tours", onclick: () => show(remove(url)) }),
      ),
    );
    if (!faults.hidden) faults.scrollIntoView({ block: "nearest" });
  }

  async function upload() {
    const [file] = picker.files;
    if (file) await show(post(`${url}?name=${encodeURIComponent(file.name)}`, file));
    picker.value = "";
  }

  dialog({ title: "What would I save?", body: [view, faults, picker] });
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
