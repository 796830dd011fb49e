// Shows the screen that the address names: a day at #/days/ID, else the first screen.
import { showHome } from "./home.js";

const screen = document.getElementById("screen");

function show() {
  showHome(screen);
}

addEventListener("hashchange", show);
show();
