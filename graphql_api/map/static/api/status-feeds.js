// Loads what an operator watches, on all levels and always as of now: waits, alerts and counters.

import { update, watch } from "../state.js";
import { feed, liveFeed } from "./feed.js";
import { alertsSubscription, countersQuery, waitsSubscription } from "./queries.js";

const COUNTERS_LIFETIME = 10_000;

export function feedStatus() {
  watch(["venue"], ({ venue }, signal) => {
    update({ waits: null, alerts: null, counters: null });
    if (!venue) return;
    liveFeed("waits", signal, {
      operation: waitsSubscription(venue.id, venue.language),
      use: update,
    });
    liveFeed("alerts", signal, {
      operation: alertsSubscription(venue.id, venue.language),
      use: update,
    });
    feed("counters", signal, {
      ask: () => countersQuery(venue.id, venue.language),
      use: update,
      isOutdated: ({ time }) => Date.now() - time > COUNTERS_LIFETIME,
    });
  });
}
