const { body } = document;
const chooser = document.getElementById("chooser");
const toDriver = document.getElementById("to-driver");
const back = document.getElementById("back");
const isDriving = () => body.classList.contains("driver");

// Highlight a route, or none for "". Lists scroll to it, except the one that was clicked in.
function choose(route, clicked) {
  if (!chooser) return;
  chooser.value = route;
  Object.assign(toDriver, { hidden: route === "", href: `#route-${route}` });
  body.classList.toggle("chosen", route !== "");
  for (const element of document.querySelectorAll("[data-route]")) {
    const on = element.classList.toggle("on", element.dataset.route === route);
    const list = on && element !== clicked && element.closest(".scroll");
    if (list) list.scrollTop = element.offsetTop - 40;
  }
  if (route !== "" && (isDriving() || body.classList.contains("large"))) {
    zoom(1.35, map.querySelector(".on .reach").getBBox());
  } else {
    show(body.classList.contains("large") ? whole : view);
  }
}

// The address #route-3 opens that driver's view. Only one who came from the plan is led back to it.
function followAddress(event) {
  const route = body.dataset.driver || /^#route-(\d+)$/.exec(location.hash)?.[1];
  const isKnown = Boolean(document.getElementById(`route-${route}`));
  back.hidden = !route || !event || isDriving();
  body.classList.toggle("driver", Boolean(route));
  body.classList.toggle("lost", Boolean(route) && !isKnown);
  document.getElementById("lost").textContent = route ? `This plan has no route ${route}.` : "";
  show(whole);
  choose(isKnown ? route : "");
  if (route) scrollTo(0, 0);
}

document.addEventListener("click", ({ target }) => {
  const element = !isDriving() && target.closest("[data-route]:not(article)");
  const dragged = drag?.moved && map.contains(target);
  if (element && !dragged) choose(element.classList.contains("on") ? "" : element.dataset.route, element);
  if (target.dataset.zoom) zoom(Number(target.dataset.zoom));
  if (target.id === "fit" && isDriving()) choose(chooser.value);
  else if (target.id === "fit") show(whole);
  if (target.id === "print") print();
  if (target === back) history.back();
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && !isDriving() && choose(""));
chooser?.addEventListener("change", () => choose(chooser.value));
addEventListener("hashchange", followAddress);
followAddress();
