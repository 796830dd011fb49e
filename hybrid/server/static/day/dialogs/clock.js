// Starting the day, and setting its clock. The server is told the time of day, never a time zone.
import { dateText } from "../../day_title.js";
import { button, choice } from "../../lib/controls.js";
import { dialog } from "../../lib/dialog.js";
import { field, h } from "../../lib/dom.js";

const two = (number) => String(number).padStart(2, "0");

export function askForTime(desk) {
  const { underway, handout, date } = desk.day;
  const here = new Date();
  const isToday = date === `${here.getFullYear()}-${two(here.getMonth() + 1)}-${two(here.getDate())}`;
  const local = `${here.getHours()}:${two(here.getMinutes())}`;
  const time = h("input", {
    name: "time",
    value: underway?.clock ?? (isToday ? local : ""),
    placeholder: "hh:mm",
    autocomplete: "off",
  });
  const hint = isToday
    ? `It is ${local} on this computer. The day's clock runs on from the time that you give.`
    : `This day is dated ${dateText(date)}, which is not today. Its clock runs on from the time that you give.`;

  const element = dialog({
    title: underway ? "Set the clock" : "Start the day",
    action: underway ? "Set" : "Start",
    body: [
      !underway &&
        h(
          "p",
          {},
          "The drivers get this plan. From then on, what has left stays as it is, and nothing is planned for a time that has gone.",
        ),
      field("The time now", time, hint),
      underway &&
        handout.differing.length > 0 &&
        choice(
          { type: "checkbox", name: "hand_out", checked: true },
          "Hand out the changes first",
          "Otherwise the vehicles go on by the plan that their drivers have.",
        ),
      underway &&
        h(
          "div",
          {},
          button({
            label: "Take back the start…",
            class: "small danger",
            onclick: () => (element.close(), askToTakeBack(desk)),
          }),
        ),
    ],
    submit: (form) =>
      desk.change("clock", { time: form.time.trim(), hand_out: "hand_out" in form }),
  });
  time.select();
}

function askToTakeBack(desk) {
  dialog({
    title: "Take back the day's start",
    action: "Take it back",
    body: h("p", {}, "The clock stops, and every report and breakdown is forgotten. This cannot be undone."),
    submit: () => desk.change("clock", { time: null }),
  });
}
