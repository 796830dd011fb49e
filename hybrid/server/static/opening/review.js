// How the files were read, with what stands in the way first.
import { bullets, button, count } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { columnsView } from "./columns.js";
import { faultsView } from "./faults.js";
import { filesView } from "./files.js";
import { questionsView } from "./questions.js";

export function reviewView(state, actions) {
  const { review } = state;
  return h("div", { class: "review" },
    topView(review, actions),
    h("div", { class: "stack review-news" },
      review.is_recalled && h("p", { class: "notice" }, "These headings are known from an earlier day, so the choices that you made then are used again."),
      state.replaced.map((each) => replacedView(each, actions)),
      faultsView(review, actions),
      warningsView(review.warnings),
    ),
    h("div", { class: "stack review-side" }, questionsView(state, actions), filesView(state, actions), state.map.element),
    h("div", { class: "stack review-main" },
      review.tables.map((table) => columnsView(table, state, actions)),
      notesView(review.notes),
    ),
  );
}

export function headline({ summary, fault_count: faults }) {
  if (summary) return "Ready to plan";
  return faults ? `${count(faults, "fault")} to mend` : "A few details are missing";
}

function topView(review, { startOver, open }) {
  const isReady = Boolean(review.summary);
  return h("header", { class: "review-top" },
    h("div", {}, h("h1", { tabindex: -1, "data-key": "headline" }, headline(review)), h("p", { class: "hint" }, subline(review))),
    h("div", { class: "row" },
      h("button", { type: "button", class: "button quiet", "data-key": "over", onclick: startOver }, "Start over"),
      h("button", { type: "button", class: "button primary", "data-key": "open", "aria-disabled": !isReady, onclick: open }, "Open the day", icon("chevron")),
    ),
  );
}

function subline({ summary, fault_count: faults, warnings }) {
  if (!summary) return faults ? "Correct a choice here, or mend the file and drop it in again." : "Fill them in below, or add a file that has them.";
  const fleet = summary.vehicles === null ? "vehicles without limit" : count(summary.vehicles, "vehicle");
  const parts = [count(summary.stores, "stop"), fleet, count(summary.depots, "depot")];
  return [...parts, ...(warnings.length ? [count(warnings.length, "warning")] : [])].join(" · ");
}

function replacedView(replaced, { keepBoth }) {
  return h("p", { class: "notice row replaced" }, `${replaced.by} replaces ${replaced.name}, and your choices stay.`,
    button({ label: "Keep both", class: "small", key: "pick", onclick: () => keepBoth(replaced) }),
  );
}

function warningsView(warnings) {
  return warnings.length > 0 && h("section", { class: "notice warn warnings" },
    h("h2", {}, "Check before you plan"),
    bullets(warnings),
  );
}

function notesView(notes) {
  return notes.length > 0 && h("details", { class: "card notes" },
    h("summary", {}, "More on how the files were read"),
    bullets(notes),
  );
}
