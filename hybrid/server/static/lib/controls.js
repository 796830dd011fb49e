// Small parts that several screens use.
import { h } from "./dom.js";
import { icon } from "./icons.js";

/** A button, or with `href` a link that looks like one. One that is `off` can keep the focus. */
export function button({ icon: name, label, title, off, onclick, class: kind, key, ...rest }) {
  const props = {
    class: ["button", kind, !label && "square"],
    type: rest.href ? null : "button",
    title,
    "aria-label": label ? null : title,
    "aria-disabled": off ? true : null,
    "data-key": key,
    onclick: off ? null : onclick,
  };
  return h(
    rest.href ? "a" : "button",
    { ...props, ...rest },
    name && icon(name),
    label && h("span", {}, label),
  );
}

export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function bullets(lines) {
  return h(
    "ul",
    {},
    lines.map((line) => h("li", {}, sentence(line))),
  );
}

/** A message may begin with a file's name, which keeps its case. */
export function sentence(text) {
  return /^[^\s,:]*[._]/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);
}

export function badge(route) {
  return h("span", { class: "route-badge", style: { "--route": route.colour } }, route.number);
}
