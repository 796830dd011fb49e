// How to move a stop, and the keys.
import { dialog } from "../../lib/dialog.js";
import { h } from "../../lib/dom.js";

const KEYS = [
  ["↑ ↓", "Go through routes and stops"],
  ["Enter", "Open a route, or a stop's details"],
  ["Space", "Pick a stop up"],
  ["↑ ↓", "Then try another position"],
  ["← →", "Or try another route, a spare vehicle, or none"],
  ["Enter", "Drop it"],
  ["Esc", "Put it back, or show all routes"],
  ["Ctrl Z", "Undo; with Shift, redo"],
];

export function showHelp() {
  const row = ([keys, meaning]) => [
    h(
      "dt",
      {},
      keys.split(" ").map((key) => h("kbd", {}, key)),
    ),
    h("dd", {}, meaning),
  ];
  dialog({
    title: "Moving a stop",
    body: [
      h(
        "p",
        {},
        "Drag it in the list or on the map. Between two stops it goes exactly there; on a route's number, where it fits best. You see the cost and any broken rule before you let go.",
      ),
      h(
        "p",
        {},
        "With a finger, drag by the dots at the left of a row. On the map, tap the stop first.",
      ),
      h("dl", { class: "keys" }, KEYS.map(row)),
      h("p", { class: "hint" }, "Every change is saved at once, and can be undone."),
    ],
  });
}
