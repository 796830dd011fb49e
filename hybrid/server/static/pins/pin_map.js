// A map of named streets, on which one pin is set by a click, by dragging it or by keyboard.
import * as L from "/leaflet/leaflet-src.esm.js";
import { Streets } from "../day/map/streets.js";
import { get } from "../lib/api.js";
import { button } from "../lib/controls.js";
import { h } from "../lib/dom.js";
import { drawLabels, markIcon } from "./labels.js";

const ZOOM = { town: 13, street: 17 };
const NO_STREETS = "No streets: the server has no map file.";
const OPTIONS = {
  maxZoom: 19, zoomSnap: 0.25, minZoom: 2, zoomControl: false, attributionControl: false, zoomAnimation: false, fadeAnimation: false,
  doubleClickZoom: false, scrollWheelZoom: false, trackResize: false, keyboardPanDelta: 30, maxBounds: [[-85, -180], [85, 180]],
};

/** A pin that was just set is shown alone, and otherwise with what is on offer. */
const inFocus = ({ pin, options, isSet }) => [...(pin ? [pin] : []), ...(isSet ? [] : options.map(({ lat, lon }) => [lat, lon]))];

export class PinMap {
  #canvas = h("div", {
    class: "pin-canvas", role: "application", "data-key": "pin map",
    "aria-label": "Map. The arrow keys move it, plus and minus zoom, and Enter sets the pin in its middle.",
    onkeydown: (event) => event.key === "Enter" && this.#setInMiddle(event),
  });
  #caption = h("p", { class: "caption" });
  #scene = { pin: null, options: [], others: [] };
  #mustFit = true;
  #asked = 0;

  /** `onPin` gets a latitude and longitude, and `onOption` one of the scene's options. */
  constructor({ onPin, onOption }) {
    Object.assign(this, { onOption, onPin: ({ lat, lng }) => onPin([lat, lng].map((each) => Number(each.toFixed(6)))) });
    const zoom = (icon, title, onclick) => button({ icon, title, key: title, onclick });
    this.element = h("div", { class: "pin-map" }, this.#canvas, this.#caption,
      h("div", { class: "zoom-buttons" },
        zoom("plus", "Zoom in", () => this.map.zoomIn()),
        zoom("minus", "Zoom out", () => this.map.zoomOut()),
        zoom("fit", "Show all places", () => this.#fit([])),
      ),
    );
    // Leaflet needs a size, which the element has only once it is shown.
    new ResizeObserver(() => this.#draw()).observe(this.#canvas);
  }

  /** A `pin` or null, the numbered `options`, and `others` to find one's way by. With `fit`, the view goes there. */
  show(scene, fit) {
    this.#scene = scene;
    this.#mustFit ||= fit;
    queueMicrotask(() => this.#draw());
  }

  #mount() {
    const map = (this.map = L.map(this.#canvas, OPTIONS).setView([30, 0], OPTIONS.minZoom));
    map.createPane("labels").style.zIndex = 350;
    this.streets = new Streets(map);
    this.dots = L.canvas();
    [this.labels, this.marks] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
    // One marker for good, as a new one would slip from a finger that has just pressed it.
    this.pin = L.marker([0, 0], { icon: markIcon(h("span", { class: "pin-mark" })), draggable: true, autoPan: true, keyboard: false, zIndexOffset: 500 });
    this.pin.on("dragstart", () => (this.isDragging = true)).on("dragend", () => {
      this.isDragging = false;
      this.onPin(this.pin.getLatLng());
    });
    map.on("click", ({ latlng }) => this.onPin(latlng));
    map.on("moveend", () => this.#loadSoon());
    // The wheel scrolls the page, until the map is in use.
    map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  }

  #draw() {
    if (!this.#canvas.clientWidth || this.isDragging) return;
    if (!this.map) this.#mount();
    const { pin, options, others } = this.#scene;
    this.map.invalidateSize();
    if (this.#mustFit) this.#fit(inFocus(this.#scene));
    this.#mustFit = false;
    this.marks.clearLayers();
    for (const { id, point, is_depot: isDepot } of others) {
      const style = { radius: isDepot ? 7 : 4.5, color: "white", weight: 1.5, fillColor: isDepot ? "#1c2733" : "#14577f", fillOpacity: 0.85 };
      L.circleMarker(point, { ...style, renderer: this.dots }).bindTooltip(() => h("span", {}, id)).addTo(this.marks);
    }
    options.forEach((option, k) => {
      if (`${pin}` === `${[option.lat, option.lon]}`) return;
      const icon = markIcon(h("span", { class: "option-mark" }, k + 1));
      L.marker([option.lat, option.lon], { icon, keyboard: false, title: option.found }).on("click", () => this.onOption(option)).addTo(this.marks);
    });
    if (pin) this.pin.setLatLng(pin).addTo(this.map);
    else this.pin.remove();
  }

  /** Without points, show all places, or else the middle of the server's map. */
  async #fit(points) {
    const { pin, others } = this.#scene;
    const all = points.length ? points : [...others.map(({ point }) => point), ...(pin ? [pin] : [])];
    if (all.length) return this.map.fitBounds(all, { padding: [30, 30], animate: false, maxZoom: ZOOM.street });
    const scene = this.#scene;
    const middle = await get("/api/pins/middle").catch(() => null);
    if (middle && (scene === this.#scene || !this.#scene.pin)) this.map.setView(middle, ZOOM.town, { animate: false });
    else this.#loadSoon();
  }

  #setInMiddle(event) {
    event.preventDefault();
    this.onPin(this.map.getCenter());
  }

  #loadSoon() {
    const request = ++this.#asked;
    setTimeout(() => request === this.#asked && this.#load(request), 120);
  }

  async #load(request) {
    const view = this.map.getBounds();
    const within = (degrees, most) => Math.max(-most, Math.min(most, degrees)).toFixed(6);
    const box = { south: within(view.getSouth(), 90), north: within(view.getNorth(), 90), west: within(view.getWest(), 180), east: within(view.getEast(), 180) };
    const slow = setTimeout(() => request === this.#asked && (this.#caption.textContent = "Reading the streets…"), 600);
    try {
      const plan = await get(`/api/pins/streets?${new URLSearchParams(box)}`);
      if (request !== this.#asked) return;
      this.#caption.textContent = plan?.credit ?? NO_STREETS;
      this.streets.show(plan?.streets, Math.max(0, 2 * (this.map.getZoom() - 13.5)));
      drawLabels(this.map, this.labels, plan ?? { towns: [], names: [], houses: [] });
    } catch (error) {
      this.#caption.textContent = `The streets cannot be drawn: ${error.message}`;
    } finally {
      clearTimeout(slow);
    }
  }
}
