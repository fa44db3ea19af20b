// The rooms, drawn in metres once a level, and coloured by their crowds.

import { shadeOf } from "./crowding.js";
import { byId, svg } from "./dom.js";
import { pathThrough } from "./geometry.js";
import { watch } from "./state.js";

const outlineOf = ({ polygon }) => polygon.map((ring) => `${pathThrough(ring)}Z`).join("");

export function showRooms() {
  const highlight = svg("path", { class: "inspected" });
  let paths = new Map();

  watch(["floor"], ({ floor }) => {
    const layer = document.createDocumentFragment();
    paths = new Map();
    for (const room of floor?.rooms ?? []) {
      const d = outlineOf(room);
      const path = svg("path", { class: "room", d, "data-id": room.id });
      path.append(svg("title", {}, room.name ?? room.id));
      paths.set(room.id, path);
      layer.append(path);
      if (room.isQueue) layer.append(svg("path", { class: "queue", d }));
    }
    byId("rooms").replaceChildren(layer, highlight);
  });

  watch(["floor", "heat", "measure", "connected"], ({ floor, heat, measure, connected }) => {
    const isLoaded = heat && heat.level === floor?.ordinal;
    for (const [id, path] of paths) {
      const figures = heat?.figures.get(id);
      const shade = isLoaded ? shadeOf(figures, measure) : "loading";
      const isStale = figures && shade !== "unknown" && (figures.stale || !connected);
      const look = figures?.closed ? "closed" : `${shade}${isStale ? " stale" : ""}`;
      path.setAttribute("class", `room ${look}`);
    }
  });

  watch(["floor", "inspected"], ({ floor, inspected }) => {
    const room = floor?.rooms.find(({ place }) => place === inspected);
    highlight.setAttribute("d", room ? outlineOf(room) : "");
  });
}

export function scaleRooms(scale) {
  byId("rooms").setAttribute("transform", `scale(${scale})`);
  for (const id of ["hatch", "dots"]) {
    byId(id).setAttribute("patternTransform", `scale(${1 / scale})`);
  }
}
