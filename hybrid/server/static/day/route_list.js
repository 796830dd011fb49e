// The list of routes, with the orders that are on none, the spare vehicles and the cancelled orders.
// An element with `data-place` is somewhere to drop a stop; see carrying/places.js.
import { button } from "../lib/controls.js";
import { h, refill } from "../lib/dom.js";
import { keyOf } from "./carrying/places.js";
import { routeCard, stopRow, vehicleName } from "./route_card.js";

const ALL_OPEN_UP_TO = 40; // orders

export function routeList(desk) {
  const list = h("div", { id: "route-list" });
  const unfolded = new Map();
  const isOpen = (number) => unfolded.get(number) ?? desk.day.stores <= ALL_OPEN_UP_TO;

  function toggle(number) {
    // The first click on an open route only picks it out on the map.
    const closes = isOpen(number) && desk.chosen.route === number;
    unfolded.set(number, !closes);
    desk.choose({ route: closes ? null : number });
  }

  function draw() {
    const { routes, has_plan, unplanned } = desk.day;
    const waiting = unplannedOrders(desk);
    const scrolled = list.querySelector("#unplanned ol")?.scrollTop ?? 0;
    refill(
      list,
      unplanned.length > 0 && waiting,
      routes.map((route) =>
        routeCard(desk, route, isOpen(route.number), () => toggle(route.number)),
      ),
      has_plan && spareVehicles(desk),
      !unplanned.length && waiting,
      cancelledOrders(desk),
    );
    waiting.querySelector("ol")?.scrollTo(0, scrolled);
  }

  function reveal(number) {
    if (number && !isOpen(number)) unfolded.set(number, true);
  }

  desk.on("day", () => {
    if (desk.chosen.stop) reveal(desk.chosen.route);
    draw();
  });
  desk.on("choice", () => {
    reveal(desk.chosen.route);
    draw();
    // On a phone the list is under the map, which must stay in view.
    const isBeside = getComputedStyle(list.parentElement).overflowY === "auto";
    if (isBeside)
      (
        list.querySelector(".stop.chosen") ?? list.querySelector(".route.chosen > header")
      )?.scrollIntoView({ block: "nearest" });
  });
  desk.on("aim", ({ detail: { stop, place, byKeys } }) => {
    if (byKeys && place?.route && !isOpen(place.route)) {
      reveal(place.route);
      draw();
    }
    for (const each of list.querySelectorAll(".aimed, .carried"))
      each.classList.remove("aimed", "carried");
    if (stop) list.querySelector(`[data-stop="${CSS.escape(stop)}"]`)?.classList.add("carried");
    if (place)
      list.querySelector(`[data-place="${CSS.escape(keyOf(place))}"]`)?.classList.add("aimed");
  });
  return list;
}

function unplannedOrders(desk) {
  const { unplanned, has_plan } = desk.day;
  const row = ({ id, amount, reason, is_optional }, k) =>
    stopRow(
      desk,
      { text: id, amount, errands: [reason ?? (is_optional && "optional")].filter(Boolean) },
      k === 0,
    );
  const isUrgent = has_plan && unplanned.some((order) => !order.is_optional);
  return h(
    "section",
    { id: "unplanned", class: ["group", isUrgent && "urgent"], "data-place": keyOf({}) },
    h(
      "h2",
      {},
      has_plan ? "On no route" : "Orders",
      h("span", { class: "hint" }, unplanned.length),
    ),
    unplanned.length
      ? h("ol", { class: "bare" }, unplanned.map(row))
      : h("p", { class: "hint" }, "Drop a stop here to take it off its route."),
  );
}

function spareVehicles(desk) {
  const spare = desk.spareVehicles();
  const row = ({ name, capacity, count, used }) =>
    h(
      "li",
      { class: "line", "data-place": keyOf({ vehicle: name }) },
      h("span", { class: "clip" }, vehicleName(name)),
      h(
        "span",
        { class: "hint" },
        `holds ${capacity} · ${count === null ? "as many as needed" : `${count - used} left`}`,
      ),
    );
  return (
    spare.length > 0 &&
    h(
      "section",
      { id: "spare", class: "group" },
      h("h2", {}, "Spare vehicles"),
      h("ul", { class: "bare" }, spare.map(row)),
    )
  );
}

function cancelledOrders(desk) {
  const row = (stop) =>
    h(
      "li",
      { class: "line" },
      h("s", { class: "clip" }, stop),
      button({
        label: "Restore",
        "aria-label": `Restore ${stop}`,
        class: "small quiet",
        off: Boolean(desk.solve),
        onclick: () => desk.edit({ kind: "restore", stop }),
      }),
    );
  const { cancelled } = desk.day;
  return (
    cancelled.length > 0 &&
    h(
      "section",
      { id: "cancelled", class: "group" },
      h("h2", {}, "Cancelled"),
      h("ul", { class: "bare" }, cancelled.map(row)),
    )
  );
}
