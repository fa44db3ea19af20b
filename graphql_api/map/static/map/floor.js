// A level's GeoJSON plan as shapes in metres, and what lies at a position.

import { placeOf } from "../places.js";
import { boundsOf, contains, distance, ringArea } from "./geometry.js";
import { projectionAround } from "./projection.js";

export function floorOf({ ordinal, plan }, { coordinates }) {
  const [partitions, doors, pois] = ["partition", "door", "poi"].map((kind) =>
    plan.features.filter(({ properties }) => properties.feature === kind),
  );
  const origin = plan.features[0].geometry.coordinates.flat(2);
  const projection = projectionAround(origin, coordinates);
  // The largest first, so that a room within another is drawn over it.
  const rooms = partitions.map((each) => roomOf(each, projection)).sort((a, b) => b.area - a.area);
  const roomsById = new Map(rooms.map((room) => [room.id, room]));
  return {
    ...projection,
    ordinal,
    rooms,
    doors: doors.map((each) => doorOf(each, projection, roomsById)),
    pois: pois.map((each) => poiOf(each, projection)),
    bounds: boundsOf(rooms.flatMap(({ polygon }) => polygon[0])),
  };
}

/** The nearest door within reach, or else the smallest room there, or else null. */
export function placeAt({ rooms, doors }, position, reach) {
  const away = (door) => distance(door.position, position);
  const [door] = doors.filter((each) => away(each) < reach).sort((a, b) => away(a) - away(b));
  return (door ?? rooms.findLast(({ polygon }) => contains(polygon, position)))?.place ?? null;
}

function roomOf({ id, geometry, properties }, { project }) {
  const polygon = geometry.coordinates.map((ring) => ring.map(project));
  return {
    id,
    place: placeOf("partition", id),
    name: properties.name,
    category: properties.category,
    isQueue: properties.crowd === "queue",
    polygon,
    bounds: boundsOf(polygon[0]),
    area: ringArea(polygon[0]),
  };
}

function doorOf({ id, geometry, properties }, { project }, rooms) {
  const position = project(geometry.coordinates);
  const sides = [rooms.get(properties.from), rooms.get(properties.to)];
  const heading = properties.oneway ? headingAcross(position, ...sides) : null;
  return { place: placeOf("door", id), position, heading };
}

function poiOf({ geometry, properties: { id, name, category } }, { project }) {
  return { id, name, category, place: placeOf("poi", id), position: project(geometry.coordinates) };
}

/** A door is only a point. Its direction is found by looking around it for the two rooms. */
function headingAcross([x, y], from, to) {
  const holds = (room, point) => Number(room !== undefined && contains(room.polygon, point));
  for (const radius of [0.6, 3, 15]) {
    let [dx, dy] = [0, 0];
    for (let angle = Math.PI / 24; angle < 2 * Math.PI; angle += Math.PI / 12) {
      const probe = [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
      const vote = holds(to, probe) - holds(from, probe);
      [dx, dy] = [dx + vote * Math.cos(angle), dy + vote * Math.sin(angle)];
    }
    if (Math.hypot(dx, dy) > 0.5) return Math.atan2(dy, dx);
  }
  return null;
}
