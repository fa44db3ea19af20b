// Where in a room a label could go. The middle of a bounding box may be a pillar, or outside.

import { chords, chordThrough } from "../geometry.js";

const SHARES = [0.5, 0.7, 0.3, 0.82, 0.18];

const known = new WeakMap();

/** `{ centre, width, height }` in metres, the roomiest first. */
export function spotsIn(room) {
  if (!known.has(room)) known.set(room, findSpots(room));
  return known.get(room);
}

function findSpots({ polygon, bounds }) {
  const spots = [];
  for (const down of SHARES) {
    const y = bounds.top + down * (bounds.bottom - bounds.top);
    for (const [left, right] of chords(polygon, [0, y])) {
      for (const across of SHARES.slice(0, 3)) {
        const x = left + across * (right - left);
        const [top, bottom] = chordThrough(polygon, [x, y], 1) ?? [y, y];
        const [width, height] = [Math.min(x - left, right - x), Math.min(y - top, bottom - y)];
        spots.push({ centre: [x, y], width: 2 * width, height: 2 * height });
      }
    }
  }
  return spots.sort((a, b) => b.width * b.height - a.width * a.height);
}
