// Moves the camera by mouse, touch and keyboard.

import { distance } from "./geometry.js";

export const ZOOM_STEP = 1.5;

const TAP_SLOP = 5; // pixels that a finger may slip
const KEY_STEP = 40;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOMS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };

/** `onMove()` follows each move by the user. `onPick(position)` is a click, a tap or Enter. */
export function listenForGestures(element, camera, handlers) {
  listenToPointers(element, camera, handlers);
  listenToKeys(element, camera, handlers);
  const onWheel = (event) => {
    event.preventDefault();
    // A pinch on a trackpad comes as small steps with the control key; some mice count in lines.
    const pixels = event.deltaY * (event.ctrlKey ? 5 : 1) * (event.deltaMode ? 30 : 1);
    camera.zoom(Math.exp(-pixels / 400), camera.pixelOf(event));
    handlers.onMove();
  };
  element.addEventListener("wheel", onWheel, { passive: false });
}

function listenToPointers(element, camera, { onMove, onPick }) {
  const pointers = new Map();
  let isTap = false;

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || event.target.closest("[role=button], .pin")) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, camera.pixelOf(event));
    isTap = pointers.size === 1;
  });

  element.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = camera.pixelOf(event);
    if (isTap && distance(before, now) < TAP_SLOP) return;
    isTap = false;
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((pixel) => pixel !== now);
    camera.pan((now[0] - before[0]) / pointers.size, (now[1] - before[1]) / pointers.size);
    if (other) {
      const middle = now.map((at, axis) => (at + other[axis]) / 2);
      camera.zoom((distance(now, other) || 1) / (distance(before, other) || 1), middle);
    }
    onMove();
  });

  element.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && isTap) onPick(camera.toFloor(camera.pixelOf(event)));
  });
  element.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
}

function listenToKeys(element, camera, { onMove, onPick }) {
  element.addEventListener("keydown", (event) => {
    const { key, target, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (target !== element || ctrlKey || metaKey || altKey) return;
    if (key === "Enter") onPick(camera.centre);
    else if (key in ARROWS)
      camera.pan(...ARROWS[key].map((way) => way * (shiftKey ? 5 : KEY_STEP)));
    else if (key in ZOOMS) camera.zoom(ZOOMS[key]);
    else return;
    event.preventDefault();
    if (key !== "Enter") onMove();
  });
}
