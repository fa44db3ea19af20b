// Every operation that the page sends. Each function gives `{ query, variables }`.

import { MINUTE } from "../format.js";
import { OBJECTIVES } from "../objectives.js";
import { placeInput } from "../places.js";

const LONGEST_FORECAST = 24 * 60 * MINUTE;

const iso = (time) => (time === null ? null : new Date(time).toISOString());

export const venuesQuery = () => ({ query: "query Venues { venues { id name } }", variables: {} });

export const venueQuery = (venue) => ({
  query: `query Venue($venue: ID!) {
  venue(id: $venue) {
    id name timezone coordinates planVersion
    levels { ordinal name }
  }
}`,
  variables: { venue },
});

export const planQuery = (venue, level) => ({
  query: `query Plan($venue: ID!, $level: Float!) {
  venue(id: $venue) {
    level(ordinal: $level) { ordinal plan(links: true) }
  }
}`,
  variables: { venue, level },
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
    departAt: $departAt, walker: $walker, maxDetour: $maxDetour
  ) { ...Result }`;

export const routesQuery = (venue, { from, to, at, stepFree, maxDetour }) => ({
  query: `query Routes(
  $venue: ID!, $from: PlaceInput!, $to: PlaceInput!,
  $departAt: DateTime, $walker: WalkerInput, $maxDetour: Float
) {
${Object.entries(OBJECTIVES).map(routeField).join("\n")}
}

fragment Result on RouteResult {
  __typename
  ... on Route {
    duration distance contact arriveAt stale pastHorizon geometry
    steps { manoeuvre text duration position { x y level } }
  }
  ... on NoRoute { reason message }
}`,
  variables: {
    venue,
    from: placeInput(from),
    to: placeInput(to),
    departAt: iso(at),
    walker: { stepFree },
    maxDetour,
  },
});

const PARTITION = "id name category position: anchor { x y level }";
const DOOR = "id name position { x y level } from { id name category } to { id name category }";

export const searchQuery = (venue, text) => ({
  query: `query Search($venue: ID!, $text: String!) {
  venue(id: $venue) {
    partitions(search: $text, first: 6) { nodes { ${PARTITION} } }
    doors(search: $text, first: 2) { nodes { ${DOOR} } }
  }
}`,
  variables: { venue, text },
});

export const partitionQuery = (venue, id) => ({
  query: `query Partition($venue: ID!, $id: ID!) {
  venue(id: $venue) {
    place: partition(id: $id) {
      ${PARTITION}
      crowd area staffOnly openingHours
    }
  }
}`,
  variables: { venue, id },
});

export const doorQuery = (venue, id) => ({
  query: `query Door($venue: ID!, $id: ID!) {
  venue(id: $venue) {
    place: door(id: $id) {
      ${DOOR}
      oneway staffOnly openingHours
    }
  }
}`,
  variables: { venue, id },
});

const EVENTS = `events(venue: $venue, from: $from, until: $until, first: 500) {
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

export const waitsSubscription = (venue) => ({
  query: `subscription Waits($venue: ID!) {
  waits: waitUpdates(venue: $venue) {
    ${WHERE}
    wait waitInterval { low high } peopleAhead known stale
  }
}`,
  variables: { venue },
});

export const alertsSubscription = (venue) => ({
  query: `subscription Alerts($venue: ID!) {
  alerts: crowdAlerts(venue: $venue) {
    ${WHERE}
    key measure status value peak startsAt probability stale
  }
}`,
  variables: { venue },
});

export const countersQuery = (venue) => ({
  query: `query Counters($venue: ID!) {
  counters(venue: $venue, healthy: false) {
    door { ${DOOR} }
    status reason
  }
}`,
  variables: { venue },
});
