// A late order. The server says which fields this day has, and whether a new place can be measured.
import { button, sentence } from "../../lib/controls.js";
import { dialog } from "../../lib/dialog.js";
import { field, h } from "../../lib/dom.js";
import { toast } from "../../lib/toast.js";
import { pastedPosition } from "../../pins/address_box.js";
import { OrderAddress } from "./order_address.js";

const AXES = { lat: "Latitude", lon: "Longitude", x: "x (km)", y: "y (km)" };

export function askForOrder(desk, map) {
  const { form, places, earth } = desk.ground;
  const input = (name, props) => h("input", { name, autocomplete: "off", ...props });
  const asField = ({ name, label, example, unit, value }) =>
    field(
      sentence(unit ? `${label} (${unit})` : label),
      input(name, { placeholder: example, value }),
    );
  const axes = Object.fromEntries(form.position.map((axis) => [axis, input(axis)]));
  axes.lat?.addEventListener("change", () => {
    const pair = pastedPosition(axes.lat.value);
    if (pair) [axes.lat.value, axes.lon.value] = pair;
  });
  const name = input("id");
  const address = axes.lat && new OrderAddress(name, axes, earth ? [...places.values()] : []);
  const stores = [...places.values()].filter((place) => !place.is_depot);
  const like = h(
    "select",
    { name: "like", onchange: () => (newPlace.hidden = newPlace.disabled = Boolean(like.value)) },
    !form.why_not && h("option", { value: "" }, "A new place"),
    stores.map(({ id }) => h("option", { value: id }, `Same place as ${id}`)),
  );
  const newPlace = h(
    "fieldset",
    { class: "fields", hidden: Boolean(form.why_not), disabled: Boolean(form.why_not) },
    address?.element,
    form.position.map((axis) => field(AXES[axis], axes[axis])),
    earth === "lat" in axes && button({ label: "Pick on the map", onclick: pick }),
    form.zones.length > 1 &&
      field(
        "Traffic zone",
        h(
          "select",
          { name: "zone" },
          form.zones.map((zone) => h("option", { value: zone }, zone)),
        ),
      ),
  );

  async function pick() {
    // The form only steps aside, so it must not be cleared away.
    element.addEventListener("close", (event) => event.stopImmediatePropagation(), {
      capture: true,
      once: true,
    });
    element.close();
    desk.choose({}); // a stop's card would hide part of the map
    toast("Click or tap where the order goes. Escape goes back to the form.");
    const point = await map.pick();
    if (desk.signal.aborted) return element.remove();
    if (point)
      [(axes.lat ?? axes.y).value, (axes.lon ?? axes.x).value] = point.map((value) =>
        value.toFixed(earth ? 5 : 2),
      );
    if (point) axes.lat?.dispatchEvent(new Event("change"));
    setTimeout(() => element.showModal()); // or the same Escape would close it again
  }

  async function submit({ like = "", ...values }) {
    if (address && !like) Object.assign(values, await address.settled());
    for (const { name, unit } of form.terms)
      if (unit && /^[\d.,]+$/.test(values[name].trim())) values[name] += ` ${unit}`;
    const known = desk.day.warnings;
    await desk.change("orders", { values, like: like || null });
    const stop = [...desk.ground.places.keys()].find((id) => !places.has(id));
    desk.choose({ stop });
    const warning = desk.day.warnings.find((each) => !known.includes(each));
    if (warning) toast(`Added ${stop}, but check it: ${warning}.`, "bad");
    else toast(`Added ${stop}. Drag it to a route, or plan again.`);
  }

  const element = dialog({
    title: "Add an order",
    action: "Add order",
    submit,
    body: [
      field("Name", name),
      form.why_not && h("p", { class: "notice" }, form.why_not),
      field("Where", like),
      newPlace,
      [form.amounts, form.terms].map((group) => h("div", { class: "fields" }, group.map(asField))),
      field(
        "Note for the driver",
        input("info.note", { placeholder: address ? "Phone, where to ring" : "Address, phone, where to ring" }),
      ),
    ],
  });
}
