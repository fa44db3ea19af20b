// Plane geometry on [x, y] pairs. A polygon is a list of rings.

export const distance = ([x1, y1], [x2, y2]) => Math.hypot(x2 - x1, y2 - y1);

export function boundsOf(points) {
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    bounds.left = Math.min(bounds.left, x);
    bounds.top = Math.min(bounds.top, y);
    bounds.right = Math.max(bounds.right, x);
    bounds.bottom = Math.max(bounds.bottom, y);
  }
  return bounds;
}

export const boxAround = ([x, y], width, height) => ({
  left: x - width / 2,
  top: y - height / 2,
  right: x + width / 2,
  bottom: y + height / 2,
});

export const overlap = (a, b) =>
  a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;

export function ringArea(ring) {
  const cross = ([x, y], index) => x * ring.at(index - 1)[1] - y * ring.at(index - 1)[0];
  return Math.abs(ring.reduce((sum, point, index) => sum + cross(point, index), 0)) / 2;
}

/** The stretches [from, to] of the line through the point that lie inside. Axis 0 is across. */
export function chords(polygon, point, axis = 0) {
  const [other, cuts] = [1 - axis, []];
  for (const ring of polygon) {
    ring.forEach((b, index) => {
      const a = ring.at(index - 1);
      if (a[other] > point[other] === b[other] > point[other]) return;
      const share = (point[other] - a[other]) / (b[other] - a[other]);
      cuts.push(a[axis] + share * (b[axis] - a[axis]));
    });
  }
  cuts.sort((a, b) => a - b);
  return cuts.flatMap((from, index) => (index % 2 ? [] : [[from, cuts[index + 1]]]));
}

export const chordThrough = (polygon, point, axis = 0) =>
  chords(polygon, point, axis).find(([from, to]) => from <= point[axis] && point[axis] <= to);

export const contains = (polygon, point) => chordThrough(polygon, point) !== undefined;

/** The line moved sideways, so that routes through the same doors run side by side. */
export function shifted(line, gap) {
  const points = line.filter((point, index) => !index || distance(point, line[index - 1]) > 0.5);
  if (points.length < 2) return points;
  const normals = points.slice(1).map((to, index) => {
    const [from, length] = [points[index], distance(points[index], to)];
    return [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
  });
  return points.map(([x, y], index) => {
    const [a, b] = [normals[index - 1] ?? normals[0], normals[index] ?? normals.at(-1)];
    // A mitre, cut short at a hairpin.
    const reach = gap / Math.max(1 + a[0] * b[0] + a[1] * b[1], 0.7);
    return [x + (a[0] + b[0]) * reach, y + (a[1] + b[1]) * reach];
  });
}

export const pathThrough = (points) =>
  points.map(([x, y], index) => `${index ? "L" : "M"}${x.toFixed(2)} ${y.toFixed(2)}`).join("");
