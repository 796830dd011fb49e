// A form for what the tables lack. Answers count once typing pauses.
import { field, h } from "../lib/dom.js";

const PAUSE_MS = 700;
const QUESTIONS = {
  depot: { hint: "Its latitude and longitude, or the id of its row.", example: "e.g. 50.776, 6.084", isText: true },
  opens: { hint: "Otherwise they leave at midnight.", example: "e.g. 6:00", isOptional: true, isText: true },
  demand: { hint: "1 counts the stops." },
  capacity: { hint: "In the unit of the orders." },
  count: { example: "No limit", isOptional: true },
  speed: {},
  cost_per_km: { isOptional: true },
  cost_per_hour: { isOptional: true },
  hire_cost: { isOptional: true },
};

export function questionsView(state, actions) {
  const { choices: { answers }, review } = state;
  if (!review.questions.length) return null;
  const apply = () => state.files.size && actions.choose(() => {});
  const type = (name, text) => {
    state.choices.answers[name] = text;
    clearTimeout(state.pause);
    state.pause = setTimeout(apply, PAUSE_MS);
  };
  return h("section", { class: "card stack questions", onkeydown: (event) => event.key === "Enter" && apply() },
    h("h2", {}, "Missing details"),
    review.questions.includes("count") && h("p", { class: "hint" }, "No file lists your vehicles. Add one, or describe them here."),
    review.questions.map((name) => questionView(name, review.question_labels[name], answers[name], type)),
  );
}

function questionView(name, label, answer, type) {
  const { hint, example, isOptional, isText } = QUESTIONS[name];
  const input = h("input", {
    type: "text", inputmode: !isText && "decimal", autocomplete: "off", "data-key": `answer ${name}`,
    value: answer, placeholder: example, "aria-required": !isOptional, class: !isOptional && !answer && "is-needed",
    oninput: () => type(name, input.value),
  });
  return field([label, isOptional && h("span", { class: "hint" }, " optional")], input, hint);
}
