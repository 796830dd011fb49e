// The first screen: take files, have the server read them after each change, and open the day.
import { post } from "../lib/api.js";
import { announce, byKey, fill, h, refill } from "../lib/dom.js";
import { toast, toastError } from "../lib/toast.js";
import { acceptDrops } from "./dropping.js";
import { fetchReview, forgetReview, newReviewId } from "./kept_reviews.js";
import { isMap, MapPanel } from "./map_panel.js";
import { PinPanel } from "./pins.js";
import { canOpen, headline, reviewView } from "./review.js";
import { welcomeView } from "./welcome.js";

const PAUSE_MS = 700;
const noChoices = () => ({ roles: {}, columns: {}, answers: {}, where: {}, places: [], roads: true });

export function mountOpening(element, reviewId, onOpened) {
  const view = h("div", { class: "opening" });
  const state = { id: null, files: new Map(), choices: noChoices(), review: null, replaced: [], unfolded: new Set(), request: 0 };
  const actions = { addFiles, choose, type, note, keepBoth, startOver, open, openExample };
  state.map = new MapPanel(() => state.files.size && read());
  state.pins = new PinPanel(state, actions);
  fill(element, view);
  acceptDrops(view, addFiles);
  if (reviewId) resume(reviewId);
  else startOver();

  async function resume(id) {
    setBusy(true);
    try {
      Object.assign(state, await fetchReview(id), { id });
    } catch (error) {
      toastError(error);
    }
    await read();
  }

  /** The address names the review, so that a reload finds it. */
  function setId(id) {
    if (state.id && !id) forgetReview(state.id);
    state.id = id;
    if (view.isConnected) history.replaceState(null, "", id ? `#/review/${id}` : "#/");
  }

  function startOver() {
    const hadFocus = view.contains(document.activeElement);
    setId(null);
    Object.assign(state, { files: new Map(), choices: noChoices(), review: null, replaced: [], request: state.request + 1 });
    setBusy(false);
    fill(view, welcomeView(state, actions));
    if (hadFocus) byKey(view, "pick").focus();
  }

  async function addFiles(files) {
    setBusy(true);
    for (const file of files.filter((each) => !isMap(each))) {
      // A copy, as a browser refuses to send a file again once it has been saved anew.
      const bytes = await file.arrayBuffer().catch(() => toast(`${file.name} cannot be read. Drop files, not folders.`, "bad"));
      if (bytes) state.files.set(plainName(file.name), new Blob([bytes]));
    }
    if (files.some(isMap)) await state.map.upload(files.find(isMap));
    await read();
  }

  /** A file was taken for the successor of another, and is none. */
  function keepBoth({ name, by, blob }) {
    state.replaced = state.replaced.filter((each) => each.name !== name);
    return choose(({ roles }, files) => {
      files.set(name, blob);
      Object.assign(roles, { [name]: roles[by], [by]: "unused" });
    });
  }

  /** `change` edits the choices or the files in place. */
  function choose(change) {
    change(state.choices, state.files);
    return read();
  }

  /** Like `choose`, once typing pauses. */
  function type(change) {
    change(state.choices);
    clearTimeout(state.pause);
    state.pause = setTimeout(() => view.isConnected && state.files.size && read(), PAUSE_MS);
  }

  /** Like `type`, for a change that alters nothing else on the screen. The server only keeps it. */
  function note(change) {
    change(state.choices);
    clearTimeout(state.noting);
    state.noting = setTimeout(() => state.id && post(`/api/opening/reviews/${state.id}`, form()).catch(() => {}), PAUSE_MS);
  }

  async function read() {
    if (!state.files.size) return startOver();
    const request = ++state.request;
    clearTimeout(state.pause);
    state.pause = null;
    setBusy(true);
    setId(state.id ?? newReviewId());
    const reading = post(`/api/opening/review?id=${state.id}`, form());
    const review = await state.map.following(reading, !state.review && "Reading your files").catch((error) => failed(error, state));
    await state.pins.released;
    if (request !== state.request) return;
    const replaced = Object.entries(review.replaced ?? {}).map(([by, name]) => ({ name, by, blob: state.files.get(name) }));
    replaced.forEach(({ name }) => state.files.delete(name));
    state.replaced = [...state.replaced, ...replaced].filter(({ by }) => state.files.has(by));
    const isFirst = !state.review;
    const hadFocus = view.contains(document.activeElement);
    state.review = review;
    state.choices.roles = review.choices.roles;
    setBusy(false);
    refill(view, reviewView(state, actions));
    if (isFirst) byKey(view, "headline").focus();
    else if (hadFocus && !view.contains(document.activeElement)) byKey(view, "headline").focus({ preventScroll: true });
    else announce(headline(review));
  }

  /** The last answer may not have been read yet. If something is amiss, go to it. */
  async function open() {
    if (state.pause || view.ariaBusy === "true") await read();
    if (canOpen(state.review)) return openBy("/api/opening/open", form());
    const amiss = view.querySelector(".faults .address, .is-needed");
    (amiss ?? byKey(view, "headline"))?.focus();
  }

  function openExample(name) {
    return openBy(`/api/opening/examples/${name}`);
  }

  async function openBy(url, body) {
    if (state.isOpening) return;
    state.isOpening = true;
    setBusy(true);
    const opened = await post(url, body).catch(toastError);
    if (opened) {
      setId(null);
      onOpened(opened.id);
    }
    state.isOpening = false;
    setBusy(false);
  }

  function form() {
    const data = new FormData();
    state.files.forEach((blob, name) => data.append("files", blob, name));
    data.append("choices", JSON.stringify(state.choices));
    return data;
  }

  function setBusy(isBusy) {
    view.setAttribute("aria-busy", isBusy);
  }
}

/** As the server will call it. */
function plainName(name) {
  return name.replace(/["\\:\p{C}]/gu, "_").replace(/\p{Z}/gu, " ").slice(-120).replace(/^[ .]+|[ .]+$/g, "") || "unnamed";
}

/** A review that only says why there is none, such as a file that is too large. */
function failed(error, { choices }) {
  const faults = error.faults.map((text) => ({ text }));
  const lists = ["sheets", "tables", "places", "questions", "unanswered", "clock_doubts", "obstacles", "previews", "warnings", "notes"];
  return { isFailure: true, choices, faults, fault_count: faults.length, ...Object.fromEntries(lists.map((name) => [name, []])) };
}
