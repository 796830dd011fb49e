// Building elements. A string always becomes text, never markup.

const SVG = "http://www.w3.org/2000/svg";
const isShown = (value) => value !== null && value !== undefined && value !== false;

/** An element. `props` holds attributes, `on...` listeners and a `style` object. */
export function h(tag, props, ...children) {
  return build(document.createElement(tag), props, children);
}

export function svg(tag, props, ...children) {
  return build(document.createElementNS(SVG, tag), props, children);
}

function build(element, props, children) {
  for (const [name, value] of Object.entries(props ?? {})) {
    if (name.startsWith("aria-") && typeof value === "boolean") element.setAttribute(name, value);
    else if (!isShown(value)) continue;
    else if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style")
      Object.entries(value).forEach((rule) => element.style.setProperty(...rule));
    else if (name === "class") element.setAttribute(name, [value].flat().filter(Boolean).join(" "));
    else element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

/** Replace the children. Lists are flattened; null and false are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isShown));
  return element;
}

/** Like `fill`, but the focus and the caret stay with the control that has the same `data-key`. */
export function refill(element, ...children) {
  const { dataset, selectionStart, selectionEnd } = element.contains(document.activeElement) ? document.activeElement : {};
  fill(element, children);
  const successor = dataset?.key && byKey(element, dataset.key);
  if (!successor) return;
  successor.focus({ preventScroll: true });
  if (selectionEnd) successor.setSelectionRange?.(selectionStart, selectionEnd);
}

export function byKey(element, key) {
  return element.querySelector(`[data-key="${CSS.escape(key)}"]`);
}

export function field(label, control, hint) {
  return h(
    "label",
    { class: "field" },
    h("span", {}, label),
    control,
    hint && h("small", { class: "hint" }, hint),
  );
}

/** Say something to a screen reader. */
export function announce(text) {
  fill(document.getElementById("announcer"), h("p", {}, text));
}
