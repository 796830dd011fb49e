// The map of the day, and what a pointer means on it.
import * as L from "/leaflet/leaflet-src.esm.js";
import { button } from "../../lib/controls.js";
import { h } from "../../lib/dom.js";
import { Drawing } from "./drawing.js";
import { Roads } from "./roads.js";

const REACH = { stop: 10, finger: 22, sign: 14, leg: 36 }; // pixels

export class RouteMap {
  #canvas = h("div", {
    id: "map",
    role: "application",
    "aria-label": "Map of the routes. The list of routes has all that it shows.",
  });
  #caption = h("p", { class: "caption" });
  #onPick = null;
  #fitted = null;

  constructor(desk) {
    this.desk = desk;
    this.element = h(
      "div",
      { class: "map-frame" },
      this.#canvas,
      this.#caption,
      h(
        "div",
        { class: "zoom-buttons" },
        button({
          icon: "plus",
          title: "Zoom in",
          class: "pinchable",
          onclick: () => this.map.zoomIn(),
        }),
        button({
          icon: "minus",
          title: "Zoom out",
          class: "pinchable",
          onclick: () => this.map.zoomOut(),
        }),
        button({ icon: "fit", title: "Show all stops", onclick: () => this.fit() }),
      ),
    );
  }

  /** Call once the element is in the page. */
  mount() {
    const { desk } = this;
    const system = desk.ground.earth
      ? { maxZoom: 19 }
      : { crs: L.CRS.Simple, minZoom: -30, maxZoom: 20 };
    const plain = {
      zoomControl: false,
      attributionControl: false,
      zoomAnimation: false,
      fadeAnimation: false,
      zoomSnap: 0,
      trackResize: false,
    };
    const map = (this.map = L.map(this.#canvas, { ...system, ...plain }));
    this.fit();
    this.#caption.textContent = desk.ground.caption;
    this.drawing = new Drawing(desk, map, new Roads(desk, map, this.#caption));
    map.on("click", (event) => this.#click(event));
    const resizing = new ResizeObserver(() => {
      const showsAll = this.#view() === this.#fitted;
      map.invalidateSize();
      if (showsAll) this.fit();
    });
    resizing.observe(this.#canvas);
    let { orders } = desk.ground;
    desk.on("day", () => {
      // Positions that are laid out from distances may all move with one more order.
      if (orders !== desk.ground.orders && desk.ground.caption) this.fit();
      orders = desk.ground.orders;
    });
    desk.on("legs", () => {
      // Roads may lead beyond the outermost stops.
      const isCut = !map.getBounds().contains(L.latLngBounds([map.getCenter(), ...this.#driven()]));
      if (isCut && this.#view() === this.#fitted) this.fit();
    });
    desk.on("choice", () => {
      const point = desk.ground.places.get(desk.chosen.stop)?.point;
      if (point && !map.getBounds().contains(point)) map.panInside(point, { padding: [60, 60] });
    });
    desk.signal.addEventListener("abort", () => {
      resizing.disconnect();
      map.remove();
    });
  }

  fit() {
    const points = [...this.desk.ground.places.values()].map((place) => place.point);
    const padding = Math.min(48, this.#canvas.clientWidth / 14);
    this.map.fitBounds([...points, ...this.#driven()], {
      padding: [padding, padding],
      animate: false,
      maxZoom: this.desk.ground.earth ? 17 : 12,
    });
    this.#fitted = this.#view();
  }

  #driven = () => this.drawing?.legs.flatMap((leg) => leg.line) ?? [];

  #view = () => `${this.map.getZoom()} ${this.map.getPixelBounds().min}`;

  /** How far a stop lies below the top of the element that hides it, else 0. */
  hiddenBy(element, stop) {
    const [frame, cover] = [this.#canvas, element].map((each) => each.getBoundingClientRect());
    const at = this.#pixel(this.desk.ground.places.get(stop).point).add([frame.left, frame.top]);
    const isUnder = cover.left - REACH.stop < at.x && at.x < cover.right + REACH.stop;
    return isUnder ? Math.max(0, at.y + REACH.finger - cover.top) : 0;
  }

  holds = (element) => this.#canvas.contains(element);

  /** While a stop is pressed, the map stays where it is. */
  hold(isHeld) {
    this.map.dragging[isHeld ? "disable" : "enable"]();
  }

  /** The [north, east] of the next click, or null after Escape or on leaving the day. */
  pick() {
    this.desk.tell("pick");
    this.#canvas.classList.add("picking");
    this.#canvas.scrollIntoView({ block: "nearest" });
    const done = new AbortController();
    return new Promise((resolve) => {
      this.#onPick = resolve;
      const options = { signal: done.signal };
      addEventListener("keydown", ({ key }) => key === "Escape" && resolve(null), options);
      this.desk.signal.addEventListener("abort", () => resolve(null), options);
    }).finally(() => {
      done.abort();
      this.#onPick = null;
      this.#canvas.classList.remove("picking");
    });
  }

  /** Of stops at one address, the chosen one. */
  stopAt(event, isTouch, but) {
    if (this.#onPick) return undefined;
    const at = this.map.mouseEventToContainerPoint(event);
    const ids = this.desk
      .orders()
      .map(({ id }) => id)
      .filter((id) => id !== but);
    const distance = (id) =>
      this.#pixel(this.desk.ground.places.get(id).point).distanceTo(at) -
      (id === this.desk.chosen.stop ? 3 : 0);
    return nearest(ids, distance, isTouch ? REACH.finger : REACH.stop);
  }

  /** On a route's number or one of its stops: wherever it fits best. Near a leg: into that leg. */
  placeAt(event, carried) {
    const at = this.map.mouseEventToContainerPoint(event);
    const route = this.#signAt(at) ?? this.desk.routeOf(this.stopAt(event, false, carried))?.number;
    if (route) return { route };
    const leg = this.#legAt(at, REACH.leg);
    return leg ? { route: leg.route, position: leg.position } : null;
  }

  #click({ originalEvent: event, containerPoint: at, latlng }) {
    if (this.#onPick) return this.#onPick([latlng.lat, latlng.lng]);
    const sign = this.#signAt(at);
    const stop = sign ? undefined : this.stopAt(event, event.pointerType === "touch");
    this.desk.choose(
      stop ? { stop } : { route: sign ?? this.#legAt(at, REACH.stop)?.route ?? null },
    );
  }

  #signAt(at) {
    return nearest(this.drawing.signs, (sign) => this.#pixel(sign.point).distanceTo(at), REACH.sign)
      ?.route;
  }

  #legAt(at, reach) {
    const distance = ({ line, route }) => {
      const pixels = line.map(this.#pixel);
      const gaps = pixels
        .slice(1)
        .map((pixel, k) => L.LineUtil.pointToSegmentDistance(at, pixels[k], pixel));
      return Math.min(...gaps) - (route === this.desk.chosen.route ? 2 : 0); // routes may share a street
    };
    return nearest(this.drawing.legs, distance, reach);
  }

  #pixel = (point) => this.map.latLngToContainerPoint(point);
}

function nearest(items, distance, reach) {
  let best;
  for (const item of items) {
    const gap = distance(item);
    if (gap < reach) [best, reach] = [item, gap];
  }
  return best;
}
