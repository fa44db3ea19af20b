// Line icons on a 16 × 16 grid around the origin.

import { svg } from "./dom.js";

const PATHS = {
  stairs: "M-6 5h4v-3.3h4v-3.4h4v-3.3",
  escalator: "M-6.5 5h3l7-9h3M-2.5-1v-1M-2.5-5v0",
  elevator: "M-5-6h10v12h-10zM-2-1.5l2-2l2 2M-2 1.5l2 2l2-2",
  ramp: "M-6 4h12v-7z",
  up: "M0 5v-10M-4-1l4-4l4 4",
  down: "M0-5v10M-4 1l4 4l4-4",
  left: "M4 6v-5a3 3 0 0 0-3-3h-6M-2-5.5l-3.5 3.5l3.5 3.5",
  right: "M-4 6v-5a3 3 0 0 1 3-3h6M2-5.5l3.5 3.5l-3.5 3.5",
  back: "M4 6v-7a3.5 3.5 0 0 0-7 0v5M-6 1.5l3 3l3-3",
  "slight-left": "M2 6v-5l-6-6M-4 0v-5h5",
  "slight-right": "M-2 6v-5l6-6M4 0v-5h-5",
  "sharp-left": "M4 6v-11l-8 8M-4-2v5h5",
  "sharp-right": "M-4 6v-11l8 8M4-2v5h-5",
  "keep-left": "M0 6v-5l-5-6M-5-1v-4h4M2.5-2l2.5-3",
  "keep-right": "M0 6v-5l5-6M5-1v-4h-4M-2.5-2l-2.5-3",
  dot: "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0",
  information: "M0-1v6M0-5v0",
  atm: "M-6-4h12v8h-12zM0 0v0",
  defibrillator: "M2-6l-5 7h6l-5 5",
  queue: "M-6-4.5h9.5a2.2 2.2 0 0 1 0 4.5h-7a2.2 2.2 0 0 0 0 4.5h9.5",
  start: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  end: "M-4 6v-12h9l-2 3l2 3h-9",
};

export const hasIcon = (name) => Object.hasOwn(PATHS, name);

/** For use within a drawing. */
export const glyph = (name, transform) =>
  svg("path", { class: "glyph", d: PATHS[name], transform });

/** For use within text. */
export const icon = (name) =>
  svg("svg", { class: "icon", viewBox: "-8 -8 16 16", "aria-hidden": true }, glyph(name));
