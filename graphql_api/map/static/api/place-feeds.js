// Looks up the name and position of the trip's ends, and of the place inspected.

import { levelName } from "../format.js";
import { placeInput } from "../places.js";
import { update, watch } from "../state.js";
import { feed } from "./feed.js";
import { doorQuery, partitionQuery } from "./queries.js";

const FACTS = { from: "fromFacts", to: "toFacts", inspected: "inspectedFacts" };

export function feedPlaces() {
  for (const [key, facts] of Object.entries(FACTS)) {
    watch(["venue", key], ({ venue, [key]: place }, signal) => {
      const { point, partition, door } = (venue && placeInput(place)) ?? {};
      const name = point && `Point on ${levelName(venue, point.level)}`;
      update({ [facts]: point ? { name, position: point } : null });
      if (!partition && !door) return;
      feed(key, signal, {
        ask: () => (door ? doorQuery(venue.id, door) : partitionQuery(venue.id, partition)),
        use: (data) => update({ [facts]: data.venue?.place ?? { id: door ?? partition } }),
      });
    });
  }
}
