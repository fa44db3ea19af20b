// Measures text without laying out the page, which would be too slow while zooming.

const context = document.createElement("canvas").getContext("2d");
const widthsWithin = new Map();

/** Pixels, in the font of the element. */
export function textWidth(text, element) {
  if (!widthsWithin.has(element)) widthsWithin.set(element, new Map());
  const widths = widthsWithin.get(element);
  if (!widths.has(text)) {
    const { fontWeight, fontSize, fontFamily } = getComputedStyle(element);
    context.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    widths.set(text, context.measureText(text).width);
  }
  return widths.get(text);
}
