// A passing message, which a screen reader says too.
import { announce, fill, h } from "./dom.js";

const SHOWN_MS = { plain: 5000, bad: 12000 };

export function toast(text, kind = "plain") {
  const message = h("div", { class: ["toast", kind] }, text);
  fill(document.getElementById("toasts"), message);
  announce(text);
  setTimeout(() => message.remove(), SHOWN_MS[kind] ?? SHOWN_MS.plain);
}

export const toastError = (error) => toast(error.message, "bad");
