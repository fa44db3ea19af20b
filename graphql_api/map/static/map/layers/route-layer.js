// The three routes on this level, side by side where they share a way.

import { byId, svg } from "../../dom.js";
import { foundRoutes, linesOf } from "../../objectives.js";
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
  byId("lines").replaceChildren(...groups);
}

/** Each route's lines on this level, in pixels. */
export function drawnLines(state, { floor, toPixels }) {
  return foundRoutes(state).map(({ key, alias, route }) => {
    const lines = linesOf(route)
      .filter(({ level }) => level === floor.ordinal)
      .map(({ points }) => shifted(points.map(floor.project).map(toPixels), LANES[key]));
    return { key, alias, lines };
  });
}
