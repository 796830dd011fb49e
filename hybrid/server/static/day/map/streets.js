// The streets under a map.
import * as L from "/leaflet/leaflet-src.esm.js";

const STYLES = {
  named: { color: "#e9edf0", weight: 0 }, // also those that no car may take
  minor: { color: "#dce1e6", weight: 1 },
  main: { color: "#c9d0d7", weight: 2 },
  motorway: { color: "#bcc4cd", weight: 3 },
};

export class Streets {
  constructor(map) {
    map.createPane("streets").style.zIndex = 300;
    this.renderer = L.canvas({ pane: "streets" });
    this.layer = L.layerGroup().addTo(map);
  }

  /** Replace the lines, which come by class. `wider` adds pixels to each. */
  show(streets, wider = 0) {
    this.layer.clearLayers();
    for (const [kind, { color, weight }] of Object.entries(STYLES)) {
      const style = { color, weight: weight + wider, renderer: this.renderer, interactive: false };
      L.polyline(streets?.[kind] ?? [], style).addTo(this.layer);
    }
  }
}
