// The colour scale, and its legend. Each step is darker than the last, so it reads in any vision.

import { byId, html } from "./dom.js";

/** People per m² at which each shade after "empty" and the palest begins. */
const THRESHOLDS = [0.05, 0.15, 0.3, 0.5, 0.8, 1.2, 2];

/** The class in floor.css for a partition's figures, which may be missing. */
export function shadeOf(figures) {
  if (!figures || figures.basis === "UNKNOWN") return "unknown";
  if (figures.count < 0.5) return "empty";
  return `shade-${THRESHOLDS.filter((threshold) => figures.density >= threshold).length}`;
}

export function showScale() {
  const steps = [0, ...THRESHOLDS].map((from, shade) =>
    html("li", { class: `shade-${shade}` }, html("span", {}, String(from).replace("0.", "."))),
  );
  byId("scale").replaceChildren(...steps);
}
