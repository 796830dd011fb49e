// The keyboard: walking through the list, carrying a stop, and undo. dialogs/help.js lists the keys.
import { announce, byKey, h } from "../../lib/dom.js";
import { showHelp } from "../dialogs/help.js";
import { destinations, keyOf } from "./places.js";

const ALONG = { ArrowUp: -1, ArrowDown: 1 };
const ACROSS = { ArrowLeft: -1, ArrowRight: 1 };

export function enableKeys(desk, carry, list) {
  list.after(
    h("p", { id: "stop-keys", hidden: true }, "Space picks the stop up. Enter shows its details."),
  );

  function onKey(event) {
    if (document.querySelector("dialog[open]") || event.altKey || event.target.matches("input"))
      return;
    const isHandled = carry.stop
      ? whileCarrying(event)
      : event.ctrlKey || event.metaKey
        ? shortcut(event)
        : atRest(event);
    if (isHandled) event.preventDefault();
  }

  function shortcut({ key, shiftKey }) {
    const act = { z: shiftKey ? desk.redo : desk.undo, y: desk.redo }[key.toLowerCase()];
    act?.();
    return act;
  }

  function atRest({ key, target }) {
    const { stop } = target.dataset ?? {};
    if (key === "?") showHelp();
    else if (key === "Escape") desk.choose({});
    else if (key in ALONG && list.contains(target)) walk(target, ALONG[key]);
    else if (key === " " && stop) pickUp(stop);
    else if (key === "Enter" && stop) {
      desk.choose({ stop });
      byKey(document, "move stop").focus();
    } else return false;
    return true;
  }

  function walk(from, step) {
    const all = [...list.querySelectorAll(".heading, .stop")];
    if (all.includes(from)) all[all.indexOf(from) + step]?.focus();
  }

  function pickUp(stop) {
    if (!carry.begin(stop, true)) return;
    showTip();
    announce(
      `Picked up ${stop}. Up and down change its position, left and right its route. Enter drops it, Escape puts it back.`,
    );
  }

  function whileCarrying({ key }) {
    if (key === "Escape" || key === "Tab") carry.cancel("The stop was put back.");
    else if (!carry.byKeys) return false;
    else if (key === "Enter" || key === " ") drop();
    else if (key in ALONG) carry.aim(along(desk, carry, ALONG[key]));
    else if (key in ACROSS) carry.aim(across(desk, carry, ACROSS[key]));
    else return false;
    if (carry.stop) showTip();
    return key !== "Tab";
  }

  async function drop() {
    const { stop } = carry;
    await carry.drop();
    desk.choose({ stop });
    byKey(list, `stop ${stop}`)?.focus();
  }

  function showTip() {
    const aimed = list.querySelector(".aimed") ?? list.querySelector(".carried");
    const element = aimed.querySelector("header, h2") ?? aimed;
    element.scrollIntoView({ block: "nearest" });
    const { right, top } = element.getBoundingClientRect();
    carry.follow({ x: right, y: top - 30 });
  }

  const { signal } = desk;
  addEventListener("keydown", onKey, { signal });
  // Firefox clicks a button when Space is let go, whatever was done when it went down.
  list.addEventListener(
    "keyup",
    (event) => event.key === " " && event.target.dataset.stop && event.preventDefault(),
  );
  addEventListener("pointerdown", () => carry.stop && carry.byKeys && carry.cancel(), { signal });
}

/** The next position in the same route. */
function along(desk, { stop, place, quote }, step) {
  const route = place ? desk.route(place.route) : desk.routeOf(stop);
  if (!route) return place ?? destinations(desk, stop)[0];
  // Counted in the route without the stop, where the places before and after it are one.
  const own = route.stops.indexOf(stop);
  const isPast = (position) => own >= 0 && position > own;
  const now =
    place?.position === undefined
      ? (quote?.position ?? own)
      : place.position - isPast(place.position);
  const next = Math.max(route.fixed, Math.min(now + step, route.stops.length - (own >= 0)));
  return { route: route.number, position: next + isPast(next) };
}

/** The best place in the next route, or a spare vehicle, or no route. */
function across(desk, { stop, place }, step) {
  const all = destinations(desk, stop);
  const here = keyOf(
    place ? { ...place, position: undefined } : { route: desk.routeOf(stop)?.number },
  );
  return all.at((all.findIndex((each) => keyOf(each) === here) + step) % all.length);
}
