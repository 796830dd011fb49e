// Carrying a stop with a mouse, a pen or a finger, in the list and on the map alike.
import { placeInList } from "./places.js";

const SLACK = 5; // pixels that a click may wander
const EDGE = 48; // the list scrolls while the pointer is this near its edge

export function enableDragging(desk, carry, list, map) {
  const { signal } = desk;
  let press = null;
  let point = null;

  function onDown(event) {
    if (event.button || press || carry.stop) return;
    const isTouch = event.pointerType === "touch";
    const isOnMap = map.holds(event.target);
    const stop = isOnMap
      ? map.stopAt(event, isTouch)
      : event.target.closest("[data-stop]")?.dataset.stop;
    // A finger must still scroll and pan: it drags only by a grip, or the stop that it has chosen.
    if (
      !stop ||
      (isTouch && !(isOnMap ? stop === desk.chosen.stop : event.target.closest(".grip")))
    )
      return;
    press = { stop, isTouch, x: event.clientX, y: event.clientY, pointer: event.pointerId };
    map.hold(true);
  }

  function onMove(event) {
    if (event.pointerId !== press?.pointer) return;
    point = { x: event.clientX, y: event.clientY, isTouch: press.isTouch };
    if (!press.isDrag && Math.hypot(point.x - press.x, point.y - press.y) > SLACK) {
      press.isDrag = true;
      if (carry.begin(press.stop, false)) requestAnimationFrame(scrollAtEdge);
    }
    if (carry.stop) aim();
  }

  function aim() {
    const element = document.elementFromPoint(point.x, point.y);
    if (element && map.holds(element))
      carry.aim(map.placeAt({ clientX: point.x, clientY: point.y }, carry.stop));
    else carry.aim(element && list.contains(element) ? placeInList(element, point.y) : null);
    carry.follow(point);
  }

  function scrollAtEdge() {
    if (!press || !carry.stop) return;
    const side = list.parentElement;
    const scrollsAlone = getComputedStyle(side).overflowY === "auto";
    const { top, bottom, right } = scrollsAlone
      ? side.getBoundingClientRect()
      : { top: 0, bottom: innerHeight, right: innerWidth };
    const depth = Math.max(0, point.y - bottom + EDGE) - Math.max(0, top + EDGE - point.y);
    if (depth && point.x < right) {
      (scrollsAlone ? side : window).scrollBy(0, Math.max(-EDGE, Math.min(depth, EDGE)) / 3);
      aim();
    }
    requestAnimationFrame(scrollAtEdge);
  }

  function onEnd(event) {
    if (event.pointerId !== press?.pointer) return;
    if (press.isDrag) swallowClick();
    press = null;
    map.hold(false);
    if (carry.stop && event.type === "pointerup") carry.drop();
    else if (carry.stop) carry.cancel();
  }

  addEventListener("pointerdown", onDown, { capture: true, signal });
  addEventListener("pointermove", onMove, { signal });
  addEventListener("pointerup", onEnd, { signal });
  addEventListener("pointercancel", onEnd, { signal });
}

/** The click that ends a drag chooses nothing. */
function swallowClick() {
  addEventListener("click", (event) => event.stopPropagation(), {
    capture: true,
    once: true,
    signal: AbortSignal.timeout(50),
  });
}
