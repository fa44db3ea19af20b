// A place is a string, so that it compares and fits in an address:
// "partition:gate-b4", "door:d1", "poi:atm-2" or "point:x,y,level".

import { capitalised } from "./format.js";

const LONGEST_READABLE_ID = 12;

export const placeOf = (kind, id) => `${kind}:${id}`;

export const pointPlace = ([x, y], level) => placeOf("point", [x, y, level]);

/** The API's `PlaceInput`, or null if the text is no place. */
export function placeInput(place) {
  const [, kind, rest] = /^(partition|door|poi|point):(.+)$/s.exec(place) ?? [];
  if (kind === "poi") return { pointOfInterest: rest };
  if (kind !== "point") return kind ? { [kind]: rest } : null;
  const [x, y, level] = rest.split(",").map(Number);
  return [x, y, level].every(Number.isFinite) ? { point: { x, y, level } } : null;
}

/** What to call a place from the API. Many have no name, and a UUID for an id. */
export function nameOf({ id, name, category, from, to }) {
  if (name) return name;
  if (from || to) return [from, to].map((side) => (side ? nameOf(side) : "Outside")).join(" – ");
  if (!category) return id;
  return capitalised(id.length > LONGEST_READABLE_ID ? category : `${category} ${id}`);
}
