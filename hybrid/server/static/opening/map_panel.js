// The server's map: which it has, how a new one is handed over, and how far it has been read.
import { get, post, remove } from "../lib/api.js";
import { button } from "../lib/controls.js";
import { dialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { toastError } from "../lib/toast.js";

const URL = "/api/opening/map";
const POLL_MS = 700;

export const isMap = ({ name }) => /\.(pbf|osm(\.gz|\.bz2)?)$/i.test(name);

export class MapPanel {
  element = h("section", { class: "card stack map-panel", hidden: true });
  #status = null;
  #waiting = 0;
  #serverStep = null;
  /** What the page is waiting for, to show while the server tells no step of its own. */
  #task = null;

  constructor(onRemoved) {
    this.onRemoved = onRemoved;
    this.#refresh();
  }

  async upload(file) {
    const { name, size } = file;
    try {
      const { id, piece_bytes: step } = await post(`${URL}/uploads`, { name, size });
      for (let offset = 0; offset < size; offset += step) {
        this.#task = `Copying ${name}`;
        this.#show(offset / size);
        await post(`${URL}/uploads/${id}?offset=${offset}`, file.slice(offset, offset + step));
      }
      await this.following(post(`${URL}/uploads/${id}/end?size=${size}`), `Checking ${name}`);
    } catch (error) {
      toastError(error);
    }
    this.#task = null;
    await this.#refresh();
  }

  /** Show the server's steps in reading the map, for as long as `request` takes. */
  async following(request, task) {
    this.#waiting += 1;
    this.#task = task;
    this.#show();
    const timer = setInterval(() => this.#refresh(), POLL_MS);
    try {
      return await request;
    } finally {
      clearInterval(timer);
      this.#waiting -= 1;
      this.#task = this.#serverStep = null;
      this.#show();
    }
  }

  async #refresh() {
    this.#status = await get(URL).catch(() => this.#status);
    this.#serverStep = this.#waiting > 0 && this.#status?.progress;
    this.#show();
  }

  #show(share) {
    if (!this.#status) return;
    const step = this.#serverStep || this.#task;
    const { name, is_fixed: isFixed, most_megabytes: most } = this.#status;
    const forget = () => dialog({
      title: `Remove ${name}?`,
      body: h("p", {}, "Saved days keep their distances. New ones are measured as the crow flies until you drop in another map."),
      action: "Remove",
      submit: () => remove(URL).then(() => this.#refresh()).then(() => void this.onRemoved()),
    });
    const offer = `For real roads, and to find addresses, drop in an OpenStreetMap extract of your region once: .osm.pbf or .osm, up to ${most.toLocaleString("en")} MB.`;
    this.element.hidden = false;
    if (step) return fill(this.element, h("p", { role: "status" }, `${step}…`), h("progress", { value: share, "aria-label": step }));
    fill(this.element, h("div", { class: "row" },
      h("p", {}, h("strong", {}, name ? "Map: " : "No map yet. "), name ?? h("span", { class: "hint" }, offer)),
      Boolean(name) && !isFixed && button({ icon: "trash", title: "Remove the map", class: "quiet", onclick: forget }),
    ));
  }
}
