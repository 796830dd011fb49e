// Where route numbers and names go, so that they cover little.
import * as L from "/leaflet/leaflet-src.esm.js";

const ROOM = { sign: 26, stop: 17 }; // pixels
const MOST_NAMES = 45;
const [LETTER, LONGEST, LINE] = [6.5, 130, 14];

/** For each route, the middle of its longest leg that is in view and clear, or else the clearest. */
export function signposts(map, legs, places) {
  const pixel = (point) => map.latLngToContainerPoint(point);
  const [stops, taken, view] = [places.map(pixel), [], map.getBounds()];
  const gap = (at, others, room) => others.reduce((least, other) => Math.min(least, other.distanceTo(at) / room), 1);
  return [...new Set(legs.map((leg) => leg.route))].map((route) => {
    const spots = legs.filter((leg) => leg.route === route).map(({ line, isDepotLeg, position }) => {
      // On a leg to or from the depot, the end at the store tells more.
      const point = along(map, line, isDepotLeg ? (position ? 0.15 : 0.85) : 0.5);
      const clear = 2 * gap(pixel(point), taken, ROOM.sign) + gap(pixel(point), stops, ROOM.stop);
      return { route, point, merit: clear + 4 * view.contains(point) - 0.25 * isDepotLeg };
    });
    const best = spots.reduce((one, other) => (other.merit > one.merit ? other : one));
    taken.push(pixel(best.point));
    return best;
  });
}

function along(map, line, share) {
  if (line.length > 2) return L.latLng(line[Math.floor(share * line.length)]);
  const [from, to] = line.map((point) => map.project(point));
  return map.unproject(from.add(to.subtract(from).multiplyBy(share)));
}

/** The places whose names fit to their right. Stores are named only while few are in view. */
export function labelled(map, depots, stores, signs) {
  const inView = stores.filter(({ point }) => map.getBounds().contains(point));
  const box = (point, left, right, half) => {
    const { x, y } = map.latLngToContainerPoint(point);
    return L.bounds([x + left, y - half], [x + right, y + half]);
  };
  const named = [...depots, ...(inView.length <= MOST_NAMES ? inView : [])];
  const taken = [...signs.map(({ point }) => box(point, -11, 11, 11)), ...named.map(({ point }) => box(point, -5, 5, 5))];
  return named.filter(({ id, point }) => {
    const own = box(point, 10, 10 + Math.min(id.length * LETTER, LONGEST), LINE / 2);
    return !taken.some((other) => other.overlaps(own)) && taken.push(own);
  });
}
