// Every operation that the page sends. Each function gives `{ query, variables }`.

import { MINUTE } from "../format.js";
import { OBJECTIVES } from "../objectives.js";
import { placeInput } from "../places.js";

const LONGEST_FORECAST = 24 * 60 * MINUTE;

const iso = (time) => (time === null ? null : new Date(time).toISOString());

/** Metres by which a pin that was dropped beside a room is moved into it. */
const SNAP = 5;

const NAME = "id name(language: $language)";
const PARTITION = `${NAME} category position: anchor { x y level }`;
const POI = `${NAME} category position { x y level }`;
const DOOR = `${NAME} position { x y level }
      from { ${NAME} category } to { ${NAME} category }`;

export const venuesQuery = () => ({ query: "query Venues { venues { id name } }", variables: {} });

export const venueQuery = (venue, language) => ({
  query: `query Venue($venue: ID!, $language: String) {
  venue(id: $venue) {
    ${NAME} timezone coordinates planVersion languages
    levels { ordinal name(language: $language) }
  }
}`,
  variables: { venue, language },
});

export const planQuery = (venue, level, language) => ({
  query: `query Plan($venue: ID!, $level: Float!, $language: String) {
  venue(id: $venue) {
    level(ordinal: $level) {
      ordinal plan(links: true, pointsOfInterest: true, language: $language)
    }
  }
}`,
  variables: { venue, level, language },
});

const HEAT = `time dataTime pastHorizon planVersion
    partitionIds counts densities loads bases stale closed`;

export const liveHeatSubscription = (venue, level) => ({
  query: `subscription LiveCrowds($venue: ID!, $level: Float!) {
  heatMap: populationUpdates(venue: $venue, level: $level, links: true) {
    ${HEAT}
  }
}`,
  variables: { venue, level },
});

export const heatQuery = (venue, level, at) => ({
  query: `query Crowds($venue: ID!, $level: Float!, $at: DateTime!) {
  heatMap(venue: $venue, level: $level, links: true, at: $at) {
    ${HEAT}
  }
}`,
  variables: { venue, level, at: iso(at) },
});

const routeField = ([objective, { alias }]) => `  ${alias}: route(
    objective: ${objective}, venue: $venue, from: $from, to: $to,
    departAt: $departAt, walker: $walker, maxDetour: $maxDetour, maxWait: $maxWait, snap: ${SNAP}
  ) { ...Result }`;

export const routesQuery = (venue, { from, to, at, stepFree, maxDetour, maxWait, language }) => ({
  query: `query Routes(
  $venue: ID!, $from: PlaceInput!, $to: PlaceInput!,
  $departAt: DateTime, $walker: WalkerInput, $maxDetour: Float, $maxWait: Float!,
  $language: String
) {
${Object.entries(OBJECTIVES).map(routeField).join("\n")}
}

fragment Result on RouteResult {
  __typename
  ... on Route {
    duration distance contact arriveAt stale pastHorizon geometry
    steps(language: $language) { manoeuvre turn text duration position { x y level } geometry }
    originSnap { ...Moved }
    destinationSnap { ...Moved }
    warnings { message }
  }
  ... on NoRoute {
    reason message
    closed {
      reason until
      partition { ${NAME} category }
      door { ${DOOR} }
    }
  }
}

fragment Moved on Snap { distance asked { x y level } point { x y } }`,
  variables: {
    venue,
    from: placeInput(from),
    to: placeInput(to),
    departAt: iso(at),
    walker: { stepFree },
    maxDetour,
    maxWait,
    language,
  },
});

export const searchQuery = (venue, text, language) => ({
  query: `query Search($venue: ID!, $text: String!, $language: String) {
  venue(id: $venue) {
    search(text: $text, first: 8) {
      __typename
      ... on Partition { ${PARTITION} ref }
      ... on PointOfInterest { ${POI} ref }
      ... on Door { ${DOOR} ref }
    }
  }
}`,
  variables: { venue, text, language },
});

const FACTS = {
  partition: `${PARTITION}\n      crowd area openingHours`,
  door: `${DOOR}\n      oneway openingHours`,
  pointOfInterest: POI,
};

/** `kind` is a key of `FACTS`. */
export const placeQuery = (venue, kind, id, language) => ({
  query: `query Place($venue: ID!, $id: ID!, $language: String) {
  venue(id: $venue) {
    place: ${kind}(id: $id) {
      ${FACTS[kind]}
      ref staffOnly properties { name value }
    }
  }
}`,
  variables: { venue, id, language },
});

const EVENTS = `events(venue: $venue, from: $from, until: $until) {
    nodes { time kind people partition { id } }
  }`;

/** The series is replayed from the reports, so what is older than `recent` comes from samples. */
export const seriesQuery = (venue, partition, [from, until], recent) => ({
  query: `query History(
  $venue: ID!, $partition: ID!, $from: DateTime!, $recent: DateTime!, $until: DateTime!,
  $step: Float!, $hasOlder: Boolean!
) {
  populationHistory(
    venue: $venue, partition: $partition, from: $from, until: $recent, by: QUARTER_HOUR
  ) @include(if: $hasOlder) { from until mean }
  populationSeries(
    venue: $venue, partition: $partition, from: $recent, until: $until, step: $step
  ) { time count countInterval { low high } known forecast pastHorizon }
  ${EVENTS}
}`,
  variables: {
    venue,
    partition,
    from: iso(from),
    recent: iso(recent),
    until: iso(until),
    step: (until - from) / 120e3,
    hasOlder: recent > from,
  },
});

/** A forecast starts at the data time, so one that ran on to today could be too long to ask for. */
export const flowsQuery = (venue, door, [from, until], dataTime) => ({
  query: `query History(
  $venue: ID!, $door: ID!, $from: DateTime!, $until: DateTime!, $forecastUntil: DateTime
) {
  flowHistory(venue: $venue, door: $door, from: $from, until: $until) { time forward backward }
  flowForecast(venue: $venue, door: $door, until: $forecastUntil) {
    time forward backward forwardInterval { low high } backwardInterval { low high }
  }
  ${EVENTS}
}`,
  variables: {
    venue,
    door,
    from: iso(from),
    until: iso(until),
    forecastUntil: dataTime ? iso(Math.min(until, dataTime + LONGEST_FORECAST)) : null,
  },
});

const WHERE = `partition { ${PARTITION} }
    door { ${DOOR} }`;

export const waitsSubscription = (venue, language) => ({
  query: `subscription Waits($venue: ID!, $language: String) {
  waits: waitUpdates(venue: $venue) {
    ${WHERE}
    wait waitInterval { low high } peopleAhead known stale
  }
}`,
  variables: { venue, language },
});

export const alertsSubscription = (venue, language) => ({
  query: `subscription Alerts($venue: ID!, $language: String) {
  alerts: crowdAlerts(venue: $venue) {
    ${WHERE}
    key measure status value peak startsAt probability stale
  }
}`,
  variables: { venue, language },
});

export const countersQuery = (venue, language) => ({
  query: `query Counters($venue: ID!, $language: String) {
  counters(venue: $venue, healthy: false) {
    door { ${DOOR} }
    status reason
  }
}`,
  variables: { venue, language },
});
