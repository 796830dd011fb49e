// The streets under the map, and the way of each leg along them. Until it is known, a leg is straight.
import { get } from "../../lib/api.js";
import { Streets } from "./streets.js";

const NO_ROADS =
  "Distances are by road. To see the streets, start the server with this day's --roads.";

export class Roads {
  #lines = new Map();
  #asked = { orders: null, revision: null };
  #isAsking = false;

  constructor(desk, map, caption) {
    Object.assign(this, { desk, caption });
    if (!desk.day.on_roads) return;
    this.streets = new Streets(map);
    desk.on("day", () => this.#catchUp());
  }

  /** A lorry may take another way than a van. */
  line(from, to, vehicle) {
    return this.#lines.get(JSON.stringify([from, to, vehicle]));
  }

  async #catchUp() {
    if (this.#isAsking) return;
    this.#isAsking = true;
    try {
      while (this.#asked.revision !== this.desk.day.revision && !this.desk.signal.aborted) {
        const { orders, revision } = this.desk.day;
        if (orders !== this.#asked.orders) await this.#loadStreets();
        await this.#loadLegs();
        this.#asked = { orders, revision };
      }
    } catch (error) {
      this.caption.textContent = `The roads cannot be drawn: ${error.message}`;
    }
    this.#isAsking = false;
  }

  async #loadStreets() {
    const answer = await get(`${this.desk.url}/streets`);
    if (this.desk.signal.aborted) return;
    this.#lines.clear(); // after an undo, an order's name may stand for another place
    this.caption.textContent = answer?.credit ?? NO_ROADS;
    this.streets.show(answer?.streets);
  }

  async #loadLegs() {
    const isKnown = ({ path, vehicle }) =>
      path.slice(1).every((to, k) => this.line(path[k], to, vehicle));
    if (this.desk.day.routes.every(isKnown)) return;
    for (const [from, to, line, vehicle] of await get(`${this.desk.url}/legs`))
      this.#lines.set(JSON.stringify([from, to, vehicle]), line);
    this.desk.tell("legs");
  }
}
