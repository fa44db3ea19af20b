// The three routes on this level, side by side where they share a way.

import { byId, svg } from "../../dom.js";
import { chosenRoute, foundRoutes, linesOf, OBJECTIVES } from "../../objectives.js";
import { pathThrough, shifted } from "../geometry.js";

/** Pixels to the right of the true line. */
const LANES = { FASTEST: 0, LEAST_CROWDED: 6, SHORTEST: -6 };

export function drawRoutes(state, view) {
  const groups = drawnLines(state, view).map(({ key, alias, lines }) => {
    const d = lines.map(pathThrough).join("");
    return svg(
      "g",
      { class: key === state.objective ? `${alias} chosen` : alias },
      svg("path", { class: "casing", d }),
      svg("path", { class: "line", d }),
    );
  });
  byId("lines").replaceChildren(...markedStep(state, view), ...groups, ...snaps(state, view));
}

function markedStep(state, view) {
  const step = chosenRoute(state)?.steps[state.step];
  if (!step) return [];
  const d = linesOn(step, LANES[state.objective], view).map(pathThrough).join("");
  return [svg("path", { class: `marked-step ${OBJECTIVES[state.objective].alias}`, d })];
}

/** From a pin that stands beside the floor to where its route starts or ends. */
function snaps(state, { floor, toPixels }) {
  const route = chosenRoute(state);
  return [route?.originSnap, route?.destinationSnap]
    .filter((snap) => snap?.asked.level === floor.ordinal)
    .map(({ asked, point }) => [asked, point].map(({ x, y }) => toPixels(floor.project([x, y]))))
    .map((ends) => svg("path", { class: "snap", d: pathThrough(ends) }));
}

/** Each route's lines on this level, in pixels. */
export const drawnLines = (state, view) =>
  foundRoutes(state).map(({ key, alias, route }) => ({
    key,
    alias,
    lines: linesOn(route, LANES[key], view),
  }));

const linesOn = (walk, lane, { floor, toPixels }) =>
  linesOf(walk)
    .filter(({ level }) => level === floor.ordinal)
    .map(({ points }) => shifted(points.map(floor.project).map(toPixels), lane));
