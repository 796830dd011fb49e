// Draws the routes, the stops and the move that is being weighed.
// Leaflet takes a string as markup, so it is only ever given elements.
import * as L from "/leaflet/leaflet-src.esm.js";
import { badge } from "../../lib/controls.js";
import { h } from "../../lib/dom.js";
import { labelled, signposts } from "./signs.js";

const ROOM = 3500; // square pixels for each order; with less, dots and lines are finer

export class Drawing {
  /** Each with its `route`, its `line`, and the `position` that a stop takes in it. */
  legs = [];
  signs = [];

  constructor(desk, map, roads) {
    Object.assign(this, { desk, map, roads });
    [this.routes, this.marks, this.aim] = [0, 1, 2].map(() => L.layerGroup().addTo(map));
    desk.on("day choice legs", () => this.#draw());
    desk.on("aim", ({ detail }) => this.#drawAim(detail));
    map.on("moveend", () => this.#drawMarks());
  }

  #point = (id) => this.desk.ground.places.get(id).point;
  #isCrowded = () => this.map.getSize().x * this.map.getSize().y < ROOM * this.desk.day.stores;
  #isDepot = (id) => this.desk.ground.places.get(id).is_depot;
  #isFaint = (route) => this.desk.chosen.route !== null && this.desk.chosen.route !== route?.number;

  #draw() {
    const { day, chosen } = this.desk;
    this.legs = day.routes.flatMap(({ number, path, vehicle }) =>
      path.slice(1).map((to, position) => {
        const ends = [path[position], to];
        return {
          route: number,
          position,
          ends,
          isDepotLeg: ends.some(this.#isDepot),
          line: this.roads.line(...ends, vehicle) ?? ends.map(this.#point),
        };
      }),
    );
    this.routes.clearLayers();
    const routes = day.routes.toSorted(
      (a, b) => (a.number === chosen.route) - (b.number === chosen.route),
    );
    routes.forEach((route) => this.#drawLines(route));
    this.desk.orders().forEach(({ id }) => this.#drawStop(id, this.desk.routeOf(id)));
    this.#drawMarks();
  }

  /** The legs to and from the depot are paler, or they would hide the rest. */
  #drawLines(route) {
    const isChosen = route.number === this.desk.chosen.route;
    const weight = isChosen ? 4 : this.#isCrowded() ? 1.75 : 2.5;
    for (const isDepotLeg of [true, false]) {
      const lines = this.legs
        .filter((leg) => leg.route === route.number && leg.isDepotLeg === isDepotLeg)
        .map((leg) => leg.line);
      const pale = isChosen ? 0.7 : Math.max(0.14, Math.min(0.55, 3 / this.desk.day.routes.length));
      const opacity = (isDepotLeg ? pale : 0.95) * (this.#isFaint(route) ? 0.35 : 1);
      L.polyline(lines, {
        color: route.colour,
        weight: isDepotLeg ? weight * 0.7 : weight,
        opacity,
        interactive: false,
      }).addTo(this.routes);
    }
  }

  #drawStop(id, route) {
    const { day, chosen } = this.desk;
    const isFaulty = route?.rows.some((row) => row.text === id && row.is_faulty);
    const kind =
      id === chosen.stop
        ? "chosen"
        : isFaulty
          ? "faulty"
          : !route && day.has_plan
            ? "unplanned"
            : "plain";
    const radius = (this.#isCrowded() ? 4 : 5.5) + (kind === "plain" ? 0 : 2);
    const fillOpacity = route && this.#isFaint(route) ? 0.45 : 1;
    const dot = L.circleMarker(this.#point(id), {
      radius,
      className: `dot ${kind}${this.desk.rowOf(id)?.is_past ? " past" : ""}`,
      fillColor: route?.colour ?? "#66727f",
      fillOpacity,
    });
    dot
      .bindTooltip(() => h("span", {}, id), { direction: "top", offset: [0, -radius] })
      .addTo(this.routes);
    dot.getElement().dataset.dot = id;
  }

  /** Depots, route numbers and names, which keep clear of each other at any zoom. */
  #drawMarks() {
    const { desk, map } = this;
    const mark = (point, element, zIndexOffset = 0) => {
      const icon = L.divIcon({ html: element, className: "mark", iconSize: [0, 0] });
      L.marker(point, { icon, interactive: false, keyboard: false, zIndexOffset }).addTo(
        this.marks,
      );
    };
    this.marks.clearLayers();
    const orders = desk.orders();
    const depots = [...desk.ground.places.values()].filter((place) => place.is_depot);
    depots.forEach(({ point }) => mark(point, h("span", { class: "depot-mark" }), 500));
    this.signs = signposts(map, this.legs, depots, orders);
    for (const { route: number, point } of this.signs) {
      const sign = badge(desk.route(number));
      sign.classList.toggle("faint", this.#isFaint(desk.route(number)));
      mark(point, sign, 1000);
    }
    const named = orders.filter(({ id }) => !this.#isFaint(desk.routeOf(id)));
    for (const { id, point, side } of labelled(map, depots, named, this.signs))
      mark(point, h("span", { class: ["name-mark", side] }, id));
  }

  #drawAim({ stop, place, quote }) {
    this.aim.clearLayers();
    if (!stop) return;
    const position =
      place?.position ?? (place?.new_trip || quote?.same ? undefined : quote?.position);
    const others = this.desk
      .route(place?.route)
      ?.path.filter((id) => place.position !== undefined || id !== stop);
    const ends = others && position !== undefined ? others.slice(position, position + 2) : [];
    const className = `detour ${quote?.broken?.length || quote?.refusal ? "bad" : ""}`;
    L.polyline(
      ends.map((id) => [this.#point(id), this.#point(stop)]),
      { className, interactive: false },
    ).addTo(this.aim);
    L.circleMarker(this.#point(stop), {
      radius: 11,
      className: "detour ring",
      interactive: false,
    }).addTo(this.aim);
  }
}
