// A stop on its way to another place, by pointer or by keys. The tip shows what that would cost.
import { post } from "../../lib/api.js";
import { announce, fill, h } from "../../lib/dom.js";
import { toast } from "../../lib/toast.js";
import { keyOf } from "./places.js";
import { quoteText, quoteView } from "./quote.js";

const MARGIN = 8;

export class Carry {
  stop = null;
  place = null;
  byKeys = false;
  tip = h("div", { id: "tip", hidden: true });
  #quotes = new Map();
  #isAsking = false;
  #point = null;

  constructor(desk) {
    this.desk = desk;
    // The positions that it aims at may mean something else now.
    desk.on(
      "day",
      () => this.stop && this.cancel("The day has changed, so the move was given up."),
    );
  }

  /** The price of the present place, once it is known. */
  get quote() {
    return this.place && this.#quotes.get(keyOf(this.place));
  }

  begin(stop, byKeys) {
    if (!this.desk.canMove(stop)) {
      toast(this.desk.whyFixed(stop));
      return false;
    }
    Object.assign(this, { stop, byKeys, place: null });
    this.#quotes = new Map();
    document.body.classList.add("carrying");
    this.#changed();
    return true;
  }

  aim(place) {
    if ((place && keyOf(place)) === (this.place && keyOf(this.place))) return;
    this.place = place;
    this.#changed();
    this.#ask();
  }

  /** Keep the tip near this point: above a finger, else below and to the right. */
  follow(point = this.#point) {
    this.#point = point;
    if (!point) return;
    const { offsetWidth: width, offsetHeight: height } = this.tip;
    const [x, y] = point.isTouch
      ? [point.x - width / 2, point.y - height - 44]
      : [point.x + 18, point.y + 14];
    const within = (at, most) => Math.max(MARGIN, Math.min(at, most - MARGIN));
    this.tip.style.translate = `${within(x, innerWidth - width)}px ${within(y, innerHeight - height)}px`;
  }

  drop() {
    const { stop, place } = this;
    this.cancel();
    if (place) return this.desk.edit({ kind: "move", stop, ...place }, this.desk.day.revision);
  }

  cancel(saying) {
    this.stop = this.place = null;
    document.body.classList.remove("carrying");
    this.#changed();
    if (saying) announce(saying);
  }

  #changed() {
    const { stop, place, byKeys, quote } = this;
    this.tip.hidden = !stop;
    this.desk.isCarrying = Boolean(stop);
    const waiting = h(
      "span",
      { class: "hint" },
      place ? "Pricing…" : byKeys ? "Choose a place with the arrow keys" : "Drop it on a route",
    );
    if (stop)
      fill(this.tip, h("strong", { class: "clip" }, stop), quote ? quoteView(quote) : waiting);
    if (quote) announce(quoteText(quote));
    this.desk.tell("aim", { stop, place, byKeys, quote });
    this.follow();
  }

  /** One question at a time, and then only about the latest place. */
  async #ask() {
    if (this.#isAsking) return;
    this.#isAsking = true;
    while (this.place && !this.quote) {
      const [quotes, key] = [this.#quotes, keyOf(this.place)];
      const asking = post(`${this.desk.url}/quotes`, { stop: this.stop, ...this.place });
      quotes.set(key, await asking.catch((error) => ({ refusal: error.message })));
      if (this.quote) this.#changed();
    }
    this.#isAsking = false;
  }
}
