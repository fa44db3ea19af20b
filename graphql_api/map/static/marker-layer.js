// The pins at the trip's ends, which can be dragged, and the chosen route's changes of level.

import { byId, refill, svg } from "./dom.js";
import { levelName } from "./format.js";
import { glyph } from "./icons.js";
import { OBJECTIVES, chosenRoute, linesOf } from "./objectives.js";
import { pointPlace } from "./places.js";
import { state, update } from "./state.js";
import { textWidth } from "./text-width.js";

const PIN = "M0 0c-3-6-11-11-11-19a11 11 0 0 1 22 0c0 8-8 13-11 19z";

let isDragging = false;

export function drawMarkers({ floor, fromFacts, toFacts }, { toPixels }) {
  if (isDragging) return;
  const place = (position) => `translate(${toPixels(floor.project(position))})`;
  const pins = [
    ["from", "A", fromFacts?.position],
    ["to", "B", toFacts?.position],
  ]
    .filter(([, , position]) => position?.level === floor.ordinal)
    .map(([end, letter, { x, y }]) =>
      svg(
        "g",
        { class: "pin", "data-end": end, transform: place([x, y]) },
        svg("path", { d: PIN }),
        svg("text", { y: -19 }, letter),
      ),
    );
  const changes = levelChanges(chosenRoute(state), floor.ordinal);
  refill(byId("markers"), changes.map((change, key) => chip(change, key, place)), pins);
}

export function listenForPinDrags(camera, onDrop) {
  byId("markers").addEventListener("pointerdown", (grab) => {
    const pin = grab.target.closest(".pin");
    if (!pin) return;
    const { e: x, f: y } = pin.transform.baseVal[0].matrix;
    let position = null;
    isDragging = true;
    pin.setPointerCapture(grab.pointerId);
    pin.onpointermove = ({ clientX, clientY }) => {
      const pixels = [x + clientX - grab.clientX, y + clientY - grab.clientY];
      position = pixels.map((at) => at / camera.scale);
      pin.setAttribute("transform", `translate(${pixels})`);
    };
    pin.onlostpointercapture = () => {
      [isDragging, pin.onpointermove] = [false, null];
      if (!position) return;
      onDrop();
      update({ [pin.dataset.end]: pointPlace(state.floor.unproject(position), state.level) });
    };
  });
}

/** Where the route comes onto this level, and where it leaves. */
function levelChanges(route, here) {
  const lines = route ? linesOf(route) : [];
  return lines.flatMap(({ level, points }, index) =>
    [
      { isLeaving: false, level: lines[index - 1]?.level ?? here, position: points[0] },
      { isLeaving: true, level: lines[index + 1]?.level ?? here, position: points.at(-1) },
    ].filter((change) => level === here && change.level !== here),
  );
}

function chip({ isLeaving, level, position }, key, place) {
  const text = `${isLeaving ? "To" : "From"} ${levelName(state.venue, level)}`;
  const width = textWidth(text, byId("markers")) + 34;
  // One goes above its point and the other below, as a stair may be both.
  const y = isLeaving ? -22 : 22;
  const go = () => update({ level });
  return svg(
    "g",
    {
      class: `level-change ${OBJECTIVES[state.objective].alias}`,
      transform: place(position),
      role: "button",
      tabindex: 0,
      "data-key": key,
      onclick: go,
      onkeydown: ({ key: pressed }) => ["Enter", " "].includes(pressed) && go(),
    },
    svg("circle", { r: 5 }),
    svg("rect", { x: -width / 2, y: y - 12, width, height: 24, rx: 12 }),
    glyph(level > state.floor.ordinal ? "up" : "down", `translate(${14 - width / 2} ${y}) scale(.8)`),
    svg("text", { x: 24 - width / 2, y }, text),
  );
}
