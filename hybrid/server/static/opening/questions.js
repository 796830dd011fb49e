// A form for what the tables lack. Answers count once typing pauses, and the setup keeps them.
import { choice } from "../lib/controls.js";
import { field, h } from "../lib/dom.js";

const QUESTIONS = {
  depot: { hint: "Its address, its latitude and longitude, or the id of its row.", example: "e.g. 50.776, 6.084", isText: true },
  opens: { hint: "No vehicle leaves earlier.", example: "e.g. 6:00", isOptional: true, isText: true },
  demand: { hint: "If no column has it. 1 counts the stops." },
  capacity: { hint: "In the unit of the orders." },
  count: { example: "No limit", isOptional: true },
  speed: {},
  cost_per_km: { isOptional: true },
  cost_per_hour: { isOptional: true },
  hire_cost: { isOptional: true },
  service: { hint: "No column says how long that takes.", example: "e.g. 10" },
  max_trips: { example: "1", isOptional: true },
  reload_time: { hint: "At the depot, between two trips." },
  margin: { hint: "Kept in hand before each window closes and each shift ends.", example: "0", isOptional: true },
};

export function questionsView(state, actions) {
  const { choices, review } = state;
  if (!review.questions.length) return null;
  const answer = (name) => choices.answers[name] ?? review.answers[name];
  const isShown = (name) => name !== "reload_time" || !["", "1"].includes(review.answers.max_trips);
  const view = (name) => name === "departure_step"
    ? departureView(review.question_labels[name], answer(name), actions)
    : questionView(name, state, answer(name), actions);
  return h("section", { class: "card stack questions", onkeydown: (event) => event.key === "Enter" && actions.choose(() => {}) },
    h("h2", {}, "Details"),
    review.questions.filter(isShown).map((name) => [
      name === "capacity" && review.has_typed_fleet && h("p", { class: "hint" }, "No file lists your vehicles. Add one, or describe them here."),
      view(name),
    ]),
  );
}

function questionView(name, state, answer, { type }) {
  const { review } = state;
  const waits = name === "depot" && review.has_geocoder; // a geocoder must not be asked as one types
  const { hint, example, isOptional, isText } = QUESTIONS[name];
  const input = h("input", {
    type: "text", inputmode: !isText && "decimal", autocomplete: "off", "data-key": `answer ${name}`,
    value: answer, placeholder: example, "aria-required": !isOptional, class: review.unanswered.includes(name) && "is-needed",
    oninput: () => (waits ? (state.halfTyped = input.value) : type((choices) => (choices.answers[name] = input.value))),
  });
  if (waits) {
    const finish = () => {
      if (state.halfTyped === undefined) return;
      type((choices) => (choices.answers[name] = input.value));
      delete state.halfTyped;
    };
    input.value = state.halfTyped ?? answer;
    input.addEventListener("keydown", ({ key }) => key === "Enter" && finish());
    // A field also loses the focus when it is drawn anew, and is gone by the time this runs.
    input.addEventListener("blur", () => queueMicrotask(() => input.isConnected && finish()));
  }
  return field([review.question_labels[name], isOptional && h("span", { class: "hint" }, " optional")], input, hint);
}

function departureView(label, step, { choose }) {
  const onchange = (event) => choose((choices) => (choices.answers.departure_step = event.target.checked ? "0" : ""));
  const box = { type: "checkbox", checked: step !== "", "data-key": "answer departure_step", onchange };
  return choice(box, label, "Otherwise each leaves as early as it can, and waits at its first stop.");
}
