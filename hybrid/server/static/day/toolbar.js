// The bar at the top: the day's name and date, undo, and the main actions.
import { askForTitle, dateText } from "../day_title.js";
import { button } from "../lib/controls.js";
import { h, refill } from "../lib/dom.js";
import { showDownloads } from "./dialogs/downloads.js";
import { askForFleet } from "./dialogs/fleet.js";
import { showHelp } from "./dialogs/help.js";
import { askForOrder } from "./dialogs/order.js";
import { askHowToPlan, planTheDay } from "./dialogs/plan.js";

export function toolbar(desk, map) {
  const bar = h("header", { class: "bar" });
  let wasSolving = false;
  desk.on("day", () => {
    if (wasSolving && desk.solve) return; // a button that is drawn anew loses a click
    wasSolving = Boolean(desk.solve);
    const { name, date, undo, redo } = desk.day;
    const off = Boolean(desk.solve);
    document.title = `${name} · hvrp planner`;
    refill(
      bar,
      button({ icon: "back", title: "All days", href: "#/", class: "quiet", key: "home" }),
      h(
        "div",
        { class: "day-title" },
        h("h1", { class: "clip", title: name }, name),
        h("time", { class: "hint clip", datetime: date }, dateText(date)),
        button({
          icon: "pencil",
          title: "Rename, or change the date",
          class: "quiet",
          key: "title",
          off,
          onclick: () => askForTitle(desk.url, desk.day, () => desk.refresh()),
        }),
      ),
      h(
        "div",
        { class: "tools" },
        button({
          icon: "undo",
          title: undo ? `Undo: ${undo}` : "Undo",
          class: "quiet",
          key: "undo",
          off: off || !undo,
          onclick: desk.undo,
        }),
        button({
          icon: "redo",
          title: redo ? `Redo: ${redo}` : "Redo",
          class: "quiet",
          key: "redo",
          off: off || !redo,
          onclick: desk.redo,
        }),
        button({
          icon: "help",
          title: "Help and keys",
          class: "quiet",
          key: "help",
          onclick: showHelp,
        }),
        button({
          icon: "plus",
          label: "Add order",
          key: "order",
          off,
          onclick: () => askForOrder(desk, map),
        }),
        button({
          icon: "truck",
          label: "Fleet",
          class: "terse",
          key: "fleet",
          off,
          onclick: () => askForFleet(desk),
        }),
        button({
          icon: "download",
          label: "Reports",
          class: "terse",
          key: "reports",
          onclick: () => showDownloads(desk),
        }),
      ),
      mainAction(desk),
    );
  });
  return bar;
}

/** The second click of a double click would hit the button that has taken this one's place. */
const singly = (act) => (event) => event.detail > 1 || act();

function mainAction(desk) {
  const main = { class: "primary", key: "plan", id: "plan" };
  if (desk.solve)
    return button({
      ...main,
      icon: "stop",
      label: "Stop",
      title: "Stop, and keep the best plan",
      onclick: singly(desk.stop),
    });
  if (desk.day.has_plan)
    return button({
      ...main,
      icon: "play",
      label: "Plan again",
      onclick: singly(() => askHowToPlan(desk)),
    });
  const onclick = singly(() => planTheDay(desk));
  return button({ ...main, icon: "play", label: "Plan the day", onclick });
}
