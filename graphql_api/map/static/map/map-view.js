// Puts the layers under a camera. A short pan only slides their sheet; a zoom draws it again.

import { byId } from "../dom.js";
import { state, update, watch } from "../state.js";
import { Camera } from "./camera.js";
import { placeAt } from "./floor.js";
import { frameFor } from "./framing.js";
import { distance } from "./geometry.js";
import { listenForGestures, ZOOM_STEP } from "./gestures.js";
import { doorRadius, drawDoors } from "./layers/door-layer.js";
import { drawLabels } from "./layers/label-layer.js";
import { drawMarkers, listenForPinDrags } from "./layers/marker-layer.js";
import { drawPois, POI_RADIUS, shownPois } from "./layers/poi-layer.js";
import { scaleRooms, showRooms } from "./layers/room-layer.js";
import { drawRoutes } from "./layers/route-layer.js";

/** The size of #sheet in stage.css. */
const SCREENS_DRAWN = 2;

const LAYERS = [
  [drawDoors, ["inspected"]],
  [drawLabels, ["heat", "measure", "connected", "routes", "objective", "fromFacts", "toFacts"]],
  [drawRoutes, ["routes", "objective", "step"]],
  [drawPois, ["inspected"]],
  [drawMarkers, ["routes", "objective", "fromFacts", "toFacts"]],
];

const map = byId("map");
const camera = new Camera(map, follow);
let drawn = null; // the floor and the camera that the sheet was drawn for
let usersView = null;

export function showMap() {
  showRooms();
  for (const [draw, keys] of LAYERS) {
    watch(keys, ({ floor }) => floor && floor === drawn?.floor && draw(state, drawn));
  }
  watch(["floor", "view"], ({ floor, view }) => {
    if (floor !== drawn?.floor || view === null || view !== usersView) aim();
  });
  let hadRoutes = false;
  watch(["routes"], ({ routes, view }) => {
    // Only a new trip moves the camera, and not each update of its routes.
    if (routes && !hadRoutes && view === null) aim();
    hadRoutes = routes !== null;
  });
  new ResizeObserver(() => {
    camera.measure();
    aim();
  }).observe(byId("stage"));

  listenForGestures(map, camera, { onMove: keepView, onPick: pick });
  listenForPinDrags(camera, keepView);
  const moves = {
    "zoom-in": () => camera.zoom(ZOOM_STEP),
    "zoom-out": () => camera.zoom(1 / ZOOM_STEP),
    "zoom-fit": () => state.floor && fit(state.floor.bounds),
  };
  for (const [id, move] of Object.entries(moves)) {
    byId(id).addEventListener("click", () => {
      move();
      keepView();
    });
  }
}

function aim() {
  const { floor, view } = state;
  if (floor) {
    camera.keepWithin(floor.bounds);
    if (view) camera.moveTo(floor.project(view), Math.min(...camera.size) / view[2]);
    else fit(frameFor(state, camera));
  }
  follow();
}

function fit(bounds) {
  const { offsetWidth, offsetHeight } = byId("levels");
  camera.fit(bounds, [offsetWidth, offsetHeight]);
}

function keepView() {
  if (!state.floor) return;
  const across = Number((Math.min(...camera.size) / camera.scale).toPrecision(4));
  usersView = [...state.floor.unproject(camera.centre), across];
  update({ view: usersView });
}

function pick(position) {
  const { floor } = state;
  if (!floor) return;
  const reach = (3 * doorRadius(floor, camera.scale)) / camera.scale;
  const isHit = (poi) => distance(poi.position, position) * camera.scale < POI_RADIUS + 4;
  const poi = shownPois(state, drawn).findLast(isHit);
  update({ inspected: poi?.place ?? placeAt(floor, position, reach) });
}

function follow() {
  const [{ floor }, { centre, scale, size }] = [state, camera];
  byId("world").toggleAttribute("hidden", !floor);
  if (!floor) return;
  const isDrawn = floor === drawn?.floor && scale === drawn.scale && size === drawn.size;
  if (!isDrawn || !covers(drawn.nearby, camera.visible())) drawSheet(floor);
  // Whole pixels keep the text sharp.
  const [x, y] = centre.map((at, axis) => Math.round((drawn.centre[axis] - at) * scale));
  byId("sheet").style.transform = `translate(${x}px, ${y}px)`;
}

function drawSheet(floor) {
  const { centre, scale, size } = camera;
  const nearby = camera.visible(SCREENS_DRAWN);
  drawn = { floor, centre, scale, size, nearby, toPixels: ([x, y]) => [x * scale, y * scale] };
  byId("world").setAttribute(
    "transform",
    `translate(${drawn.toPixels([-nearby.left, -nearby.top])})`,
  );
  scaleRooms(scale);
  for (const [draw] of LAYERS) draw(state, drawn);
}

const covers = (outer, { left, top, right, bottom }) =>
  outer.left <= left && outer.top <= top && outer.right >= right && outer.bottom >= bottom;
