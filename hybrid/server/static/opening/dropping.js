// The two ways to hand over files: dropping them anywhere on the page, and the file dialog.
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";

/** For as long as `view` is on the page. */
export function acceptDrops(view, onFiles) {
  const listening = new AbortController();
  const listen = (type, act) => addEventListener(type, (event) => {
    if (!view.isConnected) return listening.abort();
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    view.classList.toggle("is-hovered", type === "dragover");
    act?.(event);
  }, { signal: listening.signal });
  listen("dragover");
  listen("dragleave");
  listen("drop", (event) => onFiles([...event.dataTransfer.files]));
}

export function filePicker(label, look, onFiles) {
  const input = h("input", { type: "file", multiple: true, hidden: true, onchange: () => onFiles([...input.files]) });
  const button = h("button", { type: "button", class: ["button", look], "data-key": "pick", onclick: () => input.click() }, icon("upload"), label);
  return [button, input];
}
