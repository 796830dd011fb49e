// A form for what the tables lack. A question stays once it has an answer, so that it can be changed.
import { field, h } from "../lib/dom.js";

const PAUSE_MS = 700;
const QUESTIONS = {
  depot: { asked: ["depot"], label: "Depot", hint: "Its latitude and longitude, or the id of its row.", example: "50.776, 6.084" },
  demand: { asked: ["demand"], label: "Amount of each order", hint: "1 counts the stops.", example: "1" },
  capacity: { asked: ["capacity", "vehicles"], label: "Capacity of a vehicle", hint: "In the unit of the orders." },
  count: { asked: ["vehicles"], label: "Number of vehicles", example: "No limit", isOptional: true },
  speed: { asked: ["speed"], label: "Average speed, km/h" },
  cost_per_km: { asked: ["costs"], label: "Cost per km", isOptional: true },
  cost_per_hour: { asked: ["costs"], label: "Cost per hour driven", isOptional: true },
  hire_cost: { asked: ["costs"], label: "Cost of using a vehicle", isOptional: true },
};

let pause;

export function questionsView(state, actions) {
  const { choices: { answers }, review } = state;
  const answered = Object.keys(answers).flatMap((name) => QUESTIONS[name].asked.slice(0, 1));
  const names = Object.keys(QUESTIONS).filter((name) =>
    name in answers || QUESTIONS[name].asked.some((gap) => review.missing.includes(gap) || (gap === "costs" && answered.includes(gap))));
  if (!names.length) return null;
  const apply = () => {
    clearTimeout(pause);
    if (state.files.size) actions.choose(() => {});
  };
  const type = (name, text) => {
    state.choices.answers[name] = text;
    clearTimeout(pause);
    pause = setTimeout(apply, PAUSE_MS);
  };
  return h("section", { class: "card stack questions", onkeydown: (event) => event.key === "Enter" && apply() },
    h("h2", {}, "Missing details"),
    review.missing.includes("vehicles") && h("p", { class: "hint" }, "No file lists your vehicles. Add one, or describe them here."),
    names.map((name) => questionView(name, answers[name], type)),
  );
}

function questionView(name, answer, type) {
  const { label, hint, example, isOptional } = QUESTIONS[name];
  const input = h("input", {
    type: "text", inputmode: name !== "depot" && "decimal", autocomplete: "off", "data-key": `answer ${name}`,
    value: answer, placeholder: example, "aria-required": !isOptional, class: !isOptional && !answer && "is-needed",
    oninput: () => type(name, input.value),
  });
  return field([label, isOptional && h("span", { class: "hint" }, " optional")], input, hint);
}
