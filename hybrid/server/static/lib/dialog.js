// A modal form. If `submit` throws, the form stays open and shows why.
import { button, errorNotice } from "./controls.js";
import { byKey, fill, h } from "./dom.js";

export function dialog({ title, body, action, submit }) {
  const openerKey = document.activeElement?.dataset.key;
  const faults = h("div", { hidden: true });
  const close = () => element.close();
  const confirm = action && button({ label: action, class: "primary", type: "submit" });
  const form = h(
    "form",
    { class: "stack", novalidate: true, onsubmit },
    h("h2", { id: "dialog-title" }, title),
    body,
    faults,
    h(
      "footer",
      { class: "row" },
      button({ label: action ? "Cancel" : "Close", onclick: close }),
      confirm,
    ),
  );
  const element = h("dialog", { "aria-labelledby": "dialog-title", onclose }, form);

  async function onsubmit(event) {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    try {
      await submit(Object.fromEntries(new FormData(form)));
      close();
    } catch (error) {
      fill(faults, errorNotice(error)).hidden = false;
      faults.firstChild.scrollIntoView({ block: "nearest" });
    }
    form.ariaBusy = null;
  }

  function onclose() {
    element.remove();
    // The opener may have been drawn anew meanwhile.
    if (openerKey && document.activeElement === document.body) byKey(document, openerKey)?.focus();
  }

  document.body.append(element);
  element.showModal();
  return element;
}
