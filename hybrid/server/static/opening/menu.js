import { h } from "../lib/dom.js";

/** A select. `options` maps each value to its label; the empty value stands for null. */
export function menu(key, options, value, onChoice, props = {}) {
  const onchange = (event) => onChoice(event.target.value || null);
  return h("select", { "data-key": key, onchange, ...props },
    [...options].map(([name, label]) => h("option", { value: name, selected: name === (value ?? "") }, label)),
  );
}
