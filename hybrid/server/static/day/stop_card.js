// The chosen stop: its order, its times, and what can be done with it.
import { badge, button, sentence } from "../lib/controls.js";
import { byKey, h, refill } from "../lib/dom.js";
import { suggestMoves } from "./dialogs/move.js";
import { askForProgress } from "./dialogs/progress.js";

export function stopCard(desk) {
  const card = h("section", { id: "stop-card", "aria-label": "The chosen stop", hidden: true });
  desk.on("day choice", () => {
    const { stop } = desk.chosen;
    const hadFocus = card.contains(document.activeElement);
    card.hidden = !stop;
    if (stop) refill(card, contents(desk, stop));
    else if (hadFocus)
      (byKey(document, `stop ${card.dataset.id}`) ?? byKey(document, "undo")).focus({
        preventScroll: true,
      });
    card.dataset.id = stop;
  });
  return card;
}

/** The card must not hide its own stop, which could then not be dragged. */
export function uncoverStop({ chosen: { stop } }, map, card) {
  if (!stop) return;
  if (map.hiddenBy(card, stop)) card.classList.toggle("at-right");
  const depth = map.hiddenBy(card, stop);
  if (getComputedStyle(card).position === "fixed") scrollBy(0, depth);
  else if (depth) map.map.panBy([0, depth], { animate: false });
}

function contents(desk, stop) {
  const route = desk.routeOf(stop);
  const row = desk.rowOf(stop) ?? {};
  const planned = [
    ["Service starts", row.time],
    ["Late by", row.late],
    ["Quality", row.quality],
  ];
  const place = desk.ground.places.get(stop);
  const facts = [...planned, ...place.facts, ...Object.entries(place.info)].filter(
    ([, text]) => text,
  );
  return [
    h(
      "header",
      {},
      route && badge(route),
      h("h2", {}, stop),
      button({
        icon: "close",
        title: "Close",
        class: "quiet",
        key: "close stop",
        onclick: () => desk.choose({}),
      }),
    ),
    h(
      "dl",
      {},
      facts.map(([name, text]) => h("div", {}, h("dt", {}, sentence(name)), h("dd", {}, text))),
    ),
    !desk.solve && !desk.canMove(stop) && h("p", { class: "hint" }, desk.whyFixed(stop)),
    row.progress === "aboard" && h("p", { class: "hint" }, "It is aboard, and stays on this trip."),
    h(
      "footer",
      { class: "row" },
      button({
        label: "Move to…",
        class: "small",
        key: "move stop",
        off: !desk.canMove(stop),
        onclick: () => suggestMoves(desk, stop),
      }),
      route &&
        desk.day.underway &&
        button({
          label: "Progress…",
          class: "small",
          key: "progress",
          onclick: () => askForProgress(desk, stop),
        }),
      route &&
        !row.progress &&
        button({
          label: "Take off route",
          class: "small",
          key: "lift stop",
          off: !desk.canMove(stop),
          onclick: () => desk.edit({ kind: "move", stop }),
        }),
      button({
        label: "Cancel order",
        class: "small danger",
        key: "cancel stop",
        off: Boolean(desk.solve) || row.is_past,
        onclick: () => desk.edit({ kind: "cancel", stop }),
      }),
    ),
  ];
}
