// Keeps the user's choices in the address, so that a view can be shared.

import { MEASURES } from "./map/crowding.js";
import { LONGEST_WAIT, OBJECTIVES } from "./objectives.js";
import { placeInput } from "./places.js";
import { CHOICES, state, update, watch } from "./state.js";
import { SPANS } from "./time-range.js";

const number = (text) => (text.trim() && Number.isFinite(Number(text)) ? Number(text) : null);
const keyOf = (table) => (text) => (Object.hasOwn(table, text) ? text : null);
const place = (text) => (placeInput(text) ? text : null);

/** Each choice's name in the address, how to read it (null if it is nonsense) and write it. */
const PARAMETERS = {
  venueId: ["venue", (text) => text || null],
  level: ["level", number],
  from: ["from", place],
  to: ["to", place],
  objective: ["objective", keyOf(OBJECTIVES)],
  stepFree: ["stepFree", (text) => text === "true"],
  maxDetour: ["maxDetour", (text) => (number(text) >= 1 ? number(text) : null)],
  maxWait: ["maxWait", (text) => (number(text) > 0 ? Math.min(number(text), LONGEST_WAIT) : null)],
  language: ["language", (text) => (/^[a-z]{2,3}(-\w{2,8})*$/i.test(text) ? text : null)],
  at: ["at", readTime, (time) => new Date(time).toISOString()],
  span: ["span", (text) => (SPANS.has(number(text)) ? number(text) : null)],
  measure: ["measure", keyOf(MEASURES)],
  inspected: ["inspect", (text) => (text.startsWith("point") ? null : place(text))],
  showsStatus: ["status", (text) => text === "true"],
  view: ["view", readView],
};

// Safari refuses more than a few address changes a second.
const WRITE_DELAY = 200;

export function syncAddress() {
  const parameters = new URLSearchParams(location.search);
  for (const [key, [name, read]] of Object.entries(PARAMETERS)) {
    if (parameters.has(name)) update({ [key]: read(parameters.get(name)) ?? CHOICES[key] });
  }
  watch(Object.keys(PARAMETERS), (_, signal) => {
    setTimeout(() => signal.aborted || write(), WRITE_DELAY);
  });
}

function write() {
  const pairs = Object.entries(PARAMETERS)
    .filter(([key]) => state[key] !== CHOICES[key])
    .map(([key, [name, , show = String]]) => `${name}=${encode(show(state[key]))}`);
  history.replaceState(null, "", pairs.length ? `?${pairs.join("&")}` : location.pathname);
}

/** Colons and commas are legal in a query, and easier to read as they are. */
const encode = (text) => encodeURIComponent(text).replace(/%3A|%2C/g, decodeURIComponent);

function readTime(text) {
  return /^\d{4}-/.test(text) ? Date.parse(text) || null : null;
}

function readView(text) {
  const view = text.split(",").map(number);
  return view.length === 3 && !view.includes(null) && view[2] > 0 ? view : null;
}
