// What the parts of the setup's screen share. A control's key is its path in the setup.
import { sentence } from "../lib/controls.js";
import { byKey, fill, h } from "../lib/dom.js";

const USUAL_LOADS = ["volume", "pallets", "crates", "weight"];
const EXAMPLES = { time: "6:30", duration: "0:45", names: "one; another", periods: "12:00-13:00" };

/** The durations that a planner gives in minutes, as on the first screen. */
export const IN_MINUTES = ["service", "margin", "reload_time", "break_hours"];

export const keyOf = (...path) => JSON.stringify(path);

/** Where the faults of this path are shown. */
export const faultSlot = (...path) => h("p", { class: "fault", "data-at": keyOf(...path) });

export function part(name, title, hint, ...children) {
  return h("section", { class: "card stack", id: `setup-${name}`, "aria-label": title },
    h("div", {}, h("h2", {}, title), h("p", { class: "hint" }, hint)),
    faultSlot(name),
    children,
  );
}

/** Each fault goes to its cell, or else to the nearest row or part that is on the screen. */
export function showFaults(main, faults) {
  const slots = new Map([...main.querySelectorAll("[data-at]")].map((slot) => [slot.dataset.at, fill(slot)]));
  main.querySelectorAll("[aria-invalid]").forEach((control) => control.removeAttribute("aria-invalid"));
  for (const { at, text } of faults) {
    const path = [...at];
    while (!slots.has(keyOf(...path))) path.pop();
    const row = path.length === 1 && Number.isInteger(at[1]) ? `Row ${at[1] + 1}: ` : "";
    slots.get(keyOf(...path)).append(h("span", {}, row + sentence(text)));
    byKey(main, keyOf(...at))?.setAttribute("aria-invalid", "true");
  }
}

/** Text that is plainly a number is kept as one. `6.30` and `007` stay as they are typed. */
export function valueOf(text) {
  const typed = text.trim();
  return typed === "" ? null : String(Number(typed)) === typed && Number.isFinite(Number(typed)) ? Number(typed) : typed;
}

export function textOf(value) {
  if (Array.isArray(value)) return value.map((item) => [item].flat().join("-")).join("; ");
  if (value && typeof value === "object") return Object.entries(value).map((pair) => pair.join(": ")).join("; ");
  return String(value ?? "");
}

export const exampleOf = (spec) => EXAMPLES[spec?.kind];

/** A field that no menu has, such as `features.chilled`. */
const labelOf = (name) => sentence(name.replace(".", ": ").replaceAll("_", " "));

/** `options` are pairs of a value and its label. A value that none has is offered too. */
export function select(options, value, onchange, props) {
  const all = options.some(([each]) => each === value) ? options : [...options, [value, labelOf(value)]];
  return h("select", { ...props, onchange: onchange && (({ target }) => onchange(target.value)) },
    all.map(([each, label]) => h("option", { value: each, selected: each === value }, label)),
  );
}

/** The fields that a column of this table can hold, with one for each product and further load. */
export function fieldsFor({ view, trial }, role) {
  const named = (spec) => (spec.kind === "amounts" ? [...new Set([...trial.loads, ...USUAL_LOADS])] : trial.products);
  return view.columns[role].flatMap((spec) => [
    spec,
    ...(spec.by_name ? named(spec) : []).map((name) => ({ name: `${spec.name}.${name}`, label: `${spec.label.replace(", by name", "")}: ${name}` })),
  ]);
}

export const asOptions = (specs) => specs.map(({ name, label }) => [name, label]);

/** The last heading of a field is the one that is read, so a new choice goes last. */
export function readAs(setup, role, heading, name) {
  const chosen = ((setup.columns ??= {})[role] ??= {});
  delete chosen[heading];
  if (name) chosen[heading] = name;
}
