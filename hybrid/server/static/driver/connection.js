// Keeps one link's route in step with the server. A tap is sent until the server confirms it.
import { Outbox, keep, recall } from "./outbox.js";

const POLL_MS = 4000;
const TIMEOUT_MS = 15000;
const TAPS_AT_ONCE = 40;

export class Connection {
  /** "opening", "online", "offline", or "dead" once the server has refused the link. */
  state = "opening";
  #timer = null;
  #isBusy = false;
  #hasMore = false;
  #isClosed = false;

  constructor(key, onChange) {
    Object.assign(this, { key, onChange });
    this.#take(recall(`route/${key}`) ?? {});
  }

  /** The stops, as they will be once the server has every tap. */
  get stops() {
    const last = new Map(this.outbox.waiting.map((tap) => [tap.stop, tap]));
    return (this.view?.stops ?? []).map((stop) => {
      const tap = last.get(stop.id);
      return tap ? { ...stop, outcome: tap.outcome, reason: tap.reason, isUnsent: true } : stop;
    });
  }

  tap(stop, outcome, reason = "", version = this.view.version) {
    this.outbox.add({ stop, outcome, reason, version });
    this.onChange();
    this.sync();
  }

  takeNote() {
    this.#keep({ seen: this.view.version });
    this.onChange();
    this.sync();
  }

  close() {
    this.#isClosed = true;
  }

  /** One request at a time, which keeps the taps in order. */
  async sync() {
    this.#hasMore = this.#isBusy;
    if (this.#isBusy || this.#isClosed) return;
    this.#isBusy = true;
    clearTimeout(this.#timer);
    this.state = await this.#exchange().catch(() => "offline");
    this.#isBusy = false;
    const isDue = () => this.#hasMore || !document.hidden || this.outbox.waiting.length > 0;
    const again = () => (isDue() ? this.sync() : null);
    if (this.state !== "dead") this.#timer = setTimeout(again, this.#hasMore ? 0 : POLL_MS);
    this.onChange();
  }

  async #exchange() {
    const taps = this.outbox.waiting
      .slice(0, TAPS_AT_ONCE)
      .map(({ id, stop, outcome, reason, version, at }) => {
        const seconds_ago = Math.max(0, Date.now() - at) / 1000;
        return { id, stop, outcome, reason, version, seconds_ago };
      });
    const response = await fetch("route", {
      method: "POST",
      headers: { Authorization: `Bearer ${this.key}`, "Content-Type": "application/json" },
      body: JSON.stringify({ taps, seen: this.seen, stamp: this.view?.stamp }),
      signal: AbortSignal.timeout?.(TIMEOUT_MS),
    });
    const { faults, settled, view } = await response.json();
    if (response.status === 401 && faults) {
      this.#keep({ view: null });
      return "dead";
    }
    // Taps that can never be taken must not hold up those after them.
    if (response.status === 422 && faults)
      for (const { id } of taps) this.outbox.settle(id, "the server could not read it");
    if (!response.ok) return "offline";
    const isFirst = !this.view;
    if (view) this.#keep({ view, link: view.link });
    for (const [id, refusal] of Object.entries(settled)) this.outbox.settle(id, refusal);
    if (isFirst || Object.keys(settled).length) this.#hasMore ||= this.outbox.waiting.length > 0;
    return "online";
  }

  #keep(changes) {
    const kept = { view: this.view, link: this.link, seen: this.seen, ...changes };
    keep(`route/${this.key}`, kept);
    this.#take(kept);
  }

  #take({ view = null, link = "", seen = 0 }) {
    Object.assign(this, { view, link, seen, outbox: new Outbox(link) });
  }
}
