// How the files were read, with what stands in the way first.
import { bullets, button, count } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { columnsView, questionsOf, unreadView } from "./columns.js";
import { faultsView } from "./faults.js";
import { filesView, setupView } from "./files.js";
import { unplaced } from "./pins.js";
import { questionsView } from "./questions.js";
import { clockView, daysView, isDayOpen, obstaclesView, summaryView } from "./summary.js";

export function reviewView(state, actions) {
  const { review } = state;
  return h("div", { class: "review" },
    topView(review, actions),
    h("div", { class: "stack review-news" },
      state.replaced.map((each) => replacedView(each, actions)),
      faultsView(review, actions),
      daysView(state, actions),
      clockView(review, actions),
      unreadView(review, actions),
      state.pins.view(),
      obstaclesView(state, actions),
    ),
    h("div", { class: "stack review-side" }, questionsView(state, actions), setupView(state, actions), filesView(state, actions), state.map.element),
    h("div", { class: "stack review-said" }, summaryView(state, actions), warningsView(review.warnings)),
    h("div", { class: "stack review-main" },
      review.tables.map((table) => columnsView(table, state, actions)),
      notesView(review.notes),
    ),
  );
}

const openQuestions = (review) =>
  questionsOf(review.tables).length + review.unanswered.length + isDayOpen(review) + (review.clock_doubts.length > 0);

/** A day that has no plan for every order can be opened even so, to plan what fits. */
export const canOpen = (review) => Boolean(review?.summary) && !openQuestions(review);

export function headline(review) {
  if (review.fault_count) return `${count(review.fault_count, "fault")} to mend`;
  const [questions, places] = [openQuestions(review), unplaced(review).length];
  const tasks = [questions && `${count(questions, "question")} to answer`, places && `${count(places, "address", "addresses")} to place`];
  if (!canOpen(review)) return tasks.filter(Boolean).join(", ");
  return review.obstacles.length ? "This day cannot be planned in full" : "Ready to plan";
}

function topView(review, { startOver, open }) {
  const isReady = canOpen(review);
  const isStopped = isReady && review.obstacles.length > 0;
  return h("header", { class: "review-top" },
    h("div", {}, h("h1", { tabindex: -1, "data-key": "headline" }, headline(review)), h("p", { class: "hint" }, subline(review))),
    h("div", { class: "row" },
      button({ label: "Start over", class: "quiet", key: "over", onclick: startOver }),
      h("button", { type: "button", class: ["button open", !isStopped && "primary"], "data-key": "open", "aria-disabled": !isReady, onclick: open },
        isStopped ? "Open it anyway" : "Open the day", icon("chevron"),
      ),
    ),
  );
}

function subline(review) {
  const { summary, warnings } = review;
  if (review.fault_count) return "Correct a choice here, or mend the file and drop it in again.";
  if (!canOpen(review)) return "Each is marked below. Your setup keeps the answers for the next day.";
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
