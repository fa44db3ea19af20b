// The rooms, drawn in metres once a level, and coloured by their crowds.

import { byId, svg } from "../../dom.js";
import { nameOf } from "../../places.js";
import { state, watch } from "../../state.js";
import { lookOf } from "../crowding.js";
import { pathThrough } from "../geometry.js";

const outlineOf = ({ polygon }) => polygon.map((ring) => `${pathThrough(ring)}Z`).join("");

export function showRooms() {
  const highlight = svg("path", { class: "inspected" });
  let paths = new Map();

  watch(["floor"], ({ floor }) => {
    const layer = document.createDocumentFragment();
    paths = new Map();
    for (const room of floor?.rooms ?? []) {
      const d = outlineOf(room);
      const path = svg("path", {
        class: "room",
        d,
        "data-id": room.id,
        "data-category": room.category,
      });
      path.append(svg("title", {}, nameOf(room)));
      paths.set(room.id, path);
      layer.append(path);
      if (room.isQueue) layer.append(svg("path", { class: "queue", d }));
    }
    byId("rooms").replaceChildren(layer, highlight);
  });

  watch(["floor", "heat", "measure", "connected"], () => {
    for (const [id, path] of paths) path.setAttribute("class", `room ${lookOf(id, state)}`);
  });

  watch(["floor", "inspected"], ({ floor, inspected }) => {
    const room = floor?.rooms.find(({ place }) => place === inspected);
    highlight.setAttribute("d", room ? outlineOf(room) : "");
  });
}

export function scaleRooms(scale) {
  byId("rooms").setAttribute("transform", `scale(${scale})`);
  for (const pattern of byId("map").querySelectorAll("pattern")) {
    pattern.setAttribute("patternTransform", `scale(${1 / scale})`);
  }
}
