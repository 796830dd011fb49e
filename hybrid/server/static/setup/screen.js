// The setup's screen: all that stays from day to day, to edit, download and upload.
import { get, post, remove } from "../lib/api.js";
import { bullets, button, count, errorNotice, filePicker } from "../lib/controls.js";
import { dialog } from "../lib/dialog.js";
import { byKey, field, fill, h, refill } from "../lib/dom.js";
import { toast, toastError } from "../lib/toast.js";
import { columnsPart } from "./columns.js";
import { keyOf, showFaults } from "./controls.js";
import { tablePart } from "./tables.js";
import { readingPart, settingsPart } from "./values.js";

const CHECK_AFTER_MS = 350;
const unsaved = new Map(); // by id, so that edits outlive a visit to another screen
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());

/** The home page's way here. */
export const setupLink = () =>
  button({ icon: "truck", label: "Setup", href: "#/setup", class: "setup-link", title: "Your depot, fleet, columns and settings" });

export async function showSetup(screen, wanted, signal) {
  document.title = "Setup · hvrp planner";
  const main = h("main", { class: "setup" }, h("p", { class: "hint" }, "Reading the setup…"));
  const back = button({ icon: "back", label: "Days", href: "#/", class: "quiet" });
  const bar = h("div", { class: "row setup-actions" });
  fill(screen, h("header", { class: "bar setup-bar" }, back, h("h1", {}, "Setup"), bar), main);
  try {
    const view = await get(`/api/setups/${wanted ?? (await get("/api/setups"))[0].id}`);
    if (!signal.aborted) edit(view, main, bar, signal);
  } catch (error) {
    fill(main, errorNotice(error));
  }
}

function edit(view, main, bar, signal) {
  const url = `/api/setups/${view.id}`;
  let { before, setup } = unsaved.get(view.id) ?? { before: view.setup, setup: structuredClone(view.setup) };
  let { trial } = view;
  let timer, checks = 0, refusal = null;
  const isChanged = () => JSON.stringify(setup) !== JSON.stringify(before);
  /** What the parts of the screen work on. `typed` leaves the controls alone, and `changed` draws anew. */
  const editor = {
    get setup() { return setup; },
    get trial() { return trial; },
    view,
    typed() {
      refusal = null;
      if (isChanged()) unsaved.set(view.id, { before, setup });
      else unsaved.delete(view.id);
      clearTimeout(timer);
      timer = setTimeout(check, CHECK_AFTER_MS);
      checks++; // an answer that is on its way is about rows that may have moved
      drawBar();
    },
    changed(focusKey) {
      trial = { ...trial, faults: [] };
      editor.typed();
      draw();
      if (focusKey) byKey(main, focusKey)?.focus();
    },
  };
  signal.addEventListener("abort", () => clearTimeout(timer));

  async function check() {
    clearTimeout(timer);
    const number = ++checks;
    const found = await post("/api/setups/check", { setup }).catch((error) => ({ ...trial, faults: error.faults.map((text) => ({ at: [], text })) }));
    if (number !== checks || signal.aborted) return;
    const isReadOtherwise = JSON.stringify(found.read_as) !== JSON.stringify(trial.read_as);
    trial = found;
    if (isReadOtherwise) draw();
    else showFaults(main, trial.faults);
    drawBar();
  }

  async function save() {
    await check();
    const known = view.trial.faults.map((fault) => JSON.stringify(fault));
    if (trial.faults.some((fault) => !known.includes(JSON.stringify(fault)))) {
      const first = main.querySelector("[aria-invalid='true']") ?? main.querySelector(".fault:not(:empty)");
      first?.scrollIntoView({ block: "center", inline: "center" });
      first?.focus({ preventScroll: true });
      return toast("Not saved: mend what is marked in red first.", "bad");
    }
    try {
      take(await post(url, { before, setup }));
      toast("The setup is saved. It holds for the days that you open from now on.");
    } catch (error) {
      refusal = error.faults;
      draw();
      scrollTo(0, 0);
    }
  }

  function take(fresh) {
    unsaved.delete(view.id);
    Object.assign(view, fresh);
    [before, setup, trial, refusal] = [view.setup, structuredClone(view.setup), view.trial, null];
    checks++;
    draw();
  }

  function drawBar() {
    if (view.damage) return;
    const faults = trial.faults.length;
    const state = faults ? count(faults, "fault") : isChanged() ? "Not saved" : "Saved";
    refill(bar,
      h("span", { class: ["pill", faults ? "bad" : isChanged() ? "warn" : "good"], role: "status" }, state),
      button({ label: "Discard", key: "discard", off: !isChanged(), onclick: () => get(url).then(take, toastError) }),
      button({ label: "Save", key: "save", class: "primary", off: !isChanged(), onclick: save }),
    );
  }

  function draw() {
    if (view.damage) {
      const advice = h("p", {}, "Download it, mend it and upload it again, or delete it.");
      return fill(main, filesPart(editor, url, () => false), h("div", { class: "notice bad", role: "alert" }, h("h2", {}, "This setup cannot be read"), bullets(view.damage), advice));
    }
    const scrolled = [...main.querySelectorAll(".setup-table")].map((table) => [table.id, table.scrollLeft]);
    refill(main,
      refusal && h("div", { class: "notice bad", role: "alert" }, h("h2", {}, "Not saved"), bullets(refusal)),
      filesPart(editor, url, isChanged),
      tablePart(editor, "vehicles"),
      tablePart(editor, "depots"),
      settingsPart(editor),
      tablePart(editor, "products"),
      columnsPart(editor),
      readingPart(editor),
      tablePart(editor, "shops"),
      tablePart(editor, "places"),
      tablePart(editor, "drivers"),
    );
    for (const [id, left] of scrolled) document.getElementById(id)?.scrollTo(left, 0);
    showFaults(main, trial.faults);
    drawBar();
  }

  draw();
  if (isChanged()) check();
}

const visit = ({ id }) => (location.hash = `#/setup/${id}`);

/** Which setup this is, and the ways to get another. */
function filesPart(editor, url, isChanged) {
  const { view, setup } = editor;
  const others = h("select", { onchange: ({ target }) => visit({ id: target.value }) },
    view.setups.map(({ id, name }) => h("option", { value: id, selected: id === view.id }, name)),
  );
  const rename = ({ target }) => {
    setup.name = target.value;
    editor.typed();
  };
  const upload = ([file]) => post("/api/setups/upload", file).then(visit, (error) => dialog({ title: `${file.name} is not taken`, body: errorNotice(error) }));

  function download(event) {
    if (!isChanged()) return;
    event.preventDefault();
    toast("Save or discard your changes first, so that the file is what you see.", "bad");
  }

  const create = () => dialog({
    title: "Another setup",
    body: [
      field("Name", h("input", { name: "name", placeholder: "Saturdays" }), "For another kind of day, with its own fleet, depot or columns."),
      setup && h("label", { class: "row" }, h("input", { type: "checkbox", name: "copy", checked: true }), "Begin with a copy of this one, as it is saved"),
    ],
    action: "Add",
    submit: async ({ name, copy }) => visit(await post("/api/setups", { name, copy_of: copy ? view.id : null })),
  });

  const discard = () => dialog({
    title: "Delete this setup?",
    body: h("p", {}, "Its fleet, depot, columns, settings, places and usual drivers are forgotten. Saved days stay as they are."),
    action: "Delete",
    async submit() {
      await remove(url);
      unsaved.delete(view.id);
      if (location.hash === "#/setup") dispatchEvent(new HashChangeEvent("hashchange"));
      else location.hash = "#/setup";
    },
  });

  return h("section", { class: "card stack" },
    h("p", { class: "hint" }, "All that stays from day to day. Each day that you open adds to it, and a day's own files win over it."),
    h("div", { class: "setup-files" },
      view.setups.length > 1 && field("Setup", others),
      setup && field("Name", h("input", { value: setup.name ?? "", "data-key": keyOf("name"), oninput: rename })),
      h("div", { class: "row" },
        button({ icon: "download", label: "Download", href: `${url}/setup.json`, download: "setup.json", title: "The file for hvrp run --setup", onclick: download }),
        filePicker({ label: "Upload" }, upload, { accept: ".json,application/json" }),
        button({ icon: "plus", label: "Another setup", key: "create", onclick: create }),
        button({ icon: "trash", title: "Delete this setup", key: "delete", class: "danger", onclick: discard }),
      ),
    ),
    h("p", { class: "fault", "data-at": keyOf() }),
  );
}
