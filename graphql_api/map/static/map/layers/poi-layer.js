// Points of interest as small badges, once the map is close enough for them not to hide the plan.

import { byId, svg } from "../../dom.js";
import { glyph, hasIcon } from "../../icons.js";
import { nameOf } from "../../places.js";
import { boxAround, overlap } from "../geometry.js";

export const POI_RADIUS = 7; // pixels
const LEAST_SCALE = 3; // pixels a metre

/** Those that show, each with its pixels. */
export function shownPois({ floor, inspected }, { scale, toPixels, nearby }) {
  return floor.pois
    .filter(({ place }) => scale >= LEAST_SCALE || place === inspected)
    .filter(({ position }) => overlap(nearby, boxAround(position, 0, 0)))
    .map((poi) => ({ ...poi, at: toPixels(poi.position) }));
}

export function drawPois(state, view) {
  const badge = (poi) =>
    svg(
      "g",
      {
        class: poi.place === state.inspected ? "poi inspected" : "poi",
        transform: `translate(${poi.at})`,
      },
      svg("title", {}, nameOf(poi)),
      svg("circle", { r: POI_RADIUS }),
      glyph(hasIcon(poi.category) ? poi.category : "dot", "scale(0.62)"),
    );
  byId("pois").replaceChildren(...shownPois(state, view).map(badge));
}
