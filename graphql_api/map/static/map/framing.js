// What to show until the user moves the map.

import { foundRoutes, linesOf } from "../objectives.js";
import { boundsOf } from "./geometry.js";

/** The whole level, unless that would leave its routes much smaller than they could be. */
export function frameFor(state, camera) {
  const { floor } = state;
  const points = foundRoutes(state)
    .flatMap(({ route }) => linesOf(route))
    .filter(({ level }) => level === floor.ordinal)
    .flatMap((line) => line.points.map(floor.project));
  if (!points.length) return floor.bounds;
  const routes = withSurroundings(boundsOf(points));
  const isSmall = camera.scaleToFit(floor.bounds) < 0.65 * camera.scaleToFit(routes);
  return isSmall ? routes : floor.bounds;
}

function withSurroundings({ left, top, right, bottom }) {
  const least = 120; // metres
  const [x, y] = [right - left, bottom - top].map((side) =>
    Math.max((least - side) / 2, side / 20),
  );
  return { left: left - x, top: top - y, right: right + x, bottom: bottom + y };
}
