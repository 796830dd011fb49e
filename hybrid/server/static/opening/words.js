// The page's names for tables. The server sends those for fields.

export const ROLES = {
  stores: "Orders",
  vehicles: "Vehicles",
  depots: "Depots",
  places: "Places of the shops",
  distances: "Distances",
  durations: "Driving times",
  products: "Products",
  settings: "Settings",
  traffic: "Traffic",
  leg_zones: "Zones of legs",
  profiles: "Legs of some vehicles",
  unused: "Not used",
};

export function placeOf({ file, sheet, is_kept: isKept }) {
  if (isKept) return "from your setup";
  return sheet ? `${file}, sheet ${sheet}` : file;
}
