// The page's names for tables and fields.
import { sentence } from "../lib/controls.js";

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
  ready2: "Second window opens",
  latest2: "Second window closes",
  window2: "Second window, from and to",
  ready3: "Third window opens",
  latest3: "Third window closes",
  window3: "Third window, from and to",
  hours: "Opening hours",
  position: "Latitude and longitude",
  order: "Order number",
  place: "Place in the distances",
  released: "Ready at the depot",
  allowed_types: "Allowed vehicles",
  skip_cost: "Cost of leaving it out",
  sizes: "Other loads, by name",
  limits: "Other limits, by name",
  shift_window: "Shift, from and to",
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
  return FIELDS[name] ?? sentence(name.replaceAll("_", " "));
}

export const placeOf = ({ file, sheet }) => (sheet ? `${file}, sheet ${sheet}` : file);
