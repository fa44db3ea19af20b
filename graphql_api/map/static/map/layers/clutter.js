// Which parts of the screen are taken, on a coarse grid. Positions are pixels.

import { distance } from "../geometry.js";

const CELL = 4;

export class Clutter {
  #cells = new Set();

  addBox(box) {
    for (const cell of cellsOf(box)) this.#cells.add(cell);
  }

  addLine(points) {
    points.slice(1).forEach((to, index) => {
      const from = points[index];
      const steps = Math.ceil(distance(from, to) / CELL);
      for (let step = 0; step < steps; step++) {
        const [x, y] = from.map((at, axis) => at + ((to[axis] - at) * step) / steps);
        this.#cells.add(cellAt(Math.floor(x / CELL), Math.floor(y / CELL)));
      }
    });
  }

  touches(box) {
    for (const cell of cellsOf(box)) if (this.#cells.has(cell)) return true;
    return false;
  }
}

const cellAt = (column, row) => column * 2 ** 24 + row;

function* cellsOf({ left, top, right, bottom }) {
  for (let column = Math.floor(left / CELL); column * CELL < right; column++) {
    for (let row = Math.floor(top / CELL); row * CELL < bottom; row++) yield cellAt(column, row);
  }
}
