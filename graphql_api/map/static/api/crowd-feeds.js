// Loads what changes with the crowds: the heat map, the routes, and a place's history.

import { MINUTE } from "../format.js";
import { placeInput } from "../places.js";
import { state, update, watch } from "../state.js";
import { timeRange } from "../time-range.js";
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

  watch(["venue", "from", "to", "at", "stepFree", "maxDetour"], ({ venue, from, to }, signal) => {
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
    if (!venue || !inspected) return;
    const { partition, door } = placeInput(inspected);
    const query = door ? flowsQuery : seriesQuery;
    feed("history", signal, {
      ask: () => query(venue.id, door ?? partition, timeRange(state), state.live?.dataTime),
      use: (history) => update({ history }),
      isOutdated: hasNews,
    });
  });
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
