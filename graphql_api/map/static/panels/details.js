// The card of the place that was picked.

import { byId, html } from "../dom.js";
import { categoryName, count, levelName, people, percent, waitRange, waitText } from "../format.js";
import { nameOf, placeInput } from "../places.js";
import { refill } from "../refill.js";
import { state, update, watch } from "../state.js";
import { chart } from "./chart.js";
import { eventsAround, flowSeries, populationSeries } from "./history.js";
import { failure, notice } from "./notices.js";

const BASES = {
  COUNTED: "a head count",
  DERIVED: "from door counters",
  SHARED: "a share of its zone",
};

export function showDetails() {
  const card = byId("details");
  let opener = null;
  card.addEventListener("keydown", ({ key }) => key === "Escape" && update({ inspected: null }));

  watch(["inspected"], ({ inspected }) => {
    // The focus follows only the keyboard: after a click it would put the map's cross in the way.
    if (inspected && byId("map").matches(":focus-visible")) opener = byId("map");
    if (!inspected && card.contains(document.activeElement)) opener?.focus();
    card.hidden = !inspected;
    if (!inspected) opener = null;
    else if (opener) card.focus();
  });

  watch(["inspected", "inspectedFacts", "history", "heat", "waits", "at", "errors"], () => {
    const { inspected, inspectedFacts: facts } = state;
    if (!inspected) return;
    const close = { class: "plain", "aria-label": "Close", "data-key": "close" };
    const heading = html(
      "div",
      { class: "heading" },
      html("h2", {}, facts ? nameOf(facts) : "Loading…"),
      html("button", { ...close, onclick: () => update({ inspected: null }) }, "×"),
    );
    const error = state.errors.inspected && notice(failure("No details", state.errors.inspected));
    refill(card, heading, facts ? body(facts, placeInput(inspected)) : error);
  });
}

function body(facts, { door, partition }) {
  if (!facts.position) return [notice({ text: "This place is not in the venue's plan." })];
  const about = [
    door ? (facts.oneway ? "One-way door" : "Door") : categoryName(facts.category),
    facts.ref,
    facts.crowd === "QUEUE" && "queue",
    levelName(state.venue, facts.position.level),
    facts.area && `${count(facts.area)} m²`,
    facts.staffOnly && "staff only",
    facts.openingHours && `open ${facts.openingHours}`,
  ];
  const choose = (end, label) => {
    const onclick = () => update({ [end]: state.inspected, inspected: null });
    return html("button", { "data-key": end, onclick }, label);
  };
  const figures = partition && state.heat?.figures.get(facts.id);
  return [
    html("p", { class: "about" }, about.filter(Boolean).join(" · ")),
    ...(figures?.basis === "UNKNOWN"
      ? [notice({ text: "Nothing reports on this space, so its crowd is unknown." })]
      : [
          figures && crowd(figures),
          wait(door, partition),
          ...(door || partition ? history(facts, Boolean(door)) : []),
        ]),
    ...facts.properties.map(({ name, value }) =>
      html("p", { class: "about" }, `${name}: ${value}`),
    ),
    html("p", { class: "about id" }, "id ", html("code", {}, facts.id)),
    html("div", { class: "actions" }, choose("from", "Start here"), choose("to", "End here")),
  ];
}

function crowd({ count: heads, density, load, basis, stale, closed }) {
  const remarks = [`${percent(load)} of capacity`, BASES[basis], stale && "stale"];
  return html(
    "p",
    { class: "figures" },
    html("strong", {}, people(heads)),
    `${Number(density.toPrecision(2))} per m²${closed ? " · closed" : ""}`,
    html("span", { class: "about" }, html("br"), remarks.filter(Boolean).join(" · ")),
  );
}

/** Only for the present, as that is what the subscription tells. */
function wait(door, partition) {
  const isHere = (each) => (each.door ? each.door.id === door : each.partition.id === partition);
  const found = state.at === null && state.waits?.find(isHere);
  if (!found?.known) return null;
  const range = found.waitInterval && waitRange(found.waitInterval);
  return html(
    "p",
    { class: "wait" },
    "Wait: ",
    html("b", {}, waitText(found.wait)),
    range && `, ${range}`,
  );
}

function history(facts, isDoor) {
  if (state.errors.history) return [notice(failure("No history", state.errors.history))];
  if (!state.history) return [notice({ text: "Loading the history…" })];
  const series = isDoor ? flowSeries(state.history, facts) : populationSeries(state.history);
  if (!series.some(({ samples }) => samples.length)) {
    return [notice({ text: "No reports in this range. Widen it, or move the slider." })];
  }
  const events = eventsAround(state.history, facts);
  const key = [
    ...(isDoor ? series.map(({ name }, index) => [`series-${index}`, name]) : []),
    series.some(({ samples }) => samples.some(({ interval }) => interval)) && [
      "band series-0",
      isDoor ? "90% of single reports" : "90% interval",
    ],
    events.some(({ isHere }) => isHere) && ["event here", "Event here"],
    events.some(({ isHere }) => !isHere) && ["event", "Event elsewhere"],
  ];
  const items = key.filter(Boolean).map(([kind, name]) => html("li", { class: kind }, name));
  return [chart(series, events, state), html("ul", { class: "key" }, items)];
}
