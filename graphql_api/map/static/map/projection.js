// From a venue's coordinates to the drawing's: metres from a nearby origin, with y pointing down.

const METRES_A_DEGREE = 111_320;

export function projectionAround([originX, originY], coordinates) {
  const inDegrees = coordinates === "WGS84";
  const perY = inDegrees ? METRES_A_DEGREE : 1;
  const perX = inDegrees ? perY * Math.cos((originY * Math.PI) / 180) : 1;
  const wrapped = (x) => (inDegrees ? x - 360 * Math.round(x / 360) : x);
  const toCentimetres = (value) => Number(value.toFixed(inDegrees ? 7 : 2));
  return {
    project: ([x, y]) => [wrapped(x - originX) * perX, (originY - y) * perY],
    unproject: ([x, y]) => [wrapped(originX + x / perX), originY - y / perY].map(toCentimetres),
  };
}
