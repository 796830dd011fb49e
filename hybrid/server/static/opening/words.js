// The page's names for tables and fields.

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
  unused: "Not used",
};

const FIELDS = {
  id: "Name or id",
  lat: "Latitude",
  lon: "Longitude",
  demand: "Amount ordered",
  ready: "Window opens",
  latest: "Window closes",
  due: "Late after",
  window: "Window, from and to",
  service: "Time to unload",
  closed: "Closed between",
  count: "Number of vehicles",
  demand_sd: "Spread of demand",
  info: "For the driver",
  ignore: "Not used",
};
const AMOUNTS = { sizes: "Load", limits: "Limit", demand: "Ordered", pickup: "Pickup", pickup_sizes: "Pickup's load" };

export function fieldLabel(name) {
  const [field, ...amount] = name.split(".");
  if (amount.length) return `${AMOUNTS[field] ?? fieldLabel(field)}: ${amount.join(".")}`;
  return FIELDS[name] ?? name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const placeOf = ({ file, sheet }) => (sheet ? `${file}, sheet ${sheet}` : file);

/** A message may begin with a file's name, which keeps its case. */
export function sentence(text) {
  const isName = /^[^\s,:]*[._]/.test(text);
  return (isName ? text : text[0].toUpperCase() + text.slice(1)) + (/[.?]$/.test(text) ? "" : ".");
}
