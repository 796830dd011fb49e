// Where a stop can be dropped, as the server takes it:
//   { route, position }   before that position      { route }     where it fits best
//   { route, new_trip }   on a trip of its own      { vehicle }   on a new route      {}   on no route

export const keyOf = ({ route, position, new_trip, vehicle }) =>
  JSON.stringify({ route, position, new_trip, vehicle });

/** The place under a pointer in the list of routes. */
export function placeInList(element, y) {
  const row = element.closest("[data-before]");
  if (row) {
    const { top, height } = row.getBoundingClientRect();
    const position = Number(y < top + height / 2 ? row.dataset.before : row.dataset.after);
    return { route: Number(row.closest("[data-route]").dataset.route), position };
  }
  const key = element.closest("[data-place]")?.dataset.place;
  return key ? JSON.parse(key) : null;
}

/** All but single positions, in the order in which the keys go through them. */
export function destinations(desk, stop) {
  if (desk.rowOf(stop)?.progress === "aboard") return [{ route: desk.routeOf(stop).number }];
  const routes = desk.day.routes.filter((route) => !route.locked && !route.is_out_of_service);
  return [
    ...routes.flatMap(({ number: route, may_reload }) => [
      { route },
      ...(may_reload ? [{ route, new_trip: true }] : []),
    ]),
    ...desk.spareVehicles().map(({ name }) => ({ vehicle: name })),
    {},
  ];
}
