// The server's price of a move, in words.
import { count, sentence } from "../../lib/controls.js";
import { h } from "../../lib/dom.js";

const MOST_FAULTS = 3;

function changeText({ change, cost }) {
  if (change === null) return `cost ${cost}`;
  return Math.abs(change) < 0.005
    ? "same cost"
    : `${change < 0 ? "−" : "+"}${Math.abs(change).toFixed(2)}`;
}

function verdict({ broken, lessened, mends, still_broken, position }) {
  if (broken.length > MOST_FAULTS)
    return [...broken.slice(0, MOST_FAULTS), `and ${broken.length - MOST_FAULTS} more`].map(
      sentence,
    );
  if (broken.length) return broken.map(sentence);
  if (position === null) return ["The order is not delivered"];
  if (lessened.length) return [`Better, but not mended: ${lessened[0]}`];
  if (still_broken) return [`Breaks no further rule; ${count(still_broken, "rule")} still broken`];
  return [mends ? "Mends every broken rule" : "Keeps every rule"];
}

export function quoteView(quote) {
  if (quote.refusal)
    return h("span", { class: "quote bad" }, h("small", {}, sentence(quote.refusal)));
  if (quote.same)
    return h(
      "span",
      { class: "quote" },
      h("span", {}, quote.where),
      h("small", {}, "It is here now"),
    );
  const tone = quote.broken.length
    ? "bad"
    : quote.position === null || quote.still_broken || quote.lessened.length
      ? "warn"
      : "good";
  return h(
    "span",
    { class: ["quote", tone] },
    h("span", {}, quote.where),
    h("strong", {}, changeText(quote)),
    verdict(quote).map((line) => h("small", {}, line)),
  );
}

export function quoteText(quote) {
  if (quote.refusal) return sentence(quote.refusal);
  return quote.same
    ? `${quote.where}. It is here now.`
    : `${quote.where}: ${changeText(quote)}. ${verdict(quote).join(". ")}.`;
}
