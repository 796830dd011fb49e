// What the phone keeps through a reload: the route as last seen, and the taps not yet confirmed.
// Each tap is an item of its own, so that two tabs cannot write over each other's.

const PREFIX = "hvrp-driver/";
const KEPT_MS = 3 * 24 * 3600 * 1000;

/** The items that the browser would not store. They last only as long as this page. */
export const unstored = new Map();

export function keep(name, value) {
  const text = JSON.stringify({ ...value, kept: Date.now() });
  try {
    localStorage.setItem(PREFIX + name, text);
    unstored.delete(PREFIX + name);
  } catch {
    unstored.set(PREFIX + name, text);
  }
}

export function forget(name) {
  unstored.delete(PREFIX + name);
  storage()?.removeItem(PREFIX + name);
}

export function recall(name) {
  return JSON.parse(unstored.get(PREFIX + name) ?? storage()?.getItem(PREFIX + name) ?? null);
}

export function forgetOld() {
  for (const name of names("")) if (Date.now() - recall(name).kept > KEPT_MS) forget(name);
}

/** The taps of one link, in the order in which they were made. */
export class Outbox {
  constructor(link) {
    this.folder = `tap/${link}/`;
  }

  get waiting() {
    return this.#all().filter((tap) => !tap.refusal);
  }

  get refused() {
    return this.#all().filter((tap) => tap.refusal);
  }

  add(tap) {
    const id = crypto.getRandomValues(new Uint32Array(3)).join("-");
    const turn = (this.#all().at(-1)?.turn ?? 0) + 1; // the phone's clock may be set back
    keep(this.folder + id, { ...tap, id, turn, at: Date.now() });
  }

  /** A tap that was refused stays until the driver has read why. */
  settle(id, refusal) {
    const tap = recall(this.folder + id);
    if (tap && refusal) keep(this.folder + id, { ...tap, refusal });
    else forget(this.folder + id);
  }

  #all() {
    const taps = names(this.folder).map(recall).filter(Boolean);
    return taps.sort((one, other) => one.turn - other.turn);
  }
}

function names(start) {
  const keys = new Set([...Object.keys(storage() ?? {}), ...unstored.keys()]);
  const own = [...keys].filter((key) => key.startsWith(PREFIX + start));
  return own.map((key) => key.slice(PREFIX.length));
}

function storage() {
  try {
    return localStorage;
  } catch {
    return null; // the browser is set to store nothing
  }
}
