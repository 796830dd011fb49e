// Where route numbers and names go, so that they cover little.
import * as L from "/leaflet/leaflet-src.esm.js";

const ROOM = { sign: 26, stop: 17 }; // pixels
const MOST_NAMES = 45;
const [LETTER, LONGEST, LINE] = [6.5, 130, 14];

/** For each route, the middle of a leg that is in view and as clear as can be. */
export function signposts(map, legs, depots, stores) {
  const pixel = (point) => map.latLngToContainerPoint(point);
  const [taken, stops] = [depots, stores].map((places) => places.map(({ point }) => pixel(point)));
  const view = map.getBounds();
  const gap = (at, others, room) =>
    others.reduce((least, other) => Math.min(least, other.distanceTo(at) / room), 1);
  return [...new Set(legs.map((leg) => leg.route))].map((route) => {
    const spots = legs
      .filter((leg) => leg.route === route)
      .map(({ line, isDepotLeg, position }) => {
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

/** The places whose names fit on one `side`. Stores are named only while few are in view. */
export function labelled(map, depots, stores, signs) {
  const inView = stores.filter(({ point }) => map.getBounds().contains(point));
  const box = (point, left, right, half) => {
    const { x, y } = map.latLngToContainerPoint(point);
    return L.bounds([x + left, y - half], [x + right, y + half]);
  };
  const named = [...depots, ...(inView.length <= MOST_NAMES ? inView : [])];
  const taken = [
    ...signs.map(({ point }) => box(point, -11, 11, 11)),
    ...named.map(({ point }) => box(point, -5, 5, 5)),
  ];
  const frame = L.bounds([0, 0], map.getSize());
  return named.flatMap(({ id, point }) => {
    const far = 10 + Math.min(id.length * LETTER, LONGEST);
    const boxes = { right: box(point, 10, far, LINE / 2), left: box(point, -far, -10, LINE / 2) };
    const side = Object.keys(boxes).find(
      (key) => frame.contains(boxes[key]) && !taken.some((other) => other.overlaps(boxes[key])),
    );
    if (!side) return [];
    taken.push(boxes[side]);
    return { id, point, side };
  });
}
