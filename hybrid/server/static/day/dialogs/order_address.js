// The address of a late order. A house gives the order its position; anything else is asked about.
import { button } from "../../lib/controls.js";
import { announce, field, fill, h } from "../../lib/dom.js";
import { lookUp, onEnter, optionsOf, optionsView, pastedPosition, verdict } from "../../pins/address_box.js";
import { PinMap } from "../../pins/pin_map.js";

export class OrderAddress {
  #input = h("input", { autocomplete: "off", maxlength: 300, placeholder: "Street, number and town", onkeydown: onEnter(() => this.#tryOut()), oninput: () => this.#forget() });
  #outcome = h("div", { class: "stack" });
  #map = new PinMap({ onPin: (point) => this.#set(point, "The pin is set."), onOption: (option) => this.#take(option) });
  #options = [];
  /** Whether the position was found or chosen for the address as it stood, and so goes with it. */
  #isTied = false;

  /** `name` and `axes` are the form's fields, and `others` the day's places. */
  constructor(name, axes, others) {
    Object.assign(this, { name, axes, others });
    this.#map.element.hidden = true;
    this.element = h("div", { class: "stack order-address" },
      h("div", { class: "address-box" }, field("Address", this.#input), button({ label: "Look up", onclick: () => this.#tryOut() })),
      this.#outcome,
      this.#map.element,
    );
    for (const axis of [axes.lat, axes.lon]) {
      axis.addEventListener("change", () => {
        this.#isTied = false;
        fill(this.#outcome);
        this.#showMap(true);
      });
    }
  }

  /** The order's values for its place. It throws while the planner has yet to choose. */
  async settled() {
    const address = this.#input.value.trim();
    const isOpen = () => !this.axes.lat.value && !this.axes.lon.value;
    if (isOpen()) await this.#search();
    if (isOpen() && (address || this.#options.length)) {
      setTimeout(() => this.#input.focus()); // after the form has scrolled to its faults
      throw new Error("Say where the order goes: take a suggestion, set a pin, or correct the address.");
    }
    return { lat: this.axes.lat.value, lon: this.axes.lon.value, "info.address": pastedPosition(address) ? "" : address };
  }

  #tryOut() {
    this.#say("Looking it up…");
    this.#search().catch((error) => this.#say(error.message, "bad"));
  }

  async #search() {
    const address = this.#input.value;
    const found = await lookUp(address, this.name.value);
    if (address !== this.#input.value) return;
    this.#options = found.match === "house" ? [] : optionsOf(found);
    if (!address.trim() && !this.#options.length) return fill(this.#outcome);
    this.#map.element.hidden = false;
    if (found.match === "house") return this.#set([found.lat, found.lon], verdict(found), true);
    this.#dropPosition();
    this.#say(verdict(found), "warn");
    this.#showMap(true);
  }

  #take({ lat, lon, found }) {
    this.#set([lat, lon], `Taken: ${found}.`, true);
    this.#input.focus();
  }

  #set(point, text, fit = false) {
    [this.axes.lat.value, this.axes.lon.value] = point;
    this.#isTied = true;
    this.#say(text, "good");
    this.#showMap(fit);
  }

  #forget() {
    this.#dropPosition();
    this.#options = [];
    fill(this.#outcome);
    this.#showMap(false);
  }

  #dropPosition() {
    if (this.#isTied) this.axes.lat.value = this.axes.lon.value = "";
    this.#isTied = false;
  }

  #say(text, tone) {
    fill(this.#outcome, h("p", { class: ["notice", tone] }, text), optionsView(this.#options, (option) => this.#take(option)));
    announce(text);
  }

  #showMap(fit) {
    const pin = pastedPosition(`${Number.parseFloat(this.axes.lat.value).toFixed(6)}, ${Number.parseFloat(this.axes.lon.value).toFixed(6)}`);
    this.#map.show({ pin, isSet: Boolean(pin), options: this.#options, others: this.others }, fit);
  }
}
