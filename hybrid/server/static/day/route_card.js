// One route in the list: its figures and, unfolded, its day row by row.
import { badge, button, count, sentence } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { keyOf } from "./carrying/places.js";

const ICONS = { break: "pause", leave: "reload", reload: "reload", end: "reload" };
const MARKS = { done: "check", delivered: "check", failed: "close", next: "truck" };

export function routeCard(desk, route, isOpen, toggle) {
  const { number, locked, faults } = route;
  const props = {
    class: [
      "route",
      desk.chosen.route === number && "chosen",
      locked && "locked",
      faults.length > 0 && "faulty",
    ],
    style: { "--route": route.colour },
    "data-route": number,
    "data-place": keyOf({ route: number }),
  };
  const lock = button({
    icon: locked ? "lock" : "unlock",
    title: `Lock route ${number}`,
    "aria-pressed": locked,
    class: "quiet lock",
    key: `lock ${number}`,
    off: Boolean(desk.solve),
    onclick: () => desk.edit({ kind: "lock", route: number, locked: !locked }),
  });
  return h(
    "section",
    props,
    h("header", {}, heading(route, isOpen, toggle), lock),
    faults.map((fault) => h("p", { class: "fault" }, icon("warning"), sentence(fault))),
    isOpen && [h("ol", { class: "bare" }, rows(desk, route)), actions(desk, route)],
  );
}

function heading(route, isOpen, onclick) {
  const isChanged = !route.is_out_of_service && ["changed", "new"].includes(route.change);
  const unbroken = (text) => text.replaceAll(" ", "\u00a0");
  const trips = route.rows.filter((row) => row.action === "leave").length;
  const facts = [
    count(route.store_count, "stop"),
    trips > 1 && unbroken(`${trips} trips`),
    route.km,
    unbroken(route.load),
    route.co2 && unbroken(`${route.co2} CO2`),
    ...Object.values(route.info),
  ];
  return h(
    "button",
    {
      class: "heading",
      type: "button",
      "aria-expanded": isOpen,
      "data-key": `route ${route.number}`,
      onclick,
    },
    h("span", { class: "visually-hidden" }, "Route"),
    badge(route),
    h(
      "span",
      { class: "name" },
      h("strong", { class: "clip" }, vehicleName(route.vehicle)),
      icon("chevron"),
      isChanged && h("span", { class: "pill" }, route.change),
      route.is_out_of_service && h("span", { class: "pill bad" }, "out of service"),
    ),
    h("span", { class: "amount", title: "Cost" }, route.cost),
    h(
      "span",
      { class: "hint" },
      facts.filter(Boolean).join(" · "),
    ),
    h(
      "span",
      { class: ["gauge", route.fill > 1.000001 && "over"], title: `Load ${route.load}` },
      h("i", { style: { width: `${Math.min(route.fill, 1) * 100}%` } }),
    ),
  );
}

/** A bare number would read as the route's. */
export const vehicleName = (name) => (/^\d+$/.test(name) ? `Type ${name}` : name);

function rows(desk, route) {
  const entry =
    desk.chosen.route === route.number && desk.chosen.stop ? desk.chosen.stop : route.stops[0];
  return route.rows.map((row, k) => {
    const item = row.action === "deliver" ? stopRow(desk, row, row.text === entry) : eventRow(row);
    const isStop = ["deliver", "reload"].includes(row.action);
    // A stop dropped on the upper half of a row goes before it, and on the lower half after it.
    Object.assign(item.dataset, { before: row.position, after: row.position + isStop });
    if (isStop || k === route.rows.length - 1)
      item.dataset.place = keyOf({ route: route.number, position: row.position });
    return item;
  });
}

function eventRow({ action, text, time, is_past }) {
  return h(
    "li",
    { class: ["event", is_past && "past"] },
    icon(ICONS[action]),
    h("span", { class: "clip" }, sentence(text)),
    h("time", {}, time),
  );
}

/** Only one stop of a list is reached by Tab; the arrow keys reach the others. */
export function stopRow(desk, row, isEntry) {
  const { text: id, amount, time, late, errands, is_faulty, is_past, progress, done, reason } = row;
  const isChosen = desk.chosen.stop === id;
  const remarks = [
    done &&
      h("span", { class: progress }, `${sentence(progress)} at ${done}${reason && `: ${reason}`}`),
    progress === "next" && h("span", {}, "Next stop"),
    late && h("span", { class: "late" }, `${late} late`),
    errands.map((errand) => h("span", {}, errand)),
  ]
    .flat()
    .filter(Boolean);
  const props = {
    class: ["stop", isChosen && "chosen", is_faulty && "faulty", is_past && "past", progress in MARKS && "fixed"],
    type: "button",
    tabindex: isEntry ? 0 : -1,
    "aria-describedby": "stop-keys",
    "data-stop": id,
    "data-key": `stop ${id}`,
    onclick: () => desk.choose({ stop: id }),
  };
  return h(
    "li",
    {},
    h(
      "button",
      props,
      h("span", { class: "grip" }, icon(MARKS[progress] ?? "grip")),
      progress === "done" && h("span", { class: "visually-hidden" }, "Done:"),
      h("span", { class: "clip" }, id),
      h("span", { class: "hint", title: "Demand" }, amount),
      time && h("time", {}, time),
      remarks.length > 0 && h("small", {}, remarks),
    ),
  );
}

function actions(desk, { number, may_reload, locked, is_out_of_service }) {
  return h(
    "footer",
    {},
    may_reload &&
      h(
        "p",
        { class: "new-trip hint", "data-place": keyOf({ route: number, new_trip: true }) },
        "Drop here for another trip",
      ),
    button({
      icon: "phone",
      label: "Driver's view",
      class: "small quiet",
      key: `driver ${number}`,
      href: `${desk.url}/routes/${number}?view=true`,
      target: "_blank",
      rel: "noopener",
    }),
    button({
      icon: "truck",
      label: "Take vehicle out",
      class: "small quiet",
      key: `out ${number}`,
      title: locked ? "Unlock the route first" : null,
      off: Boolean(desk.solve) || locked || is_out_of_service,
      onclick: () => desk.edit({ kind: "take_out", route: number }),
    }),
  );
}
