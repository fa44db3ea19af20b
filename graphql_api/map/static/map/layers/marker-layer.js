// The pins at the trip's ends, which can be dragged, and the chosen route's changes of level.

import { byId, svg } from "../../dom.js";
import { levelName } from "../../format.js";
import { glyph } from "../../icons.js";
import { chosenRoute, linesOf, OBJECTIVES } from "../../objectives.js";
import { pointPlace } from "../../places.js";
import { refill } from "../../refill.js";
import { state, update } from "../../state.js";
import { boxAround } from "../geometry.js";
import { textWidth } from "./text-width.js";

const PIN = "M0 0c-3-6-11-11-11-19a11 11 0 0 1 22 0c0 8-8 13-11 19z";
const CHIP_HEIGHT = 24;

export function drawMarkers(state, view) {
  refill(byId("markers"), levelChanges(state, view).map(chip), ends(state, view).map(pin));
}

/** The pixels that the markers cover. */
export function markerBoxes(state, view) {
  const boxOf = ({ at: [x, y], offset, width, height }) =>
    boxAround([x, y + offset], width, height);
  return [...levelChanges(state, view), ...ends(state, view)].map(boxOf);
}

export function listenForPinDrags(camera, onDrop) {
  byId("markers").addEventListener("pointerdown", (grab) => {
    const held = grab.target.closest(".pin");
    if (!held) return;
    const { e: x, f: y } = held.transform.baseVal[0].matrix;
    let position = null;
    held.setPointerCapture(grab.pointerId);
    held.onpointermove = ({ clientX, clientY }) => {
      const pixels = [x + clientX - grab.clientX, y + clientY - grab.clientY];
      if (!position && Math.hypot(pixels[0] - x, pixels[1] - y) < 5) return;
      position = pixels.map((at) => at / camera.scale);
      held.setAttribute("transform", `translate(${pixels})`);
    };
    held.onlostpointercapture = () => {
      held.onpointermove = null;
      if (!position) return;
      onDrop();
      const { unproject, ordinal } = state.floor;
      update({ [held.dataset.end]: pointPlace(unproject(position), ordinal) });
    };
  });
}

function ends({ fromFacts, toFacts }, { floor, toPixels }) {
  return Object.entries({ from: fromFacts?.position, to: toFacts?.position })
    .filter(([, position]) => position?.level === floor.ordinal)
    .map(([end, { x, y }]) => {
      const at = toPixels(floor.project([x, y]));
      return { end, at, offset: -15, width: 22, height: 30 };
    });
}

/** Where the route comes onto this level, and where it leaves. One stair may be both. */
function levelChanges(state, { floor, toPixels }) {
  const [route, here] = [chosenRoute(state), floor.ordinal];
  const lines = route ? linesOf(route) : [];
  const change = (word, { level }, point, way) => {
    const text = `${word} ${levelName(state.venue, level)}`;
    const size = { width: textWidth(text, byId("markers")) + 34, height: CHIP_HEIGHT };
    const climbs = way * (level - here) > 0;
    return { text, level, climbs, at: toPixels(floor.project(point)), offset: -22 * way, ...size };
  };
  return lines.flatMap(({ level, points }, index) => {
    const [before, after] = [lines[index - 1], lines[index + 1]];
    if (level !== here) return [];
    return [
      before && change("From", before, points[0], -1),
      after && change("To", after, points.at(-1), 1),
    ].filter((each) => each && each.level !== here);
  });
}

const pin = ({ end, at }) =>
  svg(
    "g",
    { class: "pin", "data-end": end, transform: `translate(${at})` },
    svg("path", { d: PIN }),
    svg("text", { y: -19 }, end === "from" ? "A" : "B"),
  );

function chip({ text, level, climbs, at, offset, width, height }, index) {
  const go = () => update({ level });
  return svg(
    "g",
    {
      class: `level-change ${OBJECTIVES[state.objective].alias}`,
      transform: `translate(${at})`,
      role: "button",
      tabindex: 0,
      "data-key": index,
      onclick: go,
      onkeydown: ({ key }) => (key === "Enter" || key === " ") && go(),
    },
    svg("circle", { r: 5 }),
    svg("rect", { x: -width / 2, y: offset - height / 2, width, height, rx: height / 2 }),
    glyph(climbs ? "up" : "down", `translate(${14 - width / 2} ${offset}) scale(0.8)`),
    svg("text", { x: 24 - width / 2, y: offset }, text),
  );
}
