// Copying text for the planner to paste elsewhere.
import { h } from "./dom.js";

/** Whether it worked. A page that comes over plain HTTP from another machine has only the older way. */
export async function copyText(text) {
  if (await navigator.clipboard?.writeText(text).then(() => true, () => false)) return true;
  const focused = document.activeElement;
  const area = h("textarea", { class: "visually-hidden" }, text);
  (document.querySelector("dialog[open]") ?? document.body).append(area); // all outside a dialog is inert
  area.select();
  const isCopied = document.execCommand("copy");
  area.remove();
  focused.focus();
  return isCopied;
}
