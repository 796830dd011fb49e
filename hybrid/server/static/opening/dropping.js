// Taking files that are dropped anywhere on the page.

/** For as long as `view` is on the page. */
export function acceptDrops(view, onFiles) {
  const listening = new AbortController();
  const listen = (type, act) => addEventListener(type, (event) => {
    if (!view.isConnected) return listening.abort();
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    view.classList.toggle("is-hovered", type === "dragover");
    act?.(event);
  }, { signal: listening.signal });
  listen("dragover");
  listen("dragleave");
  listen("drop", (event) => onFiles([...event.dataTransfer.files]));
}
