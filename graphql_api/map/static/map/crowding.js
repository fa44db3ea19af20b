// The colour scale, and its legend. Each shade is darker than the last, so it reads in any vision.

import { byId, html } from "../dom.js";
import { update, watch } from "../state.js";

/** What rooms can be coloured by, with the figure at which each shade begins. */
export const MEASURES = {
  load: {
    name: "% of capacity",
    steps: [0, 0.05, 0.15, 0.3, 0.5, 0.75, 1, 1.5],
    label: (step) => String(Math.round(100 * step)),
  },
  density: {
    name: "People per m²",
    steps: [0, 0.05, 0.15, 0.3, 0.5, 0.8, 1.2, 2],
    label: (step) => String(step).replace("0.", "."),
  },
};

/** A room's classes in floor.css. */
export function lookOf(id, { floor, heat, measure, connected }) {
  if (!heat || heat.level !== floor.ordinal) return "loading";
  const figures = heat.figures.get(id);
  if (figures?.closed) return "closed";
  if (!figures || figures.basis === "UNKNOWN") return "unknown";
  const shade = MEASURES[measure].steps.findLastIndex((step) => figures[measure] >= step);
  const look = figures.count < 0.5 ? "empty" : `shade-${shade}`;
  return figures.stale || !connected ? `${look} stale` : look;
}

export const isDark = (look) => ["shade-5", "shade-6", "shade-7"].includes(look);

export function showLegend() {
  const picker = byId("measure");
  const option = ([value, { name }]) => html("option", { value }, name);
  picker.append(...Object.entries(MEASURES).map(option));
  picker.addEventListener("change", () => update({ measure: picker.value }));

  watch(["measure"], ({ measure }) => {
    const { steps, label } = MEASURES[measure];
    const swatch = (step, shade) =>
      html("li", { class: `shade-${shade}` }, html("span", {}, label(step)));
    picker.value = measure;
    byId("scale").replaceChildren(...steps.map(swatch));
  });
}
