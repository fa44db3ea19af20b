// Loads the list of venues, the chosen one, and the plan of its chosen level.

import { floorOf } from "../map/floor.js";
import { CHOICES, state, update, watch } from "../state.js";
import { feed } from "./feed.js";
import { planQuery, venueQuery, venuesQuery } from "./queries.js";

const LIST_LIFETIME = 30_000;

/** The trip on which the demo's three routes differ most plainly. */
const DEMO_TRIP = { from: "partition:entrance-hall", to: "partition:gate-b4", level: 1 };

const isDemo = ({ id, name }) => /^demo(-\d+)?$/.test(id) && name === "Demo Airport";

/** A link may give a trip and no level. Then the level of its start is shown, once known. */
let opensAtStart = false;

export function chooseVenue(venueId) {
  update({
    ...CHOICES,
    language: state.language,
    venueId,
    venue: null,
    floor: null,
    live: null,
    heat: null,
  });
}

export function feedVenues() {
  watch([], (_, signal) => {
    feed("venues", signal, {
      ask: venuesQuery,
      use: useVenues,
      isOutdated: ({ time }) => !state.venue || Date.now() - time > LIST_LIFETIME,
    });
  });

  watch(["venueId", "language"], ({ venueId, language }, signal) => {
    if (venueId === null) return;
    feed("venue", signal, {
      ask: () => venueQuery(venueId, language),
      use: ({ venue }) => useVenue(venue && { ...venue, language }),
      // A plan that is replaced or removed shows in the subscription, as a new version or an error.
      isOutdated: () =>
        !state.live || state.errors.live || state.live.planVersion !== state.venue?.planVersion,
    });
  });

  watch(["fromFacts"], ({ fromFacts }) => {
    if (!opensAtStart || !fromFacts) return;
    opensAtStart = false;
    if (fromFacts.position) update({ level: nearestLevel(state.venue, fromFacts.position.level) });
  });

  watch(["venue", "level"], ({ venue, level }, signal) => {
    if (!venue) return;
    feed("plan", signal, {
      ask: () => planQuery(venue.id, level, venue.language),
      use: (data) => update({ floor: data.venue?.level && floorOf(data.venue.level, venue) }),
    });
  });
}

function useVenues({ venues }) {
  update({ venues, venueId: state.venueId ?? (venues.find(isDemo) ?? venues[0])?.id ?? null });
}

/** A new language makes a new venue, so that all that has names is fetched again. */
function useVenue(venue) {
  if (!venue) return update({ venue: null, floor: null, live: null, heat: null });
  if (["planVersion", "language"].every((key) => venue[key] === state.venue?.[key])) return;
  if (isDemo(venue) && state.level === null && !state.from && !state.to) update(DEMO_TRIP);
  opensAtStart = state.level === null && state.from !== null;
  update({ venue, level: nearestLevel(venue, state.level ?? 0) });
}

function nearestLevel({ levels }, wanted) {
  const away = ({ ordinal }) => Math.abs(ordinal - wanted);
  return levels.toSorted((a, b) => away(a) - away(b))[0].ordinal;
}
