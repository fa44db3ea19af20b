// Loads what changes with the crowds: the heat map, the routes, and a place's history.

import { MINUTE } from "../format.js";
import { placeInput } from "../places.js";
import { state, update, watch } from "../state.js";
import { now, timeRange } from "../time-range.js";
import { feed, liveFeed } from "./feed.js";
import {
  flowsQuery,
  heatQuery,
  liveHeatSubscription,
  routesQuery,
  seriesQuery,
} from "./queries.js";

/** Spares the server the times that the slider only passes over. */
const SLIDER_DELAY = 60;

const REPLAYED = 30 * MINUTE;

const hasNews = (asked) => state.live !== asked.live || Date.now() - asked.time > MINUTE;

/** New reports change the present and the forecast, but not the past. */
const isOutdated = (asked) => hasNews(asked) && !(state.at && state.at < asked.live?.dataTime);

export function feedCrowds() {
  watch(["venue", "level"], ({ venue, level }, signal) => {
    if (!venue) return;
    liveFeed("live", signal, {
      operation: liveHeatSubscription(venue.id, level),
      use: ({ heatMap }) => update({ live: heatOf(heatMap, level) }),
    });
  });

  watch(["live", "at"], ({ live, at }) => at === null && update({ heat: live }));

  watch(["venue", "level", "at"], ({ venue, level, at }, signal) => {
    if (!venue || at === null) return;
    feed("heat", signal, {
      ask: () => heatQuery(venue.id, level, at),
      use: ({ heatMap }) => update({ heat: heatOf(heatMap, level) }),
      isOutdated,
      delay: SLIDER_DELAY,
    });
  });

  watch(["venue", "from", "to"], () => update({ routes: null }));
  watch(["errors"], ({ errors }) => errors.routes?.isPassing === false && update({ routes: null }));

  const asked = ["venue", "from", "to", "at", "stepFree", "maxDetour", "maxWait"];
  watch(asked, ({ venue, from, to }, signal) => {
    if (!venue || !from || !to) return;
    feed("routes", signal, {
      ask: () => routesQuery(venue.id, state),
      use: (routes) => update({ routes }),
      isOutdated,
      delay: SLIDER_DELAY,
    });
  });

  watch(["venue", "inspected", "span", "centre"], ({ venue, inspected }, signal) => {
    update({ history: null });
    const { partition, door } = placeInput(inspected) ?? {};
    if (!venue || !(partition || door)) return;
    feed("history", signal, {
      ask() {
        const range = timeRange(state);
        if (door) return flowsQuery(venue.id, door, range, state.live?.dataTime);
        return seriesQuery(venue.id, partition, range, replayedFrom(range));
      },
      use: (history) => update({ history }),
      isOutdated: hasNews,
    });
  });
}

/** A short range is replayed whole, and a longer one only from a little before now. */
function replayedFrom([from, until]) {
  if (until - from <= 2 * REPLAYED) return from;
  return Math.min(Math.max(from, now(state) - REPLAYED), until);
}

function heatOf(heatMap, level) {
  const { partitionIds, counts, densities, loads, bases, stale, closed } = heatMap;
  const figuresAt = (index) => ({
    count: counts[index],
    density: densities[index],
    load: loads[index],
    basis: bases[index],
    stale: stale[index],
    closed: closed[index],
  });
  return {
    level,
    time: Date.parse(heatMap.time),
    receivedAt: Date.now(),
    dataTime: heatMap.dataTime && Date.parse(heatMap.dataTime),
    pastHorizon: heatMap.pastHorizon,
    planVersion: heatMap.planVersion,
    figures: new Map(partitionIds.map((id, index) => [id, figuresAt(index)])),
  };
}
