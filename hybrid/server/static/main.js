// Shows the screen that the address names: a day at #/days/ID, a setup at #/setup/ID, else the first screen,
// which takes up a review again at #/review/ID.
import { showDay } from "./day/screen.js";
import { showHome } from "./home.js";
import { showSetup } from "./setup/screen.js";

let visit = new AbortController();

function show() {
  visit.abort(); // ends the listeners and the polling of the screen before
  visit = new AbortController();
  document.querySelector("dialog")?.close();
  const screen = document.getElementById("screen");
  const id = location.hash.match(/^#\/days\/([\w-]+)$/)?.[1];
  const setup = location.hash.match(/^#\/setup(?:\/([\w-]+))?$/);
  if (id) showDay(screen, id, visit.signal);
  else if (setup) showSetup(screen, setup[1], visit.signal);
  else showHome(screen, location.hash.match(/^#\/review\/(\w+)$/)?.[1]);
}

addEventListener("hashchange", show);
show();
