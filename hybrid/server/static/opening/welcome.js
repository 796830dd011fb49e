// Before there are files: where to drop them, and examples.
import { get } from "../lib/api.js";
import { filePicker } from "../lib/controls.js";
import { fill, h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { toastError } from "../lib/toast.js";
import { keptReviewsView } from "./kept_reviews.js";

export function welcomeView({ map }, { addFiles, openExample }) {
  const examples = h("ul", { class: "examples bare" });
  get("/api/opening/examples").then(
    (all) => fill(examples, all.map((example) => exampleView(example, openExample))),
    toastError,
  );
  return h("div", { class: "welcome" },
    h("section", { class: "drop" },
      icon("file"),
      h("h1", {}, "Plan a day's deliveries"),
      h("p", {}, "Drop a workbook or CSV files here, with your orders and vehicles. Your own headings will do."),
      filePicker({ label: "Choose files", class: "primary" }, addFiles, { multiple: true }),
      h("p", { class: "hint" }, "No file yet? ", h("a", { href: "/api/opening/orders.xlsx", download: true }, "Download a workbook to fill in"), "."),
    ),
    h("section", { class: "stack" }, h("h2", {}, "Or open an example"), examples),
    map.element,
    keptReviewsView(),
  );
}

function exampleView({ name, title, text }, openExample) {
  return h("li", {}, h("button", { type: "button", class: "example", onclick: () => openExample(name) },
    h("span", {}, h("strong", {}, title), h("span", { class: "hint" }, text)),
    icon("chevron"),
  ));
}
