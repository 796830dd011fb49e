// The best places for a stop, to choose from without dragging.
import { get } from "../../lib/api.js";
import { dialog } from "../../lib/dialog.js";
import { byKey, fill, h } from "../../lib/dom.js";
import { quoteView } from "../carrying/quote.js";

export async function suggestMoves(desk, stop) {
  const { revision } = desk.day;
  const list = h(
    "div",
    { class: "suggestions", "aria-live": "polite" },
    h("p", { class: "hint" }, "Pricing the nearest routes…"),
  );
  const element = dialog({ title: `Move ${stop}`, body: list });

  async function move(quote) {
    element.close();
    await desk.edit(quote.move, revision);
    byKey(document, "move stop")?.focus();
  }

  try {
    const quotes = await get(`${desk.url}/suggestions?${new URLSearchParams({ stop })}`);
    const options = quotes.map((quote) =>
      h("button", { type: "button", onclick: () => move(quote) }, quoteView(quote)),
    );
    fill(
      list,
      options.length ? options : h("p", {}, "No other place is open to it, and no spare vehicle."),
    );
    options[0]?.focus();
  } catch (error) {
    fill(list, h("p", { class: "notice bad" }, error.message));
  }
}
