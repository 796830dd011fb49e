// Looking up an address, and offering what it may mean.
import { post } from "../lib/api.js";
import { sentence } from "../lib/controls.js";
import { h } from "../lib/dom.js";

const DEGREES = String.raw`([-+]?\d{1,3}[.,]\d+)\s*°?\s*`;
const POSITION = new RegExp(String.raw`^[\s(]*${DEGREES}([NS])?[,;\s]+${DEGREES}([EW])?[\s)]*$`, "i");

/** The latitude and longitude in a text, as online maps give them, or null. */
export function pastedPosition(text) {
  const [, lat, north, lon, east] = POSITION.exec(text) ?? [];
  const degrees = (number, side) => Number(number.replace(",", ".")) * (/[SW]/i.test(side ?? "") ? -1 : 1);
  return lat ? [degrees(lat, north), degrees(lon, east)] : null;
}

/** The server's match for a text, which may also be a position. Only a `house` is sure. */
export async function lookUp(address, customer) {
  const [lat, lon] = pastedPosition(address) ?? [];
  if (lat === undefined) return post("/api/pins/look-up", { address, customer });
  if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180) return { match: "house", lat, lon, found: `${lat}, ${lon}`, candidates: [] };
  return { match: "none", lat: null, doubt: "a latitude is at most 90, and a longitude at most 180", candidates: [] };
}

export function verdict({ match, found, doubt }) {
  const what = { house: `Found: ${found}`, street: "Only the street is found", ambiguous: "Ambiguous", none: "Not found" }[match];
  return `${what}.${doubt ? ` ${sentence(doubt)}.` : ""}`;
}

/** The positions that a match offers: its own, and those of its candidates. */
export function optionsOf({ match, lat, lon, found, candidates }) {
  const own = { lat, lon, found: match === "street" ? `${found} (the street's position)` : found };
  return [...(lat === null ? [] : [own]), ...candidates];
}

export function optionsView(options, onOption) {
  return options.length > 0 && h("ul", { class: "bare pin-options" }, options.map((option, k) => h("li", {},
    h("button", { type: "button", class: "button", "data-key": `option ${k}`, onclick: () => onOption(option) },
      h("span", { class: "option-mark", "aria-hidden": true }, k + 1), h("span", {}, `Take ${option.found}`),
    ),
  )));
}

/** Calls `search` on Enter, and never as one types: a public geocoder forbids that. */
export function onEnter(search) {
  return (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    search();
  };
}
