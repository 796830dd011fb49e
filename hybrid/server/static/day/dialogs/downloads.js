// Every report, to print or to save, and each driver's own page.
import { badge, button } from "../../lib/controls.js";
import { dialog } from "../../lib/dialog.js";
import { h } from "../../lib/dom.js";
import { showSaving } from "./saving.js";

const REPORTS = [
  ["plan.xlsx", "Run sheets", "Excel"],
  ["plan.csv", "Run sheets", "CSV"],
  ["plan.html", "Report", "web page"],
  ["plan.png", "Map", "PNG"],
  ["plan.svg", "Map", "SVG"],
  ["plan.geojson", "Routes", "GeoJSON"],
  ["plan.json", "Plan", "JSON"],
  ["plan.sol", "Plan", "VRPLIB"],
];
const ORDERS = [
  ["orders.xlsx", "Orders and fleet", "Excel"],
  ["orders.json", "Orders and fleet", "JSON"],
];

export function showDownloads(desk) {
  const { has_plan, is_valid, routes } = desk.day;
  const newTab = { target: "_blank", rel: "noopener" };
  const link = ([file, what, format]) =>
    h(
      "a",
      { class: "button file", href: `${desk.url}/${file}`, download: true },
      what,
      h("span", { class: "hint" }, format),
    );
  // A map that was laid out from the distances has no coordinates to give.
  const reports = REPORTS.filter(([file]) => file !== "plan.geojson" || !desk.ground.caption);
  const driver = (route) =>
    h(
      "li",
      { class: "line" },
      badge(route),
      h("span", { class: "clip" }, route.vehicle),
      button({
        label: "Open",
        "aria-label": `Open route ${route.number}`,
        class: "small quiet",
        href: `${desk.url}/routes/${route.number}?view=true`,
        ...newTab,
      }),
      button({
        icon: "download",
        title: `Save route ${route.number}`,
        class: "small quiet",
        href: `${desk.url}/routes/${route.number}`,
        download: true,
      }),
    );
  const shown = dialog({
    title: "Reports",
    body: [
      !is_valid &&
        h(
          "p",
          { class: "notice bad" },
          "This plan breaks a rule or misses an order. Every file will say so.",
        ),
      has_plan &&
        button({
          icon: "print",
          label: "Open the report, to read or print",
          class: "primary",
          href: `${desk.url}/plan.html?view=true`,
          ...newTab,
        }),
      has_plan && button({ label: "What would I save?", key: "saving", onclick: () => (shown.close(), showSaving(desk)) }),
      h("h3", {}, "Download"),
      h("div", { class: "files" }, [...(has_plan ? reports : []), ...ORDERS].map(link)),
      routes.length > 0 && [
        h("h3", {}, "For each driver ", h("span", { class: "hint" }, "one route, with no costs")),
        h("ul", { class: "bare drivers" }, routes.map(driver)),
      ],
    ],
  });
}
