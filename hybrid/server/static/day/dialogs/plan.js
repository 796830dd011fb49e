// How to plan: with few changes or for the least cost, and for how long.
import { get } from "../../lib/api.js";
import { choice, count } from "../../lib/controls.js";
import { dialog } from "../../lib/dialog.js";
import { field, h } from "../../lib/dom.js";
import { toastError } from "../../lib/toast.js";

const LIMITS = [10, 30, 60, 300, 900]; // seconds
const USUAL_LIMIT = 60;

const usualDrivers = (desk) => get(`${desk.url}/usual-drivers`).catch(() => null);

/** The first plan needs no question, unless it could keep to the usual drivers. */
export async function planTheDay(desk) {
  if (await usualDrivers(desk)) return askHowToPlan(desk);
  return desk.plan({}).catch(toastError);
}

export async function askHowToPlan(desk, allowUnserved = desk.day.leaves_out) {
  const drivers = await usualDrivers(desk);
  const usual = await get(`${desk.url}/solve`).catch(toastError);
  if (!usual || document.querySelector("dialog[open]")) return;
  const { has_plan, routes, underway } = desk.day;
  const locked = routes.filter((route) => route.locked).map((route) => route.number);
  const moveCost = h("input", {
    name: "move_cost",
    type: "number",
    min: 0,
    step: "any",
    value: usual.move_cost,
  });
  const asksAim = has_plan || Boolean(drivers);
  const choose = ({ target: { value } }) => {
    moveCost.disabled = value === "cheap";
    moveCost.value = (value === "drivers" ? drivers : usual).move_cost;
  };
  if (drivers && !has_plan) moveCost.value = drivers.move_cost;
  dialog({
    title: has_plan ? "Plan again" : "Plan the day",
    action: "Plan",
    body: [
      underway && h("p", {}, `From ${underway.clock} on. What is done or aboard stays with its vehicle.`),
      asksAim && [
        has_plan && choice(
          { type: "radio", name: "aim", value: "few", checked: true, onchange: choose },
          "With few changes",
          "Fits in new orders and mends broken rules. Other stops keep their route unless a move pays well.",
        ),
        drivers && choice(
          { type: "radio", name: "aim", value: "drivers", checked: !has_plan, onchange: choose },
          "With the usual drivers",
          `${count(drivers.shops, "stop")} can have the driver they know, unless a move to another pays well.`,
        ),
        choice(
          { type: "radio", name: "aim", value: "cheap", onchange: choose },
          "For the least cost",
          "Any stop may change its route.",
        ),
        has_plan && h(
          "p",
          { class: "hint" },
          locked.length
            ? `Locked, and so kept as they are: route ${locked.join(", ")}.`
            : "To keep a route exactly as it is, lock it first.",
        ),
      ],
      h(
        "div",
        { class: "fields" },
        asksAim && field("A move must save", moveCost),
        field("Plan for at most", timeLimits(usual.max_time)),
      ),
      choice(
        {
          type: "checkbox",
          name: "allow_unserved",
          checked: allowUnserved || Boolean(underway),
          disabled: Boolean(underway), // a day under way always does
        },
        "Leave out orders that do not fit",
        "As many as possible are served, and the rest are listed.",
      ),
    ],
    submit: (form) =>
      desk.plan({
        time_limit: Number(form.time_limit),
        move_cost: moveCostOf(form),
        usual_drivers: form.aim === "drivers",
        allow_unserved: "allow_unserved" in form,
      }),
  });
}

function moveCostOf({ aim, move_cost: text }) {
  if (!aim || aim === "cheap") return 0;
  if (!text || Number(text) < 0) throw new Error("“A move must save” needs a number, 0 or more.");
  return Number(text);
}

function timeLimits(most) {
  const limits = [...new Set(LIMITS.map((seconds) => Math.min(seconds, most)))];
  const option = (value) =>
    h(
      "option",
      { value, selected: value === Math.min(USUAL_LIMIT, most) },
      value % 60 ? `${value} s` : `${value / 60} min`,
    );
  return h("select", { name: "time_limit" }, limits.map(option));
}
