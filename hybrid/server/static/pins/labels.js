// The names of towns and streets and the numbers of houses on a map, as many as have room.
import * as L from "/leaflet/leaflet-src.esm.js";
import { h } from "../lib/dom.js";

const LETTER = { town: 7.5, street: 6, house: 5 }; // pixels
const CELL = 7;
const APART = 220; // two labels of one street
const TOWNS_UP_TO_ZOOM = 14.5;

export function drawLabels(map, layer, { towns, names, houses }) {
  const [taken, spots, size] = [new Set(), new Map(), map.getSize()];
  const pixel = (point) => map.latLngToContainerPoint(point);
  layer.clearLayers();

  function draw(kind, [text, point, ahead]) {
    const at = pixel(point);
    const way = ahead ? map.project(ahead).subtract(map.project(point)) : L.point(1, 0);
    const angle = Math.atan(way.y / way.x) || 0; // never upside down
    const half = (text.length * LETTER[kind]) / 2;
    const cells = [];
    for (let step = -half; step <= half; step += CELL / 2) {
      const [x, y] = [at.x + step * Math.cos(angle), at.y + step * Math.sin(angle)];
      if (x < 0 || y < 0 || x > size.x || y > size.y) return;
      cells.push([Math.round(x / CELL), Math.round(y / CELL)]);
    }
    const others = (kind === "street" && spots.get(text)) || [];
    if (cells.some((cell) => taken.has(`${cell}`)) || others.some((other) => other.distanceTo(at) < APART)) return;
    spots.set(text, [...others, at]);
    for (const [x, y] of cells) for (const dx of [-1, 0, 1]) for (const dy of [-1, 0, 1]) taken.add(`${[x + dx, y + dy]}`);
    const label = h("span", { class: `${kind}-label`, "aria-hidden": true, style: { rotate: `${angle}rad` } }, text);
    L.marker(point, { icon: markIcon(label), interactive: false, keyboard: false, pane: "labels" }).addTo(layer);
  }

  if (map.getZoom() <= TOWNS_UP_TO_ZOOM) towns.forEach((each) => draw("town", each));
  names.forEach((each) => draw("street", each));
  houses.forEach((each) => draw("house", each));
}

export const markIcon = (html) => L.divIcon({ html, className: "mark", iconSize: [0, 0] });
