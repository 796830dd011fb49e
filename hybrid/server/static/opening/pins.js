// The addresses of a review, beside a map on which the planner places those that are not sure.
import { button } from "../lib/controls.js";
import { announce, byKey, field, h, refill } from "../lib/dom.js";
import { lookUp, onEnter, optionsOf, optionsView, verdict } from "../pins/address_box.js";
import { PinMap } from "../pins/pin_map.js";

const MOST_LISTED = 100;
const LONGEST_PRESS_MS = 5000; // a context menu hides the release
/** The label and tone of each state of an address, the least sure first. */
const STATES = {
  none: ["Not found", "bad"],
  ambiguous: ["Ambiguous", "bad"],
  unsought: ["No position", "bad"],
  street: ["Street only", "warn"],
  mistyped: ["Mistyped?", "warn"],
  postcode: ["Other postcode", "good"],
  house: ["Found", "good"],
  pinned: ["In your setup", "good"],
  today: ["Placed", "good"],
};

export const unplaced = (review) => review.places.filter(({ lat }) => lat === null);
const keyOf = ({ id, address }) => JSON.stringify([id ?? "", address ?? ""]);

function stateOf({ match, doubt, is_mistyped: isMistyped }) {
  if (match !== "house" || !doubt) return match;
  return isMistyped ? "mistyped" : "postcode";
}

export class PinPanel {
  #element = h("section", { class: "card stack pins", tabindex: -1, onpointerdown: () => this.#hold() });
  #map = new PinMap({ onPin: (point) => this.#pin(point), onOption: (option) => this.#take(option) });
  #scrolled = 0;

  constructor(state, actions) {
    Object.assign(this, { state, actions });
  }

  /** The same element for each review, so that the map stays as it is. */
  view() {
    const { review, id } = this.state;
    if (id !== this.reviewId) Object.assign(this, { reviewId: id, matches: new Map(), chosen: null, isUnfolded: false, showsAll: false, filter: "" });
    // A pinned address is no longer looked up, but what it may mean stays on offer.
    for (const place of review.places) if (place.match !== "pinned") this.matches.set(keyOf(place), place);
    if (!review.places.length) return null;
    // The screen is about to be drawn anew, and finds the focus by the old control.
    queueMicrotask(() => this.#draw());
    return this.#element;
  }

  /** Drawing the screen anew would swallow a click that has begun, so it waits until `released`. */
  #hold() {
    const done = new AbortController();
    this.released = new Promise((resolve) => {
      for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => setTimeout(resolve, 50), { signal: done.signal });
      setTimeout(resolve, LONGEST_PRESS_MS);
    }).then(() => done.abort());
  }

  /** With today's pins, of which the server may not know yet. The least sure come first, and a pin moves none. */
  #places() {
    const rank = (place) => Object.keys(STATES).indexOf(stateOf(this.matches.get(place.key) ?? place));
    const pins = new Map(this.state.choices.places.map((pin) => [keyOf(pin), pin]));
    return this.state.review.places.filter(({ match }) => match !== "given").map((place) => {
      const [key, pin] = [keyOf(place), pins.get(keyOf(place))];
      if (pin) return { ...place, key, lat: pin.lat, lon: pin.lon, state: "today" };
      return { ...place, key, state: stateOf(place) };
    }).sort((one, other) => rank(one) - rank(other));
  }

  #draw(fit = false) {
    const places = this.#places();
    const withTone = (tone) => places.filter(({ state }) => STATES[state][1] === tone);
    const [needed, doubtful] = [withTone("bad"), withTone("warn")];
    const isUnsought = places.some(({ state }) => state === "unsought");
    const listed = places.filter(({ key, state }) => STATES[state][1] !== "good" || state === "today" || key === this.chosen);
    const isShown = this.isUnfolded || (listed.length > 0 && !isUnsought);
    if (isShown && !places.some(({ key }) => key === this.chosen)) {
      this.#choose(needed[0] ?? listed[0] ?? places[0]);
      fit = true;
    }
    const at = places.findIndex(({ key }) => key === this.chosen);
    const [place, onward] = [places[at], [...places.slice(at + 1), ...places.slice(0, at)]];
    const next = onward.find((each) => needed.includes(each)) ?? onward.find((each) => doubtful.includes(each));
    const unfold = () => {
      this.isUnfolded = true;
      this.#draw();
      this.#element.querySelector("[aria-current]")?.focus();
    };
    this.#element.classList.toggle("is-needed", needed.length > 0);
    refill(this.#element,
      h("div", { class: "card-top" },
        h("div", {}, h("h2", {}, "Addresses"), h("p", { class: "hint" }, tally(places, needed, doubtful))),
        !isShown && button({ icon: "pin", label: isUnsought ? "Place them by hand" : "Show or correct them", key: "pins", onclick: unfold }),
      ),
      isUnsought && noSourceView(this.state),
      isShown && place && h("div", { class: "pin-desk" },
        this.#listView(places, listed),
        this.#editorView(place, next),
        this.#map.element,
      ),
    );
    if (!isShown || !place) return;
    this.#restoreScroll(fit);
    this.#showOnMap(place, places, fit);
  }

  /** With `toChosen`, the list then moves as little as shows the chosen address. */
  #restoreScroll(toChosen) {
    const list = this.#element.querySelector(".pin-list ul");
    const item = toChosen && list.querySelector("[aria-current]");
    const least = item ? item.offsetTop + item.offsetHeight - list.clientHeight : 0;
    list.scrollTop = Math.min(item ? item.offsetTop : Infinity, Math.max(this.#scrolled, least));
  }

  #showOnMap(place, places, fit) {
    const given = this.state.review.places.filter(({ match }) => match === "given");
    const others = [...places, ...given].filter(({ key, lat }) => key !== place.key && lat !== null);
    const pin = place.lat === null ? null : [place.lat, place.lon];
    const isSet = place.state === "today" && !this.isOffering;
    this.#map.show({ pin, isSet, options: this.#options(place), others: others.map((each) => ({ ...each, point: [each.lat, each.lon] })) }, fit);
  }

  #listView(places, listed) {
    const showsAll = (this.showsAll ||= listed.every(({ state }) => ["house", "postcode", "pinned"].includes(state)));
    const matches = ({ id, address }) => `${id} ${address}`.toLowerCase().includes(this.filter.trim().toLowerCase());
    const rows = showsAll ? places.filter(matches) : listed;
    const change = (values) => Object.assign(this, values).#draw();
    const item = (place) => h("li", {},
      h("button", { type: "button", "data-key": `place ${place.key}`, "aria-current": place.key === this.chosen || null, onclick: () => this.#choose(place).#draw(true) },
        h("strong", {}, nameOf(place)),
        h("span", { class: `pill ${STATES[place.state][1]}` }, STATES[place.state][0]),
        h("span", { class: "hint" }, place.row && `Row ${place.row}: `, place.address || "no address"),
        ["street", "mistyped", "postcode"].includes(place.state) && h("span", { class: "hint" }, `Found: ${place.found}`),
      ),
    );
    const showAll = () => {
      change({ showsAll: true });
      byKey(this.#element, "pin filter").focus();
    };
    return h("div", { class: "pin-list" },
      showsAll && h("input", { type: "search", value: this.filter, placeholder: "Find a customer", "aria-label": "Find a customer", "data-key": "pin filter", oninput: ({ target }) => change({ filter: target.value }) }),
      h("ul", { class: "bare", onscroll: ({ target }) => target.isConnected && (this.#scrolled = target.scrollTop) }, rows.slice(0, MOST_LISTED).map(item)),
      rows.length > MOST_LISTED && h("p", { class: "hint" }, `And ${rows.length - MOST_LISTED} more.`),
      !showsAll && places.length > Math.min(listed.length, MOST_LISTED) && button({ label: `List all ${places.length}`, class: "small quiet", onclick: showAll }),
    );
  }

  #editorView(place, next) {
    const isPlaced = place.state === "today";
    const input = h("input", {
      type: "text", value: this.typed, maxlength: 300, autocomplete: "off", "data-key": "pin address",
      oninput: () => (this.typed = input.value), onkeydown: onEnter(() => this.#search()),
    });
    const goOn = () => {
      this.#choose(next).#draw(true);
      this.#focus("option 0", "pin address");
    };
    const words = { today: "Placed. Your setup keeps it once the day is opened.", pinned: "Your setup has its position.", unsought: "It has not been looked up." };
    return h("div", { class: "stack pin-editor" },
      h("div", { class: "card-top" },
        h("h3", {}, nameOf(place)),
        h("div", { class: "row" },
          isPlaced && button({ icon: "undo", label: "Undo", class: "small quiet", key: "pin undo", onclick: () => this.#undo() }),
          next && button({ label: "Next address", class: isPlaced ? "small primary" : "small", key: "pin next", onclick: goOn }),
        ),
      ),
      h("p", {}, this.said ?? words[place.state] ?? verdict(place)),
      optionsView(this.#options(place), (option) => this.#take(option)),
      h("div", { class: "address-box" }, field("Address or coordinates", input), button({ label: "Look up", key: "pin search", onclick: () => this.#search() })),
      h("p", { class: "hint" }, "Or click the map, or drag the pin. By keyboard, move the map with the arrows and press Enter."),
    );
  }

  /** All but the one on which a sure pin stands. */
  #options(place) {
    const match = this.sought ?? this.matches.get(place.key);
    const isTaken = ({ lat, lon }) => ["today", "house"].includes(place.state) && lat === place.lat && lon === place.lon;
    return match ? optionsOf(match).filter((option) => !isTaken(option)) : [];
  }

  #choose(place) {
    return Object.assign(this, { chosen: place?.key, typed: place?.address, sought: null, said: null, isOffering: false });
  }

  async #search() {
    const { chosen, typed } = this;
    this.#say("Looking it up…");
    const found = await lookUp(typed).catch((error) => error);
    if (chosen !== this.chosen) return;
    if (found instanceof Error) return this.#say(found.message);
    Object.assign(this, { sought: found, isOffering: true });
    if (found.match === "house") this.#pin([found.lat, found.lon], true, `Placed. ${verdict(found)}`);
    else this.#say(verdict(found), optionsOf(found).length > 0);
  }

  #take({ lat, lon, found }) {
    this.#pin([lat, lon], true, `Placed at ${found}.`);
    this.#focus("pin next", "pin undo");
  }

  /** With its address, a pin does not outlast the customer's move. */
  #pin([lat, lon], fit = false, text = null) {
    const { id, address } = this.#places().find(({ key }) => key === this.chosen);
    this.#change([{ ...(id && { id }), ...(address && { address }), lat, lon }], this.actions.type);
    this.isOffering = false;
    this.#say(text, fit);
  }

  #undo() {
    this.#change([], this.actions.choose);
    Object.assign(this, { sought: null, said: null, isUnfolded: true }).#draw();
    this.#focus("option 0", "pin address");
  }

  #change(pins, send) {
    send((choices) => (choices.places = [...choices.places.filter((pin) => keyOf(pin) !== this.chosen), ...pins]));
  }

  #say(text, fit = false) {
    this.said = text;
    this.#draw(fit);
    announce(text ?? "The pin is set.");
  }

  #focus(...keys) {
    keys.map((key) => byKey(this.#element, key)).find(Boolean)?.focus({ preventScroll: true });
  }
}

const nameOf = ({ id, is_depot: isDepot }) => (isDepot && !/depot/i.test(id) ? `${id} (depot)` : id);

function tally(places, needed, doubtful) {
  const among = (...states) => places.filter(({ state }) => states.includes(state)).length;
  const odd = among("postcode") ? `, ${among("postcode")} of them under another postcode` : "";
  const parts = [
    [needed.length, "to place before the day opens"],
    [doubtful.length, "to check"],
    [among("house", "postcode"), `found at their house${odd}`],
    [among("pinned", "today"), "placed by you or your setup"],
  ];
  return parts.filter(([number]) => number).map(([number, what]) => `${number.toLocaleString("en")} ${what}`).join(" · ");
}

function noSourceView({ review, choices }) {
  if (review.has_geocoder || (review.has_extract && choices.roads)) return h("p", { class: "notice warn" }, "They could not be looked up, for the fault above.");
  if (review.has_extract) return h("p", { class: "notice warn" }, "To look them up in your map, tick “Measure along the roads”.");
  const source = h("a", { href: "https://download.geofabrik.de", target: "_blank", rel: "noreferrer" }, "download.geofabrik.de");
  const how = review.could_use_roads
    ? "An OSRM server has no addresses, so give that file as --roads, or add --geocoder. "
    : "Drop the file on this page once, and it is kept. ";
  return h("p", { class: "notice warn" },
    h("strong", {}, "To find addresses, the server needs a map. "),
    "Get the OpenStreetMap extract of your region, a file ending in .osm.pbf, from ", source, " for example. ", how,
  );
}
