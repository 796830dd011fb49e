// The setup's single values: settings, what fills empty cells, and how files are read.
import { button } from "../lib/controls.js";
import { dialog } from "../lib/dialog.js";
import { field, fill, h } from "../lib/dom.js";
import { exampleOf, faultSlot, IN_MINUTES, keyOf, part, select, textOf, valueOf } from "./controls.js";

const ALWAYS_SHOWN = [["settings", "departure_step"], ["fill", "service"], ["settings", "margin"]];
const NUMBER = /^\d+([.,]\d+)?$/;
const WORDS = {
  departure_step: { label: "Vehicles leave", meaning: "Leaving later saves waiting, and keeps goods fresh" },
  service: { meaning: "At each stop whose order does not say" },
  margin: { meaning: "Time kept in hand before each window closes and each shift ends" },
};
const MENUS = {
  departure_step: [["", "As early as they can"], ["0", "When it suits"], ["0:05", "When it suits, in steps of 5 min"], ["0:15", "When it suits, in steps of 15 min"]],
  time_unit: [["", "Hours, or as on a clock"], ["min", "Minutes"], ["s", "Seconds"], ["24h", "24-hour clock"], ["12h", "12-hour clock"]],
  distance_unit: [["", "Kilometres"], ["m", "Metres"], ["mi", "Miles"]],
};
const READING = {
  time_unit: { label: "Times in", meaning: "Where a heading names no unit" },
  distance_unit: { label: "Distances in", meaning: "Where a heading names no unit" },
  sheet: { label: "Sheet with the orders", meaning: "If the workbook has one of this name" },
  depot: { label: "The depot's row", meaning: "Its name or id among the orders" },
  encoding: { label: "Encoding of the text", meaning: "Such as cp1252; else it is guessed" },
};

export function settingsPart(editor) {
  const { setup, view } = editor;
  const stated = ["settings", "fill"].flatMap((name) => Object.keys(setup[name] ?? {}).map((key) => [name, key]));
  // A hand-written setup may hold a key in either part.
  const usual = ALWAYS_SHOWN.map((path) => stated.find(([, key]) => key === path[1]) ?? path);
  const shown = [...usual, ...stated.filter((path) => !usual.includes(path))];
  const specs = Object.entries(view.values).flatMap(([name, each]) => each.map((spec) => ({ ...spec, part: name })));
  const specOf = (key) => ({ label: key, ...specs.find(({ name }) => name === key), ...WORDS[key] });

  function add() {
    const free = specs.filter((spec, k) => !shown.some(([, key]) => key === spec.name) && specs.findIndex(({ name }) => name === spec.name) === k);
    const meaning = h("span", {}, free[0].meaning);
    const specNamed = (key) => free.find(({ name }) => name === key);
    const options = free.map(({ name, label, part }) => [name, part === "fill" ? `${label}, where a cell is empty` : label]);
    dialog({
      title: "Add a setting",
      body: field("Setting", select(options, free[0].name, (key) => fill(meaning, specNamed(key).meaning), { name: "key" }), meaning),
      action: "Add",
      submit({ key }) {
        const { part } = specNamed(key);
        (setup[part] ??= {})[key] = null;
        editor.changed();
        setTimeout(() => document.querySelector(`[data-key="${CSS.escape(keyOf(part, key))}"]`)?.focus());
      },
    });
  }

  return part("settings", "Settings", "They hold where the day's files say nothing. Empty one to lift it.",
    h("div", { class: "setup-values" }, shown.map(([name, key]) => control(editor, name, key, specOf(key), valueOf))),
    h("div", { class: "row" }, button({ icon: "plus", label: "Add a setting", key: keyOf("settings", "add"), onclick: add })),
  );
}

export function readingPart(editor) {
  const { setup } = editor;
  const setRoads = ({ target }) => {
    setup.roads = target.value.trim() || null;
    editor.typed();
  };
  const setSplit = ({ target }) => {
    (setup.reading ??= {}).split = target.checked || null;
    editor.typed();
  };
  const roads = h("input", { value: setup.roads === true ? "" : setup.roads ?? "", "data-key": keyOf("roads"), oninput: setRoads });
  return part("reading", "Reading files", "Only for files that need it.",
    h("div", { class: "setup-values" },
      Object.entries(READING).map(([key, spec]) => control(editor, "reading", key, spec, (text) => text.trim() || null)),
      h("label", { class: "row" }, h("input", { type: "checkbox", checked: Boolean(setup.reading?.split), onchange: setSplit }), "Split orders that fit no vehicle"),
      "roads" in setup && h("div", {}, field("Map", roads, "Only for hvrp run --setup. This page uses its own map."), faultSlot("roads")),
    ),
  );
}

function control(editor, name, key, spec, read) {
  const isInMinutes = IN_MINUTES.includes(key);
  let text = textOf(editor.setup[name]?.[key]);
  // In the file, a plain number is hours.
  if (isInMinutes) text = NUMBER.test(text) && Number(text) ? `${text} h` : text.replace(/ min$/, "");
  function store(typed) {
    (editor.setup[name] ??= {})[key] = isInMinutes && NUMBER.test(typed.trim()) ? `${typed.trim()} min` : read(typed);
    editor.typed();
  }
  const props = { "data-key": keyOf(name, key) };
  const input = MENUS[key]
    ? select(MENUS[key], text, store, props)
    : h("input", { ...props, value: text, placeholder: !isInMinutes && exampleOf(spec), oninput: ({ target }) => store(target.value) });
  return h("div", {}, field(isInMinutes && !/min/.test(spec.label) ? `${spec.label}, minutes` : spec.label, input, spec.meaning), faultSlot(name, key));
}
