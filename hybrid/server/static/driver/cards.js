// The route's run sheet, as the report draws it, with the buttons of each stop added.
import { fill, h } from "../lib/dom.js";

const REASONS = ["Closed", "Nobody there", "Refused", "Goods damaged", "No access", "Out of time"];
const OUTCOMES = { delivered: "Delivered", failed: "Failed" };
const DOUBLE_TAP_MS = 600;

let lastTap = {};

export const outcomeText = ({ outcome, reason }) =>
  [OUTCOMES[outcome] ?? "Taken back", reason].filter(Boolean).join(": ");

/** Only what has changed is drawn anew, since a button that is replaced loses a tap. */
export function drawCards(place, connection) {
  const sheet = connection.view?.sheet ?? "";
  if (place.sheet !== sheet) {
    const wasOpen = place.querySelector("details")?.open;
    place.innerHTML = place.sheet = sheet;
    if (wasOpen) place.querySelector("details")?.setAttribute("open", "");
  }
  const cards = place.querySelectorAll("tbody.stop");
  const stops = connection.stops;
  const next = stops.find((stop) => !stop.outcome);
  stops.forEach((stop, k) => {
    const card = cards[k];
    const isNew = stop.is_new && connection.seen < connection.view.version;
    const classes = { next: stop === next, new: isNew, past: Boolean(stop.outcome) };
    for (const [name, isOn] of Object.entries(classes)) card.classList.toggle(name, isOn);
    if (card.shown === JSON.stringify(stop)) return;
    card.shown = JSON.stringify(stop);
    const cell = card.querySelector(".taps") ?? card.insertRow().insertCell();
    fill(cell, controls(stop, connection)).className = `taps ${stop.outcome ?? ""}`;
  });
}

function controls(stop, connection) {
  const { id, outcome, time, isUnsent } = stop;
  const tapButton = (label, kind, act) => {
    const props = { type: "button", class: kind, "aria-label": `${label}: ${id}` };
    return h("button", { ...props, onclick: (event) => isEcho(event) || act() }, label);
  };
  if (!outcome)
    return [
      tapButton("Delivered", "deliver", () => connection.tap(id, "delivered")),
      tapButton("Failed", "fail", () => askForReason(id, connection)),
    ];
  return [
    h("p", {}, outcomeText(stop), h("small", {}, isUnsent ? "not sent yet" : `at ${time}`)),
    tapButton("Take back", "", () => connection.tap(id, null)),
  ];
}

/** The second of a double tap would land on whatever has taken the first button's place. */
function isEcho({ timeStamp, clientX, clientY, detail }) {
  const isNear = Math.hypot(clientX - lastTap.clientX, clientY - lastTap.clientY) < 30;
  if (detail && isNear && timeStamp - lastTap.timeStamp < DOUBLE_TAP_MS) return true;
  lastTap = { timeStamp, clientX, clientY };
  return false;
}

function askForReason(id, connection) {
  const { version } = connection.view;
  const report = (reason) => {
    connection.tap(id, "failed", reason, version);
    box.close();
  };
  const choice = (reason) =>
    h("button", { type: "button", onclick: (event) => isEcho(event) || report(reason) }, reason);
  const other = h("input", { maxlength: 200, required: true, pattern: ".*\\S.*" });
  const onsubmit = (event) => {
    event.preventDefault();
    report(other.value.trim());
  };
  const box = h(
    "dialog",
    { "aria-labelledby": "why", onclose: () => box.remove() },
    h("h2", { id: "why" }, `Why did ${id} fail?`),
    h("div", { class: "reasons" }, REASONS.map(choice)),
    h("form", { onsubmit }, h("label", {}, "Another reason", other), h("button", {}, "Send")),
    h("button", { type: "button", onclick: () => box.close() }, "Cancel"),
  );
  document.body.append(box);
  box.showModal();
}
