// How many vehicles of each type there are today.
import { dialog } from "../../lib/dialog.js";
import { h } from "../../lib/dom.js";
import { toast } from "../../lib/toast.js";

export function askForFleet(desk) {
  const { fleet, revision } = desk.day;
  const inputs = fleet.map(({ name, count }) =>
    h("input", {
      value: count,
      inputmode: "numeric",
      placeholder: "no limit",
      size: 8,
      "aria-label": `Available of ${name}`,
    }),
  );
  const row = ({ name, capacity, used }, k) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, name),
      [capacity, used, inputs[k]].map((cell) => h("td", {}, cell)),
    );

  function countOf({ name }, k) {
    const text = inputs[k].value.trim();
    if (!/^\d*$/.test(text))
      throw new Error(`The number for ${name} must be a whole number, or empty for no limit.`);
    return [name, text ? Number(text) : null];
  }

  dialog({
    title: "Today's fleet",
    action: "Save",
    body: [
      h(
        "table",
        { class: "plain" },
        h(
          "thead",
          {},
          h(
            "tr",
            {},
            ["Vehicle", "Holds", "In use", "Available"].map((heading) =>
              h("th", { scope: "col" }, heading),
            ),
          ),
        ),
        h("tbody", {}, fleet.map(row)),
      ),
      h(
        "p",
        { class: "hint" },
        "To take one driver's vehicle off the road, open that route and choose “Take vehicle out”.",
      ),
    ],
    async submit() {
      await desk.change(
        "edits",
        { kind: "fleet", counts: Object.fromEntries(fleet.map(countOf)) },
        revision,
      );
      toast("The fleet is saved.");
    },
  });
}
