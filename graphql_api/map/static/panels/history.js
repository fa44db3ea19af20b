// Turns the API's histories into series for a chart:
// `{ name, samples: [{ time, value, interval, forecast }] }`.

import { MINUTE } from "../format.js";
import { nameOf } from "../places.js";
import { state } from "../state.js";
import { timeRange } from "../time-range.js";

/** Single reports are mostly noise, so a door's are averaged into this many stretches. */
const BUCKETS = 60;

/** More would run together, so then only the place's own events are drawn. */
const MOST_MARKS = 30;

export function populationSeries({ populationHistory = [], populationSeries: samples }) {
  const recent = samples
    .filter(({ known, pastHorizon }) => known && !pastHorizon)
    .map(({ time, count, countInterval, forecast }) => ({
      time: Date.parse(time),
      value: count,
      interval: countInterval,
      forecast,
    }));
  const older = populationHistory
    .map(({ from, until, mean: value }) => ({ time: mean([from, until].map(Date.parse)), value }))
    .filter(({ time }) => !(time >= recent[0]?.time));
  return [{ name: "People", samples: [...older, ...recent] }];
}

/** The venue's events, each with whether it is at this partition, or beside this door. */
export function eventsAround({ events }, { id, from, to }) {
  const here = from || to ? [from?.id, to?.id] : [id];
  const all = events.nodes.map(({ time, kind, people, partition }) => ({
    time: Date.parse(time),
    kind,
    people,
    isHere: here.includes(partition.id),
  }));
  const marks = new Set(all.map(({ time }) => time)).size;
  return marks > MOST_MARKS ? all.filter(({ isHere }) => isHere) : all;
}

export function flowSeries({ flowHistory, flowForecast }, door) {
  const timed = (forecast) => (flow) => ({ ...flow, time: Date.parse(flow.time), forecast });
  const flows = [...flowHistory.map(timed(false)), ...flowForecast.map(timed(true))];
  const minutes = medianGap(flows) / MINUTE;
  const buckets = bucketed(flows);
  const aMinute = (counts) => mean(counts) / (minutes || 1);
  const interval = (each) =>
    each[0] && {
      low: aMinute(each.map(({ low }) => low)),
      high: aMinute(each.map(({ high }) => high)),
    };
  const series = (direction, side) => ({
    name: `People ${minutes ? "a minute " : ""}${side ? `into ${nameOf(side)}` : "going outside"}`,
    samples: buckets
      .map((bucket) => bucket.filter((flow) => flow[direction] !== null))
      .filter((bucket) => bucket.length)
      .map((bucket) => ({
        time: mean(bucket.map(({ time }) => time)),
        value: aMinute(bucket.map((flow) => flow[direction])),
        interval: interval(bucket.map((flow) => flow[`${direction}Interval`])),
        forecast: bucket[0].forecast,
      })),
  });
  const isUsedBackward = !door.oneway || flows.some(({ backward }) => backward > 0);
  return [series("forward", door.to), ...(isUsedBackward ? [series("backward", door.from)] : [])];
}

function bucketed(flows) {
  const [from, until] = timeRange(state);
  const buckets = new Map();
  for (const flow of flows.filter(({ time }) => time > from)) {
    const key = `${flow.forecast} ${Math.ceil(((flow.time - from) / (until - from)) * BUCKETS)}`;
    buckets.set(key, [...(buckets.get(key) ?? []), flow]);
  }
  return [...buckets.values()];
}

function medianGap(flows) {
  const gaps = flows.slice(1).map(({ time }, index) => time - flows[index].time);
  return gaps.sort((a, b) => a - b)[gaps.length >> 1] ?? 0;
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
