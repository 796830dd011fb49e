"use strict";

const map = document.getElementById("map");
const chooser = document.getElementById("chooser");
const view = map.viewBox.baseVal;
const whole = { x: view.x, y: view.y, width: view.width, height: view.height };
let drag = null;

// Map units in one pixel.
function pixel() {
  return Math.max(view.width / map.clientWidth, view.height / map.clientHeight);
}

function show({ x, y, width, height }) {
  Object.assign(view, { x, y, width, height });
  map.style.setProperty("--px", pixel());
  map.classList.toggle("zoomed", width < whole.width || height < whole.height);
  placeLabels();
}

function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

// Put each name at the first free corner of its point. One without room waits for a closer zoom.
function placeLabels() {
  const frame = map.getBoundingClientRect();
  const taken = [...map.querySelectorAll(".depot, .number circle")].map((e) => e.getBoundingClientRect());
  const labels = [...map.querySelectorAll(chooser?.value ? ".on text.detail" : ".small text.detail")]
    .map((text) => ({ text, width: text.getComputedTextLength(), at: text.parentNode.getScreenCTM() }));
  for (const { text, width, at } of labels) {
    const corners = [[7, -7], [-7 - width, -7], [7, 15], [-7 - width, 15]].map(([x, y]) => (
      { x, y, left: at.e + x, right: at.e + x + width, top: at.f + y - 11, bottom: at.f + y + 1 }));
    const free = corners.filter((box) => !taken.some((other) => overlap(box, other)));
    const box = free.find(({ left, right }) => left >= frame.left && right <= frame.right) ?? free[0];
    text.classList.toggle("crowded", !box);
    if (!box) continue;
    text.setAttribute("x", box.x);
    text.setAttribute("y", box.y);
    taken.push(box);
  }
}

function zoom(factor, box = view) {
  const width = Math.max(box.width * factor, 10);
  const height = Math.max(box.height * factor, 10);
  if (width >= whole.width && height >= whole.height) return show(whole);
  show({ x: box.x + (box.width - width) / 2, y: box.y + (box.height - height) / 2, width, height });
}

// Highlight a route, or none for "". Lists scroll to it, except the one that was clicked in.
function choose(route, clicked) {
  chooser.value = route;
  document.body.classList.toggle("chosen", route !== "");
  for (const element of document.querySelectorAll("[data-route]")) {
    const on = element.classList.toggle("on", element.dataset.route === route);
    const list = on && element !== clicked && element.closest(".scroll");
    if (list) list.scrollTop = element.offsetTop - 40;
  }
  if (document.body.classList.contains("small")) placeLabels();
  else if (route === "") show(whole);
  else zoom(1.35, map.querySelector(".on .reach").getBBox());
}

document.addEventListener("click", ({ target }) => {
  const element = target.closest("[data-route]:not(article)");
  const dragged = drag?.moved && map.contains(target);
  if (element && !dragged) choose(element.classList.contains("on") ? "" : element.dataset.route, element);
  if (target.dataset.zoom) zoom(Number(target.dataset.zoom));
  if (target.id === "fit") show(whole);
  if (target.id === "print") print();
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && chooser && choose(""));
chooser?.addEventListener("change", () => choose(chooser.value));

map.addEventListener("pointerdown", ({ clientX, clientY }) => {
  drag = { clientX, clientY, x: view.x, y: view.y, moved: false };
});
map.addEventListener("pointermove", ({ buttons, clientX, clientY }) => {
  if (!buttons || !drag || !map.classList.contains("zoomed")) return;
  const [across, down] = [clientX - drag.clientX, clientY - drag.clientY];
  drag.moved ||= Math.hypot(across, down) > 4;
  view.x = drag.x - across * pixel();
  view.y = drag.y - down * pixel();
});
new ResizeObserver(() => map.clientWidth && show(view)).observe(map);
