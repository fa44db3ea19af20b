// Names, wherever they fit their room without touching another. Stairs and lifts get an icon.

import { byId, svg } from "./dom.js";
import { boxAround, chordThrough, chords, overlap } from "./geometry.js";
import { glyph, hasIcon } from "./icons.js";
import { textWidth } from "./text-width.js";

const LINE_HEIGHT = 12;
const ICON_SIZE = 13;
const SCAN_LINES = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9];

const spots = new WeakMap();

export function drawLabels({ floor }, { scale, toPixels, nearby }) {
  const [taken, labels] = [[], []];
  for (const room of floor.rooms) {
    const isWorthTrying = room.area * scale ** 2 > 100 && overlap(room.bounds, nearby);
    if (!isWorthTrying || !(room.name || hasIcon(room.category))) continue;
    if (!spots.has(room)) spots.set(room, roomiestSpot(room));
    const { centre, width, height } = spots.get(room);
    const label = labelFor(room, toPixels(centre), width * scale, height * scale);
    if (!label || taken.some((box) => overlap(box, label.box))) continue;
    taken.push(label.box);
    labels.push(label.draw());
  }
  byId("labels").replaceChildren(...labels);
}

function labelFor({ name, category }, [x, y], width, height) {
  for (const lines of name ? waysToBreak(name) : []) {
    const across = Math.max(...lines.map((line) => textWidth(line, byId("labels"))));
    const down = lines.length * LINE_HEIGHT;
    if (across > width - 2 || down > height) continue;
    const baseline = (row) => y - down / 2 + (row + 0.8) * LINE_HEIGHT;
    const rows = lines.map((line, row) => svg("tspan", { x, y: baseline(row) }, line));
    return { box: boxAround([x, y], across, down), draw: () => svg("text", {}, rows) };
  }
  if (!hasIcon(category) || Math.min(width, height) < ICON_SIZE * 0.8) return null;
  const transform = `translate(${x} ${y}) scale(${ICON_SIZE / 16})`;
  return { box: boxAround([x, y], ICON_SIZE, ICON_SIZE), draw: () => glyph(category, transform) };
}

/** On one line, or else on two that are as even as can be. */
function waysToBreak(name) {
  const unevenness = (index) => Math.abs(2 * index - name.length);
  const spaces = [...name.matchAll(/ /g)].map(({ index }) => index);
  const [at] = spaces.sort((a, b) => unevenness(a) - unevenness(b));
  return at ? [[name], [name.slice(0, at), name.slice(at + 1)]] : [[name]];
}

/** The middle of a bounding box may be a pillar, or outside a bent room. */
function roomiestSpot({ polygon, bounds }) {
  let best = { centre: [bounds.left, bounds.top], width: 0, height: 0, score: 0 };
  for (const share of SCAN_LINES) {
    const y = bounds.top + share * (bounds.bottom - bounds.top);
    for (const [left, right] of chords(polygon, [0, y])) {
      const centre = [(left + right) / 2, y];
      const [top, bottom] = chordThrough(polygon, centre, 1) ?? [y, y];
      const [width, height] = [right - left, 2 * Math.min(y - top, bottom - y)];
      const score = width * Math.sqrt(height);
      if (score > best.score * 1.1) best = { centre, width, height, score };
    }
  }
  return best;
}
