// Says what is going on, and what to do, whenever the map or the trip is not simply there.

import { byId, html } from "../dom.js";
import { metres, moment, sentence } from "../format.js";
import { LONGEST_WAIT, OBJECTIVES } from "../objectives.js";
import { nameOf } from "../places.js";
import { state, update, watch } from "../state.js";
import { now } from "../time-range.js";

export function showNotices() {
  const mapKeys = ["venues", "venueId", "venue", "floor", "heat", "errors", "connected"];
  keepShowing(byId("notice"), mapKeys, () => missingPlan(state) ?? doubtfulCrowds(state));
  keepShowing(byId("trip-notice"), ["venue", "from", "to", "routes", "objective", "errors"], trip);
}

export function notice({ title, text, code, action, kind = "" }) {
  return html(
    "div",
    { class: `notice ${kind}` },
    title && html("strong", {}, title),
    text && html("p", {}, text),
    code && html("pre", {}, code),
    action && html("button", { onclick: () => update(action.changes) }, action.label),
  );
}

export const failure = (title, { message, isPassing }) => ({
  kind: "warning",
  title,
  text: `${sentence(message)}${isPassing ? " Trying again…" : ""}`,
});

function keepShowing(element, keys, describe) {
  let shown;
  watch(keys, () => {
    const content = describe(state);
    if (JSON.stringify(content) === shown) return;
    shown = JSON.stringify(content);
    element.replaceChildren(...(content ? [notice(content)] : []));
    if (content?.lasting) element.firstChild.prepend(dismissal(element.firstChild));
  });
}

/** A notice that may stand for hours must not hide a part of the plan for as long. */
const dismissal = (shown) =>
  html("button", { class: "plain", "aria-label": "Dismiss", onclick: () => shown.remove() }, "×");

function missingPlan({ venues, venueId, venue, floor, errors }) {
  if (floor) return null;
  const error = errors.venues ?? errors.venue ?? errors.plan;
  if (error?.code === "UNAUTHENTICATED") {
    const text = "Press the key at the top of the page to enter one.";
    return { kind: "alone warning", title: "This server needs a token", text };
  }
  if (error) return { ...failure("The floor plan cannot be loaded", error), kind: "alone warning" };
  if (venues?.length === 0) {
    return {
      kind: "alone",
      title: "There is no venue yet",
      text: "Load a floor plan or start the demo, and it will appear here.",
      code: "crowdpath load venue PATH\ncrowdpath demo",
    };
  }
  if (venues && !venue && !venues.some(({ id }) => id === venueId)) {
    const text = "It may have been removed. Choose another from the list of venues.";
    return { kind: "alone", title: `There is no venue “${venueId}”`, text };
  }
  return { kind: "alone", text: "Loading the floor plan…" };
}

function doubtfulCrowds({ venue, heat, live, at, errors, connected }) {
  if (!connected) {
    const text = "The crowds shown are the last received. Check your network; reconnecting…";
    return { kind: "warning", title: "Connection lost", text };
  }
  const error = errors.plan ?? errors.heat ?? errors.live;
  if (error) return failure("The map cannot be updated", error);
  if (!heat) return { text: "Loading the crowds…" };
  if (!live?.dataTime && !heat.dataTime) {
    const text = "Routes assume empty rooms. Load counts with “crowdpath load flows”.";
    return { title: "No counts yet", text, lasting: true };
  }
  if (!heat.dataTime) {
    return { title: "No counts this early", text: "Move the slider to a later time." };
  }
  const known = [...heat.figures.values()].filter(({ basis }) => basis !== "UNKNOWN");
  const stale = known.filter((figures) => figures.stale).length;
  if (!stale) return null;
  if (stale < known.length || heat.dataTime === at) {
    const title = `Stale data in ${stale} of ${known.length} spaces`;
    const text = "They are drawn faded. Check their counters, which are silent.";
    return { kind: "warning", title, text, lasting: true };
  }
  return {
    kind: "warning",
    title: "Stale data",
    text: `No counter has reported since ${moment(heat.dataTime, venue)}.`,
    lasting: true,
    action: { label: "Show that time", changes: { at: heat.dataTime } },
  };
}

const REMEDIES = {
  ORIGIN_OUTSIDE_VENUE: "Drag pin A into a room.",
  DESTINATION_OUTSIDE_VENUE: "Drag pin B into a room.",
  NO_STEP_FREE_ROUTE: "Choose another place, or switch off step-free.",
  CLOSED: "Try another time on the slider.",
};

function trip({ venue, from, to, routes, objective, errors }) {
  if (!venue) return null;
  if (!from || !to) {
    const title = from ? "Choose a destination" : to ? "Choose a start" : "Plan a trip";
    const button = from ? "End here" : "Start here";
    return { title, text: `Search above, or pick a place on the map and press “${button}”.` };
  }
  if (errors.routes) return failure("The trip cannot be planned", errors.routes);
  const result = routes?.[OBJECTIVES[objective].alias];
  if (!result) return { text: "Finding routes…" };
  if (result.closed) return closedWay(result.closed);
  if (result.__typename === "NoRoute") {
    const text = `${sentence(result.message)} ${REMEDIES[result.reason] ?? "Choose another place."}`;
    return { kind: "warning", title: "No route", text };
  }
  if (result.warnings.length) {
    return {
      kind: "warning",
      text: result.warnings.map(({ message }) => sentence(message)).join(" "),
    };
  }
  if (result.stale) return { kind: "warning", text: "This route rests on stale counts." };
  if (result.pastHorizon) return { text: "This walk is beyond the forecast; crowds are held." };
  const moves = Object.entries({ A: result.originSnap, B: result.destinationSnap })
    .filter(([, snap]) => snap?.distance >= 0.5)
    .map(([pin, { distance }]) => `Pin ${pin} is ${metres(distance)} from the nearest floor.`);
  return moves.length ? { text: moves.join(" ") } : null;
}

function closedWay({ door, partition, reason, until }) {
  const opens = until && Date.parse(until);
  const when = opens ? ` until ${moment(opens, state.venue)}` : "";
  const text = sentence(
    `${nameOf(partition ?? door)} is closed${when}${reason ? `: ${reason}` : ""}`,
  );
  const isSoon = opens - (state.at ?? now(state)) <= LONGEST_WAIT * 1000;
  const action =
    isSoon && state.maxWait < LONGEST_WAIT
      ? { label: "Wait for it", changes: { maxWait: LONGEST_WAIT } }
      : { label: "Leave then", changes: { at: opens } };
  return { kind: "warning", title: "No route", text, action: opens && action };
}
