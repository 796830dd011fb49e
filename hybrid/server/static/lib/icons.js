// Line icons on a grid of 20.
import { svg } from "./dom.js";

const PATHS = {
  back: "M12 4.5 6.5 10l5.5 5.5",
  check: "m4.5 10.5 3.5 3.5 7.5-8",
  chevron: "m7.5 5 5 5-5 5",
  clock: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14zm0 3.5V10l2.5 1.75",
  close: "m5 5 10 10M15 5 5 15",
  download: "M10 3v10M6 9.5l4 4 4-4M4 16.5h12",
  file: "M5 2.5h6.5L15 6v11.5H5zM11 2.5V6.5h4",
  fit: "M3.5 7.5v-4h4M12.5 3.5h4v4M16.5 12.5v4h-4M7.5 16.5h-4v-4",
  grip: "M7.5 5v.1M12.5 5v.1M7.5 10v.1M12.5 10v.1M7.5 15v.1M12.5 15v.1",
  help: "M10 2.5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15M8 8a2 2 0 1 1 3 1.7c-.7.4-1 .8-1 1.5M10 13.9v.1",
  lock: "M4.5 9h11v8h-11zM7 9V6a3 3 0 0 1 6 0v3",
  minus: "M4.5 10h11",
  pause: "M7.5 5v10M12.5 5v10",
  pencil: "m4 16 .8-3.5L13.3 4 16 6.7l-8.5 8.5zM11.5 5.8l2.7 2.7",
  phone: "M6 2.5h8v15H6zM9.5 15h1",
  pin: "M10 17.5c3.5-4 5-6.5 5-9.5a5 5 0 0 0-10 0c0 3 1.5 5.5 5 9.5M10 7.9V8",
  play: "M6.5 4v12L16 10z",
  plus: "M10 4.5v11M4.5 10h11",
  print: "M6 7V3h8v4M6 14H3V7h14v7h-3M6 11.5h8V17H6z",
  redo: "m12.5 4 4 4-4 4M16.5 8H8a4 4 0 0 0 0 8h2",
  reload: "M3 17V8l7-4.5L17 8v9M7 17v-6h6v6",
  stop: "M5.5 5.5h9v9h-9z",
  trash: "M4 6h12M8 6V3.5h4V6M5.5 6l.7 11h7.6l.7-11",
  truck: "M4 14H2V5h10v9H8M12 8h3.5l2.5 3v3h-1.5M6 12.5a1.8 1.8 0 1 0 .01 0M14.5 12.5a1.8 1.8 0 1 0 .01 0",
  undo: "m7.5 4-4 4 4 4M3.5 8H12a4 4 0 0 1 0 8h-2",
  unlock: "M4.5 9h11v8h-11zM7 9V6a3 3 0 0 1 5.7-1.3",
  upload: "M10 13.5v-10M6 7l4-4 4 4M4 16.5h12",
  warning: "M10 3 2.5 16.5h15zM10 8.5V11.5M10 13.9v.1",
};

export function icon(name) {
  return svg("svg", { class: ["icon", `icon-${name}`], viewBox: "0 0 20 20", "aria-hidden": true }, svg("path", { d: PATHS[name] }));
}
