// What the planner should know before the routes: failures, broken rules, warnings and changes.
import { bullets, button, count, foldingNotices } from "../lib/controls.js";
import { h, refill } from "../lib/dom.js";
import { askHowToPlan } from "./dialogs/plan.js";

export function notices(desk) {
  const box = h("div", { class: "notices" });
  const notice = foldingNotices();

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
        notice({ id: "trouble", tone: "bad", title: has_plan ? "Planning did not finish" : "Why there is no plan" }, bullets(trouble), partly),
      broken.length > 0 && notice({ id: "broken", tone: "bad", title: `${count(broken.length, "rule")} broken` }, bullets(broken)),
      // Warnings are to be read before planning. After it, they would push the routes out of sight.
      warnings.length > 0 && notice({ id: "warnings", tone: "warn", title: count(warnings.length, "warning"), open: !has_plan }, bullets(warnings)),
      !desk.solve &&
        changes.summary &&
        notice(
          { id: "changes", title: handout ? `What changed since version ${handout.version}` : "What changed" },
          changes.lines.length > 0 && bullets(changes.lines),
          [changes.summary, changes.coverage].map((text) => h("p", { class: "hint" }, text)),
        ),
      !desk.solve && desk.day.usual_drivers && h("p", { id: "usual-drivers", class: "notice" }, desk.day.usual_drivers),
      !has_plan && notes.length > 0 && notice({ id: "notes", title: "How the files were read", open: false }, bullets(notes)),
    );
  });
  desk.on("solved", () => box.parentElement.scrollTo(0, 0));
  return box;
}
