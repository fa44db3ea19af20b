// Which part of the floor is on screen. Positions on the floor are metres; on the screen, pixels.

import { boxAround } from "./geometry.js";

const CLOSEST = 120; // pixels a metre
const SMALLEST_FLOOR = 120; // pixels across

export class Camera {
  centre = [0, 0];
  scale = 1;
  #element;
  #onMove;
  #floor = boxAround([0, 0], 1, 1);
  #frame = null;

  /** `onMove` is called at most once a frame. */
  constructor(element, onMove) {
    this.#element = element;
    this.#onMove = onMove;
    this.measure();
  }

  measure() {
    const { width, height } = this.#element.getBoundingClientRect();
    this.size = [Math.max(width, 1), Math.max(height, 1)];
  }

  /** The centre never leaves these bounds, so the floor cannot be lost. */
  keepWithin(bounds) {
    this.#floor = bounds;
  }

  moveTo([x, y], scale = this.scale) {
    const { left, top, right, bottom } = this.#floor;
    this.scale = this.#allowed(scale);
    this.centre = [clamp(x, left, right), clamp(y, top, bottom)];
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      this.#onMove();
    });
  }

  pan(dx, dy) {
    this.moveTo([this.centre[0] - dx / this.scale, this.centre[1] - dy / this.scale]);
  }

  /** What is under the pixel stays under it. */
  zoom(factor, pixel = this.size.map((length) => length / 2)) {
    const scale = this.#allowed(this.scale * factor);
    const centre = this.toFloor(pixel).map(
      (fixed, axis) => fixed + ((this.centre[axis] - fixed) * this.scale) / scale,
    );
    this.moveTo(centre, scale);
  }

  /** With a margin, and leaving out so many pixels of the width and of the height. */
  scaleToFit({ left, top, right, bottom }, reserved = [0, 0]) {
    const margin = Math.min(...this.size) * 0.12;
    const [width, height] = this.size.map((length, axis) => length - reserved[axis] - margin);
    return Math.min(width / (right - left), height / (bottom - top));
  }

  /** Beside or below what covers the top right corner, whichever shows the bounds larger. */
  fit(bounds, [cornerWidth, cornerHeight]) {
    const { left, top, right, bottom } = bounds;
    const [beside, below] = [
      [cornerWidth, 0],
      [0, cornerHeight],
    ];
    const [x, y] =
      this.scaleToFit(bounds, beside) > this.scaleToFit(bounds, below) ? beside : below;
    const scale = this.scaleToFit(bounds, [x, y]);
    this.moveTo([(left + right + x / scale) / 2, (top + bottom - y / scale) / 2], scale);
  }

  toFloor(pixel) {
    return pixel.map((at, axis) => this.centre[axis] + (at - this.size[axis] / 2) / this.scale);
  }

  pixelOf({ clientX, clientY }) {
    const { left, top } = this.#element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** The floor in view, grown by a factor. */
  visible(factor = 1) {
    return boxAround(this.centre, ...this.size.map((length) => (length * factor) / this.scale));
  }

  #allowed(scale) {
    const { left, top, right, bottom } = this.#floor;
    return clamp(scale, SMALLEST_FLOOR / Math.max(right - left, bottom - top), CLOSEST);
  }
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
