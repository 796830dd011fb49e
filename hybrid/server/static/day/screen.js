// The screen of one day: its parts, put together.
import { button } from "../lib/controls.js";
import { fill, h } from "../lib/dom.js";
import { Carry } from "./carrying/carry.js";
import { enableDragging } from "./carrying/dragging.js";
import { enableKeys } from "./carrying/keys.js";
import { Desk } from "./desk.js";
import { dispatch } from "./dispatch.js";
import { figures } from "./figures.js";
import { finder } from "./finder.js";
import { RouteMap } from "./map/map.js";
import { notices } from "./notices.js";
import { routeList } from "./route_list.js";
import { stopCard, uncoverStop } from "./stop_card.js";
import { toolbar } from "./toolbar.js";
import { views } from "./views.js";

export async function showDay(screen, id, signal) {
  const desk = new Desk(id, signal);
  fill(screen, h("p", { class: "waiting hint" }, "Opening the day…"));
  const error = await desk.refresh().catch((error) => error);
  if (signal.aborted) return;
  if (error) return showFailure(screen, error);

  const map = new RouteMap(desk);
  const carry = new Carry(desk);
  const list = routeList(desk);
  const side = h(
    "aside",
    { class: "side", "aria-label": "Routes" },
    notices(desk),
    finder(desk),
    list,
  );
  const card = stopCard(desk);
  const stage = h("div", { class: "stage" }, views(desk, map.element), card);
  fill(
    screen,
    h("div", { class: "day" }, toolbar(desk, map), h("main", {}, figures(desk), dispatch(desk), side, stage)),
    carry.tip,
  );
  map.mount();
  desk.on("choice", () => uncoverStop(desk, map, card));
  enableDragging(desk, carry, list, map);
  enableKeys(desk, carry, list);
  desk.tell("day");
  desk.watch();
}

function showFailure(screen, error) {
  const back = button({ label: "All days", icon: "back", href: "#/" });
  fill(
    screen,
    h(
      "main",
      { class: "home" },
      h(
        "div",
        { class: "card stack" },
        h("h1", {}, "This day cannot be opened"),
        h("p", {}, error.message),
        h("div", {}, back),
      ),
    ),
  );
}
