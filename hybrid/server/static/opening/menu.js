import { h } from "../lib/dom.js";

const PAUSE_MS = 600;

/** A select. `options` are pairs of value and label; the empty value stands for null. */
export function menu(key, options, value, onChoice, props = {}) {
  const select = h("select", { "data-key": key, ...props },
    options.map(([name, label]) => h("option", { value: name, selected: name === (value ?? "") }, label)),
  );
  // Keys change a closed select at each option that they pass, so they count only after a pause.
  let isByKey = false;
  let pending = null;
  const commit = () => {
    if (pending === null) return;
    clearTimeout(pending);
    pending = null;
    onChoice(select.value || null);
  };
  select.addEventListener("keydown", () => (isByKey = true));
  select.addEventListener("pointerdown", () => (isByKey = false));
  select.addEventListener("blur", commit);
  select.addEventListener("change", () => {
    clearTimeout(pending);
    pending = setTimeout(commit, PAUSE_MS);
    if (!isByKey) commit();
  });
  return select;
}
