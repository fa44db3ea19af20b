// The three routes of a trip. `alias` is each one's name in the query and its class in the CSS.

export const OBJECTIVES = {
  FASTEST: { alias: "fastest", title: "Fastest", measure: "duration" },
  LEAST_CROWDED: { alias: "leastCrowded", title: "Least crowded", measure: "contact" },
  SHORTEST: { alias: "shortest", title: "Shortest", measure: "distance" },
};

/** Seconds that the map offers to wait at a closed door. */
export const LONGEST_WAIT = 3600;

/** The routes that exist, each with its objective, and the chosen one last: on top. */
export function foundRoutes({ routes, objective }) {
  return Object.entries(OBJECTIVES)
    .map(([key, { alias }]) => ({ key, alias, route: routes?.[alias] }))
    .filter(({ route }) => route?.__typename === "Route")
    .sort((a, b) => (a.key === objective) - (b.key === objective));
}

export function chosenRoute(state) {
  return foundRoutes(state).find(({ key }) => key === state.objective)?.route ?? null;
}

/** A route's or a step's stretches in walking order, each on one level. */
export const linesOf = (route) =>
  route.geometry.features.map(({ properties, geometry }) => ({
    level: properties.level,
    points: geometry.coordinates,
  }));
