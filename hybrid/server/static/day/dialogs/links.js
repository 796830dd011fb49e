// Each route's link for its driver's phone, to copy, to scan, or to replace.
import { get, post } from "../../lib/api.js";
import { copyText } from "../../lib/clipboard.js";
import { badge, button, errorNotice } from "../../lib/controls.js";
import { dialog } from "../../lib/dialog.js";
import { announce, h, refill } from "../../lib/dom.js";

const command = (text) => h("code", {}, text);
/** A class and a text for each answer to who can reach the server. */
const REACH = {
  stated: (address) => ["hint", `The links lead to ${address}.`],
  network: (address) => [
    "notice",
    `Phones reach ${address} only from this computer's network. On the road, taps wait until they are back. `,
    "If there is another address for them, start the server with it:",
    command("hvrp serve --public-url URL --token TOKEN"),
  ],
  "this computer": (address) => [
    "notice warn",
    `No phone can open these links: ${address} is this computer alone. `,
    "Start the server for the network, with a token that keeps drivers out of the planner's page:",
    command("hvrp serve --host 0.0.0.0 --token TOKEN"),
  ],
};

export function showLinks(desk) {
  const body = h("div", { class: "stack" }, h("p", { class: "hint" }, "Loading…"));
  let answer = null;
  let chosen = { name: null };

  async function load(request) {
    try {
      answer = await request;
      draw();
    } catch (error) {
      body.prepend(errorNotice(error));
    }
  }

  function choose(choice) {
    chosen = choice;
    draw();
  }

  function draw() {
    const [kind, ...text] = REACH[answer.reach](answer.address);
    const links = answer.links.filter((link) => desk.route(link.route));
    refill(
      body,
      h("p", {}, "A link opens one route, with no costs. It is also on the printed run sheet."),
      h("p", { class: kind }, text),
      waitingFor(desk.day),
      h("ul", { class: "bare links" }, links.map(row)),
    );
  }

  function row(link) {
    const route = desk.route(link.route);
    const isOpen = chosen.name === link.name;
    const state = !link.is_opened ? "not opened" : link.has_news ? "change not seen" : "opened";
    const driver = [route.vehicle, link.driver].filter(Boolean).join(", ");
    return h(
      "li",
      { class: "stack" },
      h(
        "div",
        { class: "line" },
        badge(route),
        h("span", { class: "who" }, driver),
        h("span", { class: link.is_opened && link.has_news ? "pill warn" : "hint" }, state),
        button({
          label: "Link",
          "aria-label": `Link of route ${link.route}`,
          "aria-expanded": isOpen,
          class: "small",
          key: `link-${link.name}`,
          onclick: () => choose({ name: isOpen ? null : link.name }),
        }),
      ),
      isOpen && details(link),
    );
  }

  function details({ name, route, url, code }) {
    const address = h("input", { readonly: true, value: url, "aria-label": "The link" });
    const renew = () => {
      chosen = { name, said: "The old link no longer works. Print the sheet again, or send this." };
      return load(post(`${desk.url}/links/${name}`));
    };
    const ask = { name, isAsked: true, said: "The link that the driver has will stop working." };
    return [
      h("img", { src: code, alt: `QR code of route ${route}` }),
      address,
      chosen.said && h("p", { class: "notice warn", role: "status" }, chosen.said),
      h(
        "div",
        { class: "row" },
        button({ label: "Copy", onclick: (event) => copyLink(address, event.currentTarget) }),
        button({ label: "Open", href: url, target: "_blank", rel: "noreferrer" }),
        button({
          label: chosen.isAsked ? "Replace the link" : "New link…",
          class: "danger",
          key: "renew",
          onclick: chosen.isAsked ? renew : () => choose(ask),
        }),
      ),
    ];
  }

  dialog({ title: "Drivers' links", body });
  load(get(`${desk.url}/links`));
}

function waitingFor({ handout }) {
  if (handout && !handout.differing.length) return null;
  const what = handout ? "your latest changes" : "their routes";
  return h("p", { class: "notice warn" }, `Drivers see ${what} once you hand the plan out.`);
}

async function copyLink(input, control) {
  if (!(await copyText(input.value))) return input.select();
  control.textContent = "Copied";
  announce("Copied");
}
