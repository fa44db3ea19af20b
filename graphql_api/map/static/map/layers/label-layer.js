// Names, wherever they fit their room, and if possible clear of the routes.

import { byId, svg } from "../../dom.js";
import { glyph, hasIcon } from "../../icons.js";
import { isDark, lookOf } from "../crowding.js";
import { boxAround, overlap } from "../geometry.js";
import { Clutter } from "./clutter.js";
import { spotsIn } from "./label-spots.js";
import { markerBoxes } from "./marker-layer.js";
import { POI_RADIUS, shownPois } from "./poi-layer.js";
import { drawnLines } from "./route-layer.js";
import { textWidth } from "./text-width.js";

const LINE_HEIGHT = 12;
const ICON_SIZE = 13;
const SMALL_PRINT = 0.85;

export function drawLabels(state, view) {
  const [taken, routes] = [new Clutter(), new Clutter()];
  for (const box of markerBoxes(state, view)) taken.addBox(box);
  for (const { at } of shownPois(state, view))
    taken.addBox(boxAround(at, 2 * POI_RADIUS, 2 * POI_RADIUS));
  for (const line of drawnLines(state, view).flatMap(({ lines }) => lines)) routes.addLine(line);

  const labels = [];
  for (const room of state.floor.rooms) {
    if (room.area * view.scale ** 2 < ICON_SIZE ** 2 || !overlap(room.bounds, view.nearby))
      continue;
    let label = null;
    for (const candidate of candidates(room, view)) {
      if (taken.touches(candidate.box)) continue;
      const isClear = !routes.touches(candidate.box);
      // A corridor's name matters less than the route along it.
      if (isClear || (!label && room.category !== "corridor")) label = candidate;
      if (isClear) break;
    }
    if (!label) continue;
    taken.addBox(label.box);
    labels.push(label.draw());
    labels.at(-1).classList.toggle("on-dark", isDark(lookOf(room.id, state)));
  }
  byId("labels").replaceChildren(...labels);
}

/** Every form of the room's label at every spot that it fits, the most readable first. */
function* candidates(room, { scale, toPixels }) {
  for (const { width, height, draw } of forms(room)) {
    for (const spot of spotsIn(room)) {
      if (width > spot.width * scale || height > spot.height * scale) continue;
      const at = toPixels(spot.centre);
      yield { box: boxAround(at, width, height), draw: () => draw(`translate(${at})`) };
    }
  }
}

function* forms({ name, category }) {
  const ways = name ? waysToBreak(name) : [];
  for (const size of [1, SMALL_PRINT]) yield* ways.map((lines) => textForm(lines, size, false));
  if (hasIcon(category)) {
    const draw = (place) => glyph(category, `${place} scale(${ICON_SIZE / 16})`);
    yield { width: ICON_SIZE - 2, height: ICON_SIZE - 2, draw };
  }
  for (const size of [1, SMALL_PRINT]) yield* ways.map((lines) => textForm(lines, size, true));
}

function textForm(lines, size, isUpright) {
  const along = size * Math.max(...lines.map((line) => textWidth(line, byId("labels")))) + 4;
  const across = size * lines.length * LINE_HEIGHT;
  const row = (line, index) =>
    svg("tspan", { x: 0, y: (index + 0.8 - lines.length / 2) * LINE_HEIGHT }, line);
  const draw = (place) => {
    const transform = `${place} scale(${size}) rotate(${isUpright ? -90 : 0})`;
    return svg("text", { transform }, lines.map(row));
  };
  return { width: isUpright ? across : along, height: isUpright ? along : across, draw };
}

/** On one line, and on two that are as even as can be. */
function waysToBreak(name) {
  const unevenness = (index) => Math.abs(2 * index - name.length);
  const spaces = [...name.matchAll(/ /g)].map(({ index }) => index);
  const [at] = spaces.sort((a, b) => unevenness(a) - unevenness(b));
  return at ? [[name], [name.slice(0, at), name.slice(at + 1)]] : [[name]];
}
