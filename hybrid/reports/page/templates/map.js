const map = document.getElementById("map");
const view = map.viewBox.baseVal;
const whole = { x: view.x, y: view.y, width: view.width, height: view.height };
let drag = null;

// Map units in one pixel.
function pixel() {
  return Math.max(view.width / map.clientWidth, view.height / map.clientHeight);
}

function show({ x, y, width, height }) {
  Object.assign(view, { x, y, width, height });
  if (!map.clientWidth) return;
  map.style.setProperty("--px", pixel());
  map.classList.toggle("zoomed", width < whole.width || height < whole.height);
  placeLabels();
}

function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

// Every route keeps the number of its first trip; later ones show where there is room.
function placeSigns() {
  const boxOf = (element) => (element.querySelector("circle") ?? element).getBoundingClientRect();
  const taken = [...map.querySelectorAll(".depot, .number:not(.later)")].map(boxOf);
  for (const [sign, box] of [...map.querySelectorAll(".later")].map((sign) => [sign, boxOf(sign)])) {
    const isCrowded = !sign.closest(".on") && taken.some((other) => overlap(box, other));
    if (!sign.classList.toggle("crowded", isCrowded)) taken.push(box);
  }
  return taken;
}

// Put each name at the first free corner of its point. One without room waits for a closer zoom.
function placeLabels() {
  const frame = map.getBoundingClientRect();
  const taken = placeSigns();
  const labels = [...map.querySelectorAll(".on text.detail, .small:not(.chosen) text.detail")]
    .map((text) => ({ text, width: text.getComputedTextLength(), at: text.parentNode.getScreenCTM() }));
  for (const { text, width, at } of labels) {
    const corners = [[7, -7], [-7 - width, -7], [7, 15], [-7 - width, 15]].map(([x, y]) => (
      { x, y, left: at.e + x, right: at.e + x + width, top: at.f + y - 11, bottom: at.f + y + 1 }));
    const free = corners.filter((box) => !taken.some((other) => overlap(box, other)));
    const box = free.find(({ left, right }) => left >= frame.left && right <= frame.right);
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
new ResizeObserver(() => show(view)).observe(map);
