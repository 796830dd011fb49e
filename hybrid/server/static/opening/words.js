// The page's names for tables. The server sends those for fields.

export const ROLES = {
  stores: "Orders",
  vehicles: "Vehicles",
  depots: "Depots",
  distances: "Distances",
  durations: "Driving times",
  products: "Products",
  settings: "Settings",
  traffic: "Traffic",
  leg_zones: "Zones of legs",
  profiles: "Legs of some vehicles",
  unused: "Not used",
};

export const placeOf = ({ file, sheet }) => (sheet ? `${file}, sheet ${sheet}` : file);
