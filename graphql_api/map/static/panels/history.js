// Turns the API's histories into series for a chart: `{ name, samples: [{ time, value, forecast }] }`.

import { MINUTE } from "../format.js";
import { nameOf } from "../places.js";
import { state } from "../state.js";
import { timeRange } from "../time-range.js";

/** Single reports are mostly noise, so a door's are averaged into this many stretches. */
const BUCKETS = 60;

export function populationSeries({ populationSeries: samples }) {
  const sample = ({ time, count, forecast }) => ({
    time: Date.parse(time),
    value: count,
    forecast,
  });
  const telling = samples.filter(({ known, pastHorizon }) => known && !pastHorizon);
  return [{ name: "People", samples: telling.map(sample) }];
}

export function flowSeries({ flowHistory, flowForecast }, door) {
  const timed = (forecast) => (flow) => ({ ...flow, time: Date.parse(flow.time), forecast });
  const flows = [...flowHistory.map(timed(false)), ...flowForecast.map(timed(true))];
  const minutes = medianGap(flows) / MINUTE;
  const buckets = bucketed(flows);
  const series = (direction, side) => ({
    name: `People ${minutes ? "a minute " : ""}${side ? `into ${nameOf(side)}` : "going outside"}`,
    samples: buckets
      .map((bucket) => bucket.filter((flow) => flow[direction] !== null))
      .filter((bucket) => bucket.length)
      .map((bucket) => ({
        time: mean(bucket.map(({ time }) => time)),
        value: mean(bucket.map((flow) => flow[direction])) / (minutes || 1),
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
