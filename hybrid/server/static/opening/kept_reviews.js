// The reviews that the server keeps until they become a day.
import { ApiError, get, remove } from "../lib/api.js";
import { button } from "../lib/controls.js";
import { fill, h } from "../lib/dom.js";

const URL = "/api/opening/reviews";
const WHEN = new Intl.DateTimeFormat("en-GB", { weekday: "long", hour: "numeric", minute: "2-digit" });
let forgetting = Promise.resolve();

export const newReviewId = () => [...crypto.getRandomValues(new Uint8Array(8))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

/** One that cannot be removed now expires by itself. */
export const forgetReview = (id) => (forgetting = remove(`${URL}/${id}`).catch(() => {}));

export async function fetchReview(id) {
  const { files: names, choices } = await get(`${URL}/${id}`);
  const files = await Promise.all(names.map(async (name, k) => {
    const response = await fetch(`${URL}/${id}/files/${k}`).catch(() => null);
    if (!response?.ok) throw new ApiError(0, { detail: `${name} is no longer kept. Drop it in again.` });
    return [name, await response.blob()];
  }));
  return { files: new Map(files), choices };
}

export function keptReviewsView() {
  const list = h("ul", { class: "bare card" });
  const section = h("section", { class: "stack saved-list kept-reviews", hidden: true }, h("h2", {}, "Not opened yet"), list);
  const entry = ({ id, changed, files }) => h("li", {},
    h("a", { href: `#/review/${id}` },
      h("strong", { class: "clip" }, files.join(", ")),
      h("span", { class: "hint" }, `Go on where you left off on ${WHEN.format(new Date(changed))}`),
    ),
    button({ icon: "trash", title: `Discard ${files[0]}`, class: "quiet", onclick: () => forgetReview(id).then(load) }),
  );
  async function load() {
    const reviews = await forgetting.then(() => get(URL)).catch(() => []);
    section.hidden = !reviews.length;
    fill(list, reviews.map(entry));
  }
  load();
  return section;
}
