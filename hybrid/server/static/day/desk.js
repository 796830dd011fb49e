// The open day as the server last told it, and what the planner has chosen in it.
// It tells of a new "day", of a "solve" that moves on or is "solved", of a "choice", and that it is
// "busy" with a change or no longer.
// Its parts tell each other through it of an "aim", of new "legs", and of a "pick" on the map.
import { get, post, remove } from "../lib/api.js";
import { announce } from "../lib/dom.js";
import { toast, toastError } from "../lib/toast.js";

const POLL_MS = { solving: 300, idle: 2500 };

export class Desk extends EventTarget {
  day = null;
  solve = null;
  /** The map's system, the form for a new order, and each place by its id. */
  ground = null;
  chosen = { route: null, stop: null };
  /** Why the server cannot be asked, if so. */
  outage = null;
  /** While a stop is carried, neither the clock nor a report redraws the day. */
  isCarrying = false;
  pendingChanges = 0;
  #turn = Promise.resolve();

  constructor(id, signal) {
    super();
    this.url = `/api/days/${id}`;
    this.signal = signal;
  }

  on(events, listener) {
    for (const name of events.split(" "))
      this.addEventListener(name, listener, { signal: this.signal });
  }

  tell(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }

  route = (number) => this.day.routes.find((route) => route.number === number);
  routeOf = (id) => this.day.routes.find((route) => route.stops.includes(id));
  orders = () =>
    [...this.ground.places.values()].filter(
      (place) => !place.is_depot && !this.day.cancelled.includes(place.id),
    );
  rowOf = (id) => this.routeOf(id)?.rows.find((row) => row.action === "deliver" && row.text === id);
  canMove = (id) => !this.whyFixed(id);
  spareVehicles = () =>
    this.day.fleet.filter((type) => type.count === null || type.count > type.used);

  whyFixed(id) {
    const [route, row] = [this.routeOf(id), this.rowOf(id)];
    if (this.solve) return "Stop the planning before you move a stop.";
    if (row?.is_past) return `${id} ${row.progress === "failed" ? "has failed" : "is done"}.`;
    if (row?.progress === "next") return `Route ${route.number} is on its way to ${id}.`;
    return route?.locked ? `Route ${route.number} is locked.` : null;
  }

  choose({ stop = null, route = this.routeOf(stop)?.number ?? null }) {
    this.chosen = { route, stop };
    this.tell("choice");
  }

  refresh() {
    return this.#inTurn(() => get(this.url));
  }

  /** Keep up with a solve, the clock, the drivers' reports and other windows. */
  async watch() {
    for (let waited = 0; !this.signal.aborted; waited += POLL_MS.solving) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS.solving));
      if (this.signal.aborted || document.hidden || (!this.solve && waited < POLL_MS.idle))
        continue;
      waited = 0;
      const outage = await this.#inTurn(() => this.#poll()).then(
        () => null,
        (error) => error,
      );
      if (outage?.message !== this.outage?.message) {
        this.outage = outage;
        this.tell("solve");
      }
    }
  }

  /** Ask for a change to the day as it is shown. Throws if that is refused. */
  async change(path, body, revision) {
    this.pendingChanges += 1;
    this.tell("busy");
    try {
      await this.#inTurn(() =>
        post(`${this.url}/${path}?revision=${revision ?? this.day.revision}`, body),
      );
    } catch (error) {
      if (error.status === 409) await this.refresh();
      throw error;
    } finally {
      this.pendingChanges -= 1;
      this.tell("busy");
    }
  }

  /** Like `change`, but it says what came of it. */
  async act(path, body, { revision, saying = () => this.day.undo } = {}) {
    const before = this.day;
    try {
      await this.change(path, body, revision);
      if (this.day.revision === before.revision) return;
      const broken = this.day.newly_broken;
      const cost =
        this.day.cost && this.day.cost !== before.cost ? ` The cost is now ${this.day.cost}.` : "";
      const warning = broken.length ? `\nThis breaks a rule: ${broken[0]}.` : "";
      toast(`${saying(before)}.${cost}${warning}`, broken.length ? "bad" : "plain");
    } catch (error) {
      toastError(error);
    }
  }

  edit = (edit, revision) => this.act("edits", edit, { revision });
  undo = () =>
    this.day.undo && this.act("history/undo", {}, { saying: () => `Undone: ${this.day.redo}` });
  redo = () =>
    this.day.redo && this.act("history/redo", {}, { saying: () => `Redone: ${this.day.undo}` });
  plan = (wish) => this.change("solve", wish).then(() => announce("Planning has started."));
  stop = () =>
    this.#inTurn(() => remove(`${this.url}/solve`)).catch(toastError);

  async #poll() {
    const { revision, pulse } = this.day;
    const answer = await get(
      `${this.url}?known=${revision}${this.isCarrying ? "" : `&pulse=${pulse}`}`,
    );
    if (answer.day && answer.day.revision !== revision && !this.solve)
      toast("This day was changed in another window. It is now up to date.");
    return answer;
  }

  /** One request at a time, so that an old answer never follows a newer one. */
  #inTurn(request) {
    const done = this.#turn.then(request).then((answer) => this.#take(answer));
    this.#turn = done.catch(() => {});
    return done;
  }

  async #take({ day, solve }) {
    if (day && day.orders !== this.ground?.orders) {
      const ground = await get(`${this.url}/places`);
      this.ground = { ...ground, places: new Map(ground.places.map((place) => [place.id, place])) };
    }
    const wasSolving = Boolean(this.solve);
    const isSame = !day || (day.revision === this.day?.revision && day.pulse === this.day.pulse);
    const isNew = !isSame || wasSolving !== Boolean(solve);
    this.day = day ?? this.day;
    this.solve = solve;
    if (isNew) {
      this.#keepChoice();
      this.tell("day");
    } else if (solve) this.tell("solve");
    if (wasSolving && !solve) {
      this.tell("solved");
      announce(this.#outcome());
    }
  }

  #keepChoice() {
    const { stop, route } = this.chosen;
    const isThere = this.ground.places.has(stop) && !this.day.cancelled.includes(stop);
    this.chosen = isThere
      ? { stop, route: this.routeOf(stop)?.number ?? null }
      : { stop: null, route: this.route(route) ? route : null };
  }

  #outcome() {
    const { trouble, status, cost, changes } = this.day;
    return trouble.length
      ? `Planning failed: ${trouble.join(". ")}`
      : `Planning has ended. ${status.label}, at a cost of ${cost}. ${changes.summary}`;
  }
}
