// The first screen: open new orders, or an earlier day.
import { earlierDays } from "./earlier_days.js";
import { fill, h } from "./lib/dom.js";
import { mountOpening } from "./opening/opening.js";
import { setupLink } from "./setup/screen.js";

export function showHome(screen, reviewId) {
  document.title = "hvrp planner";
  const opening = h("div", { id: "opening" });
  const brand = h(
    "span",
    { class: "brand" },
    h("img", { src: "/static/icon.svg", alt: "" }),
    "hvrp planner",
  );
  const foot = h(
    "p",
    { class: "hint" },
    "Other programs can plan here too, through the ",
    h("a", { href: "/docs" }, "HTTP API"),
    ".",
  );
  fill(
    screen,
    h("header", { class: "bar" }, brand, setupLink()),
    h("main", { class: "home" }, opening, earlierDays(), foot),
  );
  mountOpening(opening, reviewId, (id) => (location.hash = `#/days/${id}`));
}
