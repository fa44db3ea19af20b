// Looks up the name and position of the trip's ends, and of the place inspected.

import { levelName } from "../format.js";
import { placeInput } from "../places.js";
import { update, watch } from "../state.js";
import { feed } from "./feed.js";
import { placeQuery } from "./queries.js";

const FACTS = { from: "fromFacts", to: "toFacts", inspected: "inspectedFacts" };

export function feedPlaces() {
  for (const [key, facts] of Object.entries(FACTS)) {
    watch(["venue", key], ({ venue, [key]: place }, signal) => {
      const { point, ...named } = (venue && placeInput(place)) ?? {};
      const name = point && `Point on ${levelName(venue, point.level)}`;
      update({ [facts]: point ? { name, position: point } : null });
      for (const [kind, id] of Object.entries(named)) {
        feed(key, signal, {
          ask: () => placeQuery(venue.id, kind, id, venue.language),
          use: (data) => update({ [facts]: data.venue?.place ?? { id } }),
        });
      }
    });
  }
}
