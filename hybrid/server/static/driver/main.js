// The drivers' page. The part of its address after the # is the link's key.
import { fill, h } from "../lib/dom.js";
import { drawCards, outcomeText } from "./cards.js";
import { Connection } from "./connection.js";
import { forgetOld, unstored } from "./outbox.js";

const DAY = { weekday: "short", day: "numeric", month: "short", year: "numeric", timeZone: "UTC" };
const DEAD = "This link no longer works. Ask the dispatcher for a new one.";

const part = (id) => document.getElementById(id);
let connection, hasScrolled;

/** Open the link that is in the address, which may change while the page stays. */
function follow() {
  connection?.close();
  connection = new Connection(location.hash.slice(1).replace(/[^\w.-]/g, ""), draw);
  hasScrolled = false;
  draw();
  connection.sync();
}

function draw() {
  const { view } = connection;
  const date = view && new Date(view.date).toLocaleDateString("en-GB", DAY);
  const done = connection.stops.filter((stop) => stop.outcome).length;
  const title = [date, view?.version && `version ${view.version}`].filter(Boolean).join(" · ");
  show(part("day"), title || "Your route");
  show(part("tally"), view?.sheet ? `${done} of ${view.stops.length} done` : "");
  show(part("connection"), trouble());
  show(part("news"), news());
  show(part("empty"), view?.sheet ? "" : whyEmpty());
  drawCards(part("route"), connection);
  if (!view?.sheet) return;
  if (done && !hasScrolled) document.querySelector(".next")?.scrollIntoView({ block: "center" });
  hasScrolled = true;
}

/** What has not changed is left alone, or a screen reader would say it again. */
function show(element, content) {
  if (element.textContent !== h("div", {}, content).textContent) fill(element, content);
}

function trouble() {
  const { state, view, outbox } = connection;
  const count = outbox.waiting.length;
  const taps = count === 1 ? "1 tap is" : `${count} taps are`;
  const canReload = navigator.serviceWorker && !unstored.size;
  const advice = canReload ? "" : " Keep this page open.";
  if (state === "offline" && count) return `No connection. ${taps} kept, to be sent later.${advice}`;
  if (state === "offline") return view ? `No connection. The route may have changed.${advice}` : "";
  if (count && view && !view.is_started) return `${taps} kept until the dispatcher starts the day.`;
  return "";
}

function news() {
  const { state, view, outbox, seen } = connection;
  const told = (tap) => `${tap.stop} (${outcomeText(tap)})`;
  const dismiss = () => {
    for (const tap of outbox.refused) outbox.settle(tap.id);
    draw();
  };
  return [
    view?.changes.length > 0 &&
      seen < view.version &&
      notice("Your route has changed", view.changes, () => connection.takeNote()),
    outbox.refused.length > 0 &&
      notice(
        "Not counted. Tell the dispatcher",
        outbox.refused.map((tap) => `${told(tap)}: ${tap.refusal}.`),
        dismiss,
      ),
    state === "dead" &&
      outbox.waiting.length > 0 &&
      notice("Not sent. Open the new link on this phone to send", outbox.waiting.map(told)),
  ];
}

function notice(title, lines, onclick) {
  const text = [h("h2", {}, title), lines.map((line) => h("p", {}, line))];
  return h(
    "section",
    { class: "notice" },
    h("div", {}, text),
    onclick && h("button", { type: "button", onclick }, "Got it"),
  );
}

function whyEmpty() {
  const { state, view } = connection;
  if (state === "dead") return DEAD;
  if (view?.version) return `There is no route for ${view.vehicle} in this version of the plan.`;
  if (view) return "The plan has not been handed out yet. Your route will appear here.";
  return state === "offline" ? "The server cannot be reached. Trying again…" : "Opening…";
}

forgetOld();
follow();
addEventListener("hashchange", follow);
addEventListener("online", () => connection.sync());
document.addEventListener("visibilitychange", () => connection.sync());
navigator.serviceWorker?.register("offline.js").catch(() => {}); // only over HTTPS
