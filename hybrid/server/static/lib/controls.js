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

/** A button that opens the file dialog. */
export function filePicker(look, onFiles, inputProps) {
  const onchange = () => {
    const files = [...input.files];
    input.value = ""; // or the same file could not be chosen again
    if (files.length) onFiles(files);
  };
  const input = h("input", { type: "file", hidden: true, onchange, ...inputProps });
  return [button({ icon: "upload", key: "pick", ...look, onclick: () => input.click() }), input];
}

/** A checkbox or a radio button, with its label and a line that explains it. */
export function choice(props, label, hint) {
  return h("label", { class: "choice" }, h("input", props), h("strong", {}, label), hint && h("span", { class: "hint" }, hint));
}

/** Returns a maker of notices that fold. One that is drawn anew stays as the planner left it. */
export function foldingNotices() {
  const isOpen = {};
  return ({ id, tone, title, open = true }, ...body) => {
    const onclick = ({ currentTarget }) => (isOpen[id] = !currentTarget.parentElement.open);
    return h("details", { id, class: ["notice", tone], open: isOpen[id] ?? open }, h("summary", { "data-key": id, onclick }, title), body);
  };
}

export function count(number, noun, plural = `${noun}s`) {
  return `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;
}

export function errorNotice(error) {
  return h("div", { class: "notice bad", role: "alert" }, bullets(error.faults ?? [error.message]));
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
