// The page's one piece of state. Modules never call each other to redraw: they watch it.

/** What the user has chosen, all of which the address holds. */
export const CHOICES = {
  venueId: null,
  level: null,
  from: null, // see places.js
  to: null,
  objective: "FASTEST",
  stepFree: false,
  maxDetour: null,
  maxWait: 0, // seconds at any one closed door
  language: null, // of names and directions
  at: null, // milliseconds since the epoch, or null for now
  span: 30, // minutes shown before and after the present
  measure: "load",
  inspected: null,
  showsStatus: false,
  view: null, // [x, y, metres across], or null to frame what matters
};

export const state = {
  ...CHOICES,
  centre: null, // the middle of the timeline, while `at` is far from now
  step: null, // the index of the chosen route's step that is marked
  // What the server has said, or null until it has.
  venues: null,
  venue: null,
  floor: null,
  live: null, // the present crowds
  heat: null, // the crowds at the time shown
  fromFacts: null,
  toFacts: null,
  inspectedFacts: null,
  routes: null,
  history: null,
  waits: null,
  alerts: null,
  counters: null, // those that are not healthy
  errors: {}, // by the name of their feed
  connected: true,
};

const watchers = [];

export function update(changes) {
  const changed = Object.keys(changes).filter((key) => state[key] !== changes[key]);
  Object.assign(state, changes);
  for (const watcher of watchers) {
    if (changed.some((key) => watcher.keys.includes(key))) schedule(watcher);
  }
}

/**
 * Call `react(state, signal)` now and whenever one of the keys changes.
 * The signal aborts at the next call, so an answer to an old question never lands.
 */
export function watch(keys, react) {
  const watcher = { keys, react, due: false, run: null };
  watchers.push(watcher);
  schedule(watcher);
}

function schedule(watcher) {
  if (watcher.due) return;
  watcher.due = true;
  watcher.run?.abort();
  queueMicrotask(() => {
    watcher.due = false;
    watcher.run = new AbortController();
    watcher.react(state, watcher.run.signal);
  });
}
