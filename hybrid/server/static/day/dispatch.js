// The dispatcher's panel: the clock, the plan that the drivers have, and the stops to see to.
import { copyText } from "../lib/clipboard.js";
import { badge, button, count, foldingNotices, sentence } from "../lib/controls.js";
import { h, refill } from "../lib/dom.js";
import { toast } from "../lib/toast.js";
import { askForTime } from "./dialogs/clock.js";
import { showLinks } from "./dialogs/links.js";
import { askToSendAgain } from "./dialogs/progress.js";

export function dispatch(desk) {
  const panel = h("section", { id: "dispatch", "aria-label": "The day on the road" });
  const notice = foldingNotices();
  const group = (id, tone, title, rows) => rows.length > 0 && notice({ id, tone, title }, h("ul", { class: "bare" }, rows));

  function groups({ alerts, failed, risks, out_of_service }) {
    const gone = out_of_service.filter((number) => !desk.route(number));
    const lines = risks.map((line) => h("li", {}, sentence(line)));
    return [
      group("alerts", "bad", alertsTitle(alerts), alerts.map((each) => alertRow(desk, each))),
      group("failed", "warn", `${failed.length} failed`, failed.map((each) => failedRow(desk, each))),
      group("risks", "warn", "Also at risk", lines),
      gone.length > 0 && h("p", { class: "notice" }, `Out of service: route ${gone.join(", ")}.`),
    ];
  }

  desk.on("day", () => {
    const { has_plan, handout, underway } = desk.day;
    const scrolled = panel.scrollTop;
    const bar = h("div", { class: "dispatch-bar" }, clock(desk), handing(desk));
    panel.hidden = !has_plan && !handout;
    refill(panel, bar, underway && groups(underway));
    panel.scrollTop = scrolled;
  });
  return panel;
}

function clock(desk) {
  const { underway } = desk.day;
  const props = { key: "clock", off: Boolean(desk.solve), onclick: () => askForTime(desk) };
  return underway
    ? button({ ...props, id: "clock", icon: "clock", label: underway.clock, title: "Set the clock" })
    : button({ ...props, icon: "clock", label: "Start the day" });
}

function handing(desk) {
  const { handout } = desk.day;
  const differing = handout?.differing ?? [];
  let text = handout && `Drivers have version ${handout.version}`;
  if (differing.length) text = `${count(differing.length, "route")} changed`;
  const saying = () => `The drivers have version ${desk.day.handout.version}`;
  return [
    h("p", { id: "handout", class: differing.length ? "pending" : "hint" }, text),
    (!handout || differing.length > 0) &&
      button({
        label: "Hand out",
        title: "Give the drivers this plan",
        class: differing.length > 0 && "primary",
        key: "hand out",
        off: Boolean(desk.solve),
        onclick: () => desk.act("handout", {}, { saying }),
      }),
    button({ icon: "phone", title: "Drivers' links", key: "links", onclick: () => showLinks(desk) }),
  ];
}

function alertsTitle(alerts) {
  const kinds = [...new Set(alerts.map(({ kind }) => kind))].sort();
  return `${count(alerts.length, "stop")} will be ${kinds.join(" or ")}`;
}

function contactRow(desk, { id, name, phone }, text, action) {
  const route = desk.routeOf(id);
  const onclick = () => desk.choose({ stop: id });
  return h(
    "li",
    { class: "contact" },
    h(
      "button",
      { class: "who", type: "button", "data-key": `contact ${id}`, onclick },
      route && badge(route),
      h("strong", { class: "clip" }, name && name !== id ? `${id} · ${name}` : id),
    ),
    action,
    h("span", { class: "what" }, h("span", {}, text), phone && h("a", { href: phone.link }, phone.text)),
  );
}

function alertRow(desk, alert) {
  const action = button({
    label: "Copy message",
    title: alert.message,
    class: "small",
    key: `copy ${alert.id}`,
    onclick: () => copy(alert.message),
  });
  return contactRow(desk, alert, alert.text, action);
}

function failedRow(desk, failed) {
  const { id, time, reason, again } = failed;
  const action = again
    ? h("span", { class: "hint" }, "Added again")
    : button({
        label: "Send again",
        class: "small",
        key: `again ${id}`,
        off: Boolean(desk.solve),
        onclick: () => askToSendAgain(desk, failed),
      });
  return contactRow(desk, failed, reason ? `At ${time}: ${reason}` : `At ${time}`, action);
}

async function copy(text) {
  if (await copyText(text)) toast(`Copied: ${text}`);
  else toast(`Copy this: ${text}`, "bad");
}
