// A day's name and date, and the form that changes them.
import { post } from "./lib/api.js";
import { dialog } from "./lib/dialog.js";
import { field, h } from "./lib/dom.js";

const DATE = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });

/** `date` is YYYY-MM-DD. */
export const dateText = (date) => DATE.format(new Date(date));

export function askForTitle(url, { name, date }, onChanged) {
  dialog({
    title: "Name and date",
    body: [
      field("Name", h("input", { name: "name", value: name, maxlength: 120, autocomplete: "off" })),
      field("Date of the deliveries", h("input", { name: "date", type: "date", value: date })),
    ],
    action: "Save",
    async submit(title) {
      if (!title.name.trim() || !title.date) throw new Error("Give a name and a date.");
      await post(`${url}/title`, title);
      await onChanged();
    },
  });
}
