// The tabs of the stage: the map, and the charts that the report has too.
import { get } from "../lib/api.js";
import { fill, h, refill } from "../lib/dom.js";

const TABS = {
  map: { label: "Map" },
  timeline: { label: "Timeline", charts: ["timeline", "load"] },
  quality: { label: "Quality", charts: ["quality"] },
  costs: { label: "Costs", charts: ["costs"] },
  solve: { label: "Details", charts: ["solve"] },
};

export function views(desk, map) {
  const tabs = h("div", { class: "tabs", role: "tablist", "aria-label": "Views", onkeydown });
  const sheet = h("div", { class: "sheet", tabindex: 0, hidden: true, onclick });
  const panel = h("div", { id: "view", role: "tabpanel" }, map, sheet);
  const say = (text) => fill(sheet, h("p", { class: "waiting hint" }, text));
  let current = "map";
  let loaded = {};

  function show(name) {
    current = name;
    const tab = ([key, { label }]) =>
      h(
        "button",
        {
          id: `tab-${key}`,
          type: "button",
          role: "tab",
          "aria-selected": key === name,
          "aria-controls": "view",
          tabindex: key === name ? 0 : -1,
          "data-key": key,
          onclick: () => show(key),
        },
        label,
      );
    refill(tabs, Object.entries(TABS).map(tab));
    panel.setAttribute("aria-labelledby", `tab-${name}`);
    sheet.hidden = name === "map";
    map.inert = name !== "map";
    refresh();
  }

  function refresh() {
    if (current !== "map") drawCharts().catch((error) => say(error.message));
  }

  async function drawCharts() {
    if (desk.solve) return say("The charts are drawn when planning ends.");
    if (!desk.day.has_plan) return say("Plan the day to see this.");
    const { revision, pulse } = desk.day;
    if (loaded.revision !== revision || loaded.pulse !== pulse) {
      const charts = await get(`${desk.url}/charts`);
      if (revision !== desk.day.revision) return;
      loaded = { revision, pulse, charts };
    }
    // The only markup that this page takes as text. The report's templates have escaped all names.
    const markup = (TABS[current].charts ?? []).map((name) => loaded.charts[name] ?? "").join("");
    if (markup) sheet.innerHTML = markup;
    else say("There is nothing to show here for this plan.");
    highlight();
  }

  function highlight() {
    const { route } = desk.chosen;
    for (const each of sheet.querySelectorAll("[data-route]"))
      each.classList.toggle("on", Number(each.dataset.route) === route);
    for (const each of sheet.querySelectorAll(".charts > div"))
      each.classList.toggle("chosen", route !== null);
  }

  function onclick(event) {
    const route = Number(event.target.closest("[data-route]")?.dataset.route);
    if (route) desk.choose({ route: route === desk.chosen.route ? null : route });
  }

  function onkeydown(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const names = Object.keys(TABS);
    show(names.at((names.indexOf(current) + step) % names.length));
    tabs.querySelector('[aria-selected="true"]').focus();
  }

  desk.on("day", refresh);
  desk.on("choice", highlight);
  desk.on("pick", () => show("map"));
  show(current);
  return [tabs, panel];
}
