// The stretch of time that the slider and the charts cover.

import { MINUTE } from "./format.js";

/** Minutes each side of the middle, and their names. */
export const SPANS = new Map([
  [30, "±30 min"],
  [120, "±2 h"],
  [1440, "±1 day"],
]);

/** By the server's clock, since a phone's may be wrong. */
export const now = ({ live }) => Date.now() + (live ? live.time - live.receivedAt : 0);

export function timeRange(state) {
  const middle = Math.floor((state.centre ?? now(state)) / MINUTE) * MINUTE;
  return [middle - state.span * MINUTE, middle + state.span * MINUTE];
}
