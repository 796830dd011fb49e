// What the planner should know before the routes: failures, broken rules, warnings and changes.
import { bullets, button, count } from "../lib/controls.js";
import { h, refill } from "../lib/dom.js";
import { askHowToPlan } from "./dialogs/plan.js";

export function notices(desk) {
  const box = h("div", { class: "notices" });
  const isOpen = {}; // by the notice's id, once the planner has folded or unfolded it

  function notice(id, tone, title, lines, ...more) {
    const ontoggle = (event) => (isOpen[id] = event.target.open);
    return h(
      "details",
      { id, class: ["notice", tone], open: isOpen[id] ?? id !== "notes", ontoggle },
      h("summary", { "data-key": id }, title),
      lines.length > 0 && bullets(lines),
      more,
    );
  }

  desk.on("day", () => {
    const { trouble, broken, warnings, changes, notes, has_plan, handout } = desk.day;
    const partly = button({
      label: "Plan what fits…",
      class: "small",
      key: "partly",
      onclick: () => askHowToPlan(desk, true),
    });
    refill(
      box,
      trouble.length > 0 &&
        notice(
          "trouble",
          "bad",
          has_plan ? "Planning did not finish" : "Why there is no plan",
          trouble,
          partly,
        ),
      broken.length > 0 &&
        notice("broken", "bad", `${count(broken.length, "rule")} broken`, broken),
      warnings.length > 0 &&
        notice("warnings", "warn", count(warnings.length, "warning"), warnings),
      !desk.solve &&
        changes.summary &&
        notice(
          "changes",
          null,
          handout ? `What changed since version ${handout.version}` : "What changed",
          changes.lines,
          [changes.summary, changes.coverage].map((text) => h("p", { class: "hint" }, text)),
        ),
      !desk.solve && desk.day.usual_drivers && h("p", { id: "usual-drivers", class: "notice" }, desk.day.usual_drivers),
      !has_plan && notes.length > 0 && notice("notes", null, "How the files were read", notes),
    );
  });
  desk.on("solved", () => box.parentElement.scrollTo(0, 0));
  return box;
}
