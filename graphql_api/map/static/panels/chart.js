// A line chart over the timeline's range: solid as reported, dashed as forecast,
// with the forecast's interval as a band and the events as marks.

import { svg } from "../dom.js";
import { clock, count, people, tickLabel } from "../format.js";
import { pathThrough } from "../map/geometry.js";
import { now, timeRange } from "../time-range.js";

const [WIDTH, HEIGHT] = [312, 132];
const [LEFT, TOP, RIGHT, BOTTOM] = [34, 16, WIDTH - 2, HEIGHT - 18];

export function chart(series, events, state) {
  const [from, until] = timeRange(state);
  const samples = series.flatMap((each) => each.samples);
  const highest = Math.max(...samples.map(({ value }) => value));
  const ceiling = roundedUp(
    // A wide interval may leave the chart, rather than flatten the line.
    Math.min(
      Math.max(highest, ...samples.map(({ interval }) => interval?.high ?? 0)),
      4 * highest + 4,
    ),
  );
  const x = (time) =>
    LEFT + (RIGHT - LEFT) * Math.min(Math.max((time - from) / (until - from), 0), 1);
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * value) / ceiling;

  const gridLine = (value) => [
    svg("path", { class: "grid", d: `M${LEFT} ${y(value)}H${RIGHT}` }),
    svg("text", { x: LEFT - 5, y: y(value) + 3.5, "text-anchor": "end" }, count(value)),
  ];
  const tick = (anchor, index) => {
    const time = from + (index * (until - from)) / 2;
    return svg(
      "text",
      { x: x(time), y: HEIGHT - 3, "text-anchor": anchor },
      tickLabel(time, state),
    );
  };
  const lines = ({ samples: all }, index) => {
    const reported = all.filter(({ forecast }) => !forecast);
    const parts = { reported, forecast: all.slice(Math.max(reported.length - 1, 0)) };
    return Object.entries(parts).map(([kind, part]) => {
      const d = pathThrough(part.map(({ time, value }) => [x(time), y(value)]));
      return svg("path", { class: `series series-${index} ${kind}`, d });
    });
  };

  const band = ({ samples: all }, index) => {
    const edge = (side) =>
      all
        .filter(({ interval }) => interval)
        .map(({ time, interval }) => [x(time), y(Math.min(interval[side], ceiling))]);
    const outline = [...edge("high"), ...edge("low").reverse()];
    return (
      outline.length &&
      svg("path", { class: `band series-${index}`, d: `${pathThrough(outline)}Z` })
    );
  };
  const mark = ({ time, kind, people: heads, isHere }) =>
    svg(
      "path",
      {
        class: isHere ? "event here" : "event",
        d: `M${x(time)} ${BOTTOM - 6}l3.5 6h-7z${isHere ? `V${TOP}` : ""}`,
      },
      svg("title", {}, `${clock(time, state.venue)} ${kind}`, heads && `, ${people(heads)}`),
    );

  const future = x(state.live?.dataTime ?? until);
  const summary = `History and forecast of: ${series.map(({ name }) => name).join("; ")}.`;
  return svg(
    "svg",
    {
      class: "chart",
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": `${summary} At most ${count(highest)}.`,
    },
    svg("path", { class: "future", d: `M${future} ${TOP}H${RIGHT}V${BOTTOM}H${future}Z` }),
    [0, ceiling / 2, ceiling].flatMap(gridLine),
    future - LEFT > 50 && svg("text", { x: LEFT, y: TOP - 5 }, "counted"),
    RIGHT - future > 50 && svg("text", { x: RIGHT, y: TOP - 5, "text-anchor": "end" }, "forecast"),
    ["start", "middle", "end"].map(tick),
    series.map(band),
    events.map(mark),
    series.flatMap(lines),
    svg("path", { class: "cursor", d: `M${x(state.at ?? now(state))} ${TOP}V${BOTTOM}` }),
  );
}

/** The next figure that is round, and whose half is too. */
function roundedUp(value) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return unit * [1, 2, 3, 4, 6, 8, 10].find((multiple) => multiple * unit >= value);
}
