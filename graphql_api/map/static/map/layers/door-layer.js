// Doors as dots, and one-way doors as arrowheads. Each kind is one path, however many there are.

import { byId, svg } from "../../dom.js";
import { boxAround, overlap, pathThrough } from "../geometry.js";

const LARGEST_RADIUS = 3.5; // pixels
const SMALLEST_RADIUS = 1.5;
const ARROWHEAD = [0, 2.3, -2.3]; // the angles of its corners

/** Pixels, or 0 when doors are too close together to tell apart. */
export function doorRadius({ rooms }, scale) {
  const typicalWidth = Math.sqrt(rooms[rooms.length >> 1]?.area ?? 0) * scale;
  const radius = Math.min(typicalWidth / 15, LARGEST_RADIUS);
  return radius < SMALLEST_RADIUS ? 0 : radius;
}

export function drawDoors({ floor, inspected }, { scale, toPixels, nearby }) {
  const radius = doorRadius(floor, scale);
  const paths = { "both-ways": "", "one-way": "", inspected: "" };
  for (const { place, position, heading } of floor.doors) {
    const at = toPixels(position);
    if (place === inspected) paths.inspected = circle(at, 9);
    if (!radius || !overlap(nearby, boxAround(position, 0, 0))) continue;
    if (heading === null) paths["both-ways"] += circle(at, radius);
    else paths["one-way"] += arrowhead(at, heading, 2 * radius + 0.5);
  }
  const drawn = Object.entries(paths).map(([kind, d]) => svg("path", { class: kind, d }));
  byId("doors").replaceChildren(...drawn);
}

const circle = ([x, y], r) =>
  `${pathThrough([[x - r, y]])}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

function arrowhead([x, y], heading, size) {
  const corner = (turn) => [
    x + size * Math.cos(heading + turn),
    y + size * Math.sin(heading + turn),
  ];
  return `${pathThrough(ARROWHEAD.map(corner))}Z`;
}
