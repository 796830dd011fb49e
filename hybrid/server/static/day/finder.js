// Finds an order by its name or its notes, on days with too many to look through.
import { byKey, h } from "../lib/dom.js";
import { toast } from "../lib/toast.js";

const NEEDED_FROM = 20; // orders

export function finder(desk) {
  const input = h("input", {
    type: "search",
    placeholder: "Find an order",
    "aria-label": "Find an order",
    autocomplete: "off",
  });

  /** Enter goes to the next match each time. A name that is exactly the text comes first. */
  function onsubmit(event) {
    event.preventDefault();
    const text = input.value.trim().toLowerCase();
    const orders = desk.orders();
    const exact = orders.filter(({ id }) => id.toLowerCase() === text);
    const partly = orders.filter(({ id, info }) =>
      [id, ...Object.values(info)].some((each) => each.toLowerCase().includes(text)),
    );
    const ids = [...new Set([...exact, ...partly].map(({ id }) => id))];
    if (!ids.length) return toast(`No order has “${input.value}” in its name or notes.`);
    const at = (ids.indexOf(desk.chosen.stop) + 1) % ids.length;
    desk.choose({ stop: ids[at] });
    if (ids.length > 1)
      toast(`${ids[at]}: match ${at + 1} of ${ids.length}. Enter finds the next; ↓ goes to it.`);
    else goToChosen();
  }

  const goToChosen = () => byKey(document, `stop ${desk.chosen.stop}`)?.focus();
  input.addEventListener("keydown", ({ key }) => key === "ArrowDown" && setTimeout(goToChosen));
  const form = h("form", { class: "finder", role: "search", onsubmit }, input);
  desk.on("day", () => (form.hidden = desk.day.stores < NEEDED_FROM));
  return form;
}
