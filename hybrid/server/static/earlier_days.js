// The saved days, to open again, to rename or to delete.
import { askForTitle, dateText } from "./day_title.js";
import { get, remove } from "./lib/api.js";
import { button, count } from "./lib/controls.js";
import { dialog } from "./lib/dialog.js";
import { fill, h } from "./lib/dom.js";
import { toast, toastError } from "./lib/toast.js";

export function earlierDays() {
  const list = h("ul", { class: "bare card" });
  const section = h(
    "section",
    { id: "days", class: "stack saved-list", hidden: true },
    h("h2", {}, "Saved days"),
    list,
  );
  async function load() {
    const days = await get("/api/days");
    section.hidden = !days.length;
    fill(
      list,
      days.map((day) => entry(day, load)),
    );
  }
  load().catch(toastError);
  return section;
}

function entry(day, reload) {
  const facts = day.date ? [dateText(day.date), count(day.stores, "order")] : [];
  const plan = day.cost && ` · ${count(day.route_count, "route")} · cost ${day.cost}`;
  return h(
    "li",
    {},
    h(
      "a",
      { href: `#/days/${day.id}` },
      h("strong", { class: "clip" }, day.name),
      h("span", { class: "hint" }, facts.join(" · "), h("span", { class: "plan-facts" }, plan)),
    ),
    h("span", { class: ["pill", day.status.tone] }, day.status.label),
    Boolean(day.date) &&
      button({
        icon: "pencil",
        title: `Rename ${day.name}`,
        class: "quiet",
        onclick: () => askForTitle(`/api/days/${day.id}`, day, reload),
      }),
    button({
      icon: "trash",
      title: `Delete ${day.name}`,
      class: "quiet",
      onclick: () => askToDelete(day, reload),
    }),
  );
}

function askToDelete(day, reload) {
  dialog({
    title: `Delete ${day.name}?`,
    body: h(
      "p",
      {},
      "Its orders, its plan and its history are removed for good. The files that you opened stay as they are.",
    ),
    action: "Delete",
    async submit() {
      await remove(`/api/days/${day.id}`);
      toast(`Deleted ${day.name}`);
      await reload();
    },
  });
}
