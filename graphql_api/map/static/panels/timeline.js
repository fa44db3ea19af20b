// The slider from the past into the forecast.

import { byId, html, setText } from "../dom.js";
import { MINUTE, moment, roughly, tickLabel } from "../format.js";
import { state, update, watch } from "../state.js";
import { now, SPANS, timeRange } from "../time-range.js";

const STEPS = 30; // each side of the middle
const TICK = 5000;

export function showTimeline() {
  const [slider, spans] = [byId("slider"), byId("span")];
  spans.append(...[...SPANS].map(([value, name]) => html("option", { value }, name)));
  spans.addEventListener("change", () => update({ span: Number(spans.value) }));
  byId("live").addEventListener("click", () => update({ at: null }));
  slider.addEventListener("input", () => {
    const [from, until] = timeRange(state);
    const at = (from + until) / 2 + (slider.valueAsNumber * state.span * MINUTE) / STEPS;
    update({ at: slider.valueAsNumber === 0 && state.centre === null ? null : at });
  });

  // A time that the slider cannot reach, as from a shared address, becomes its middle.
  watch(["at", "span"], ({ at }) => {
    const [from, until] = timeRange(state);
    if (at === null) update({ centre: null });
    else if (at < from || at > until) update({ centre: at });
  });
  watch(["venue", "at", "span", "centre", "live", "heat", "connected"], draw);
  setInterval(() => draw(state), TICK);
}

function draw({ venue, at, span, centre, live, connected }) {
  for (const id of ["slider", "span", "live"]) byId(id).disabled = !venue;
  byId("span").value = span;
  byId("live").setAttribute("aria-pressed", at === null);
  byId("live").classList.toggle("flowing", at === null && connected && live !== null);
  setText(byId("time"), venue ? moment(at ?? now(state), venue) : "");
  setText(byId("tense"), venue ? tense(state) : "");
  if (!venue) return;

  const [from, until] = timeRange(state);
  const share = (time) => Math.min(Math.max((time - from) / (until - from), 0), 1);
  const slider = byId("slider");
  slider.value = at === null ? 0 : Math.round((2 * share(at) - 1) * STEPS);
  slider.setAttribute("aria-valuetext", `${byId("time").textContent}, ${tense(state)}`);
  slider.style.setProperty("--known", `${100 * share(live?.dataTime ?? from)}%`);
  const ticks = [from, centre, until].map((time) => (time ? tickLabel(time, state) : "Now"));
  byId("ticks").replaceChildren(...ticks.map((tick) => html("span", {}, tick)));
}

function tense({ at, live, heat, connected }) {
  if (at === null) return connected ? "Now" : "Now, but not connected";
  const ahead = at - Math.floor(now(state) / MINUTE) * MINUTE;
  const when = ahead > 0 ? `In ${roughly(ahead)}` : `${roughly(ahead)} ago`;
  if (!heat?.dataTime) return when;
  if (heat.pastHorizon) return `${when} · beyond the forecast`;
  return `${when} · ${at > live?.dataTime ? "forecast" : "as counted"}`;
}
