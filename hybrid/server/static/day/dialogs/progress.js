// What came of a stop, entered by the dispatcher, and sending a failed order again.
import { choice, count } from "../../lib/controls.js";
import { dialog } from "../../lib/dialog.js";
import { field, h } from "../../lib/dom.js";
import { toast } from "../../lib/toast.js";

export function askForProgress(desk, stop) {
  const rows = desk.routeOf(stop).rows.filter((row) => row.action === "deliver");
  const row = desk.rowOf(stop);
  const earlier = rows.slice(0, rows.indexOf(row)).filter((each) => !each.done);
  const outcome = (value, label, checked = false) =>
    choice({ type: "radio", name: "outcome", value, checked }, label);
  const input = (name, value, props) => h("input", { name, value, autocomplete: "off", ...props });
  dialog({
    title: `Progress at ${stop}`,
    action: "Save",
    body: [
      outcome("delivered", "Delivered", row.progress !== "failed"),
      outcome("failed", "Failed", row.progress === "failed"),
      row.done && outcome("", "Take the report back"),
      h(
        "div",
        { class: "fields" },
        field("Left the stop at", input("done", row.done ?? desk.day.underway.clock)),
        field("Reason, if it failed", input("reason", row.reason, { maxlength: 200 })),
      ),
      earlier.length > 0 &&
        choice(
          { type: "checkbox", name: "with_earlier", checked: true },
          `The ${count(earlier.length, "stop")} before it without a report: delivered`,
          "Otherwise they count as still to be served.",
        ),
    ],
    submit: (form) =>
      desk.change("progress", {
        stop,
        outcome: form.outcome || null,
        done: form.outcome ? form.done.trim() : null,
        reason: form.outcome === "failed" ? form.reason : "",
        with_earlier: "with_earlier" in form,
      }),
  });
}

export function askToSendAgain(desk, { id, latest }) {
  dialog({
    title: `Send ${id} again`,
    action: "Add order",
    body: [
      h("p", {}, "A new order with the same goods goes from the depot. The first one rides back."),
      field(
        "Window closes",
        h("input", { name: "latest", value: latest, placeholder: "no limit", autocomplete: "off" }),
      ),
    ],
    async submit(form) {
      await desk.change("orders/again", { stop: id, latest: form.latest.trim() });
      const stop = desk.day.underway.failed.find((each) => each.id === id).again;
      desk.choose({ stop });
      toast(`Added ${stop}. Drag it to a route, or plan again.`);
    },
  });
}
