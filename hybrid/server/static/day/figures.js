// How the day stands, and its main figures. During a solve they move, and a chart shows how.
import { sentence } from "../lib/controls.js";
import { fill, h, svg } from "../lib/dom.js";

const [WIDTH, HEIGHT] = [150, 40];
const ACTIVITIES = {
  searching: "looking for a cheaper plan",
  "searching and bounding": "looking for a cheaper plan",
  bounding: "working out how much a better plan could save",
};
const STOP_HINT = " Stop when the plan is good enough.";

export function figures(desk) {
  const strip = h("section", { class: "figures-strip", "aria-label": "Summary" });
  desk.on("day solve busy", () => strip.classList.toggle("is-working", Boolean(desk.solve) || desk.pendingChanges > 0));
  desk.on("day solve", () => {
    const { day, solve } = desk;
    const { cost, bound, gap } = solve?.figures?.cost ? solve.figures : day;
    fill(
      strip,
      standing(desk),
      solve && progressChart(solve.history),
      h(
        "dl",
        {},
        figure("cost", "Cost", cost),
        !day.underway && [
          figure("bound", "Lower bound", bound, "No plan can cost less than this"),
          figure("gap", "Gap", gap, "The most that a better plan could save"),
        ],
        figure("routes", "Routes", day.has_plan ? day.route_count : null),
        figure(
          "orders",
          "Orders",
          day.has_plan && day.served < day.stores ? `${day.served} of ${day.stores}` : day.stores,
        ),
        figure("km", "Distance", day.has_plan ? day.km : null),
        day.co2 && figure("co2", "CO2", day.has_plan ? day.co2 : null),
      ),
    );
  });
  return strip;
}

function standing({ day, solve, outage }) {
  const count = day.trouble.length + day.broken.length + day.warnings.length;
  const hasChanges = !solve && Boolean(day.changes.summary);
  const onclick = () => document.querySelector(".notices").scrollIntoView({ behavior: "smooth" });
  let status = day.status;
  if (solve)
    status = {
      label: `Planning · ${solve.seconds} s`,
      sentence: `${sentence(ACTIVITIES[solve.activity] ?? solve.activity)}.${solve.figures?.cost ? STOP_HINT : ""}`,
    };
  if (outage)
    status = {
      label: outage.status ? "Not available" : "No connection",
      tone: "bad",
      sentence: outage.message,
    };
  return h(
    "div",
    { class: "standing" },
    h("span", { id: "standing", class: ["pill", status.tone] }, status.label),
    h("p", { class: "hint" }, status.sentence),
    // On a phone the notices are under the map.
    (count > 0 || hasChanges) &&
      h(
        "button",
        { class: ["pill to-notices", count > 0 && "warn"], type: "button", onclick },
        count > 0 ? "See notices" : "See what changed",
      ),
  );
}

function figure(name, label, value, title) {
  return h(
    "div",
    { title },
    h("dt", {}, label),
    h("dd", { id: `figure-${name}`, class: value === null && "none" }, value ?? "–"),
  );
}

/** The cost falls and the bound rises. Each point of the history is [seconds, cost, bound]. */
function progressChart(history) {
  const values = history.flatMap((point) => point.slice(1)).filter(Boolean);
  const [low, high, end] = [Math.min(...values), Math.max(...values), history.at(-1)?.[0] || 1];
  const y = (value) => 2 + ((high - value) / (high - low || 1)) * (HEIGHT - 4);
  const line = (column, kind) => {
    const points = history.filter((point) => point[column]);
    const steps = points.map((point, k) => {
      const x = (point[0] / end) * WIDTH;
      return k ? `H${x}V${y(point[column])}` : `M${x} ${y(point[column])}`;
    });
    return points.length > 0 && svg("path", { class: kind, d: `${steps.join("")}H${WIDTH}` });
  };
  const props = {
    class: "progress",
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    role: "img",
    "aria-label": "The cost and the bound so far",
  };
  return svg("svg", props, line(1, "falling"), line(2, "rising"));
}
