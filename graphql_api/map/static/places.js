// A place is a string, so that it compares and fits in an address:
// "partition:gate-b4", "door:d1" or "point:x,y,level".

export const placeOf = (kind, id) => `${kind}:${id}`;

export const pointPlace = ([x, y], level) => placeOf("point", [x, y, level]);

/** The API's `PlaceInput`, or null if the text is no place. */
export function placeInput(place) {
  const [, kind, rest] = /^(partition|door|point):(.+)$/s.exec(place) ?? [];
  if (kind !== "point") return kind ? { [kind]: rest } : null;
  const [x, y, level] = rest.split(",").map(Number);
  return [x, y, level].every(Number.isFinite) ? { point: { x, y, level } } : null;
}

/** What to call a partition or door from the API. */
export const nameOf = ({ id, name }) => name ?? id;
