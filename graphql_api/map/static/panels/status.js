// The operator's panel: alerts, waits, and the counters that are not healthy.

import { byId, html, setText } from "../dom.js";
import { clock, count, people, percent, plural, waitRange, waitText } from "../format.js";
import { nameOf, placeOf } from "../places.js";
import { refill } from "../refill.js";
import { state, update, watch } from "../state.js";
import { failure, notice } from "./notices.js";

const MOST_ROWS = 50;

const MEASURES = {
  LOAD: (value) => `${percent(value)} full`,
  DENSITY: (value) => `${count(value)} per m²`,
  WAIT: waitText,
};

const COUNTER_FAULTS = {
  SILENT: "Silent",
  STUCK: "Stuck at 0",
  OUT_OF_BALANCE: "Miscounts",
  IMPLAUSIBLE: "Implausible",
};

export function showStatus() {
  const panel = byId("status");
  panel.addEventListener("toggle", () => update({ showsStatus: panel.open }));
  watch(["showsStatus"], () => panel.toggleAttribute("open", state.showsStatus));

  watch(["venue", "waits", "alerts", "counters", "errors", "showsStatus"], () => {
    const { venue, alerts, counters, errors, showsStatus } = state;
    const waits = state.waits?.filter(({ known }) => known).sort(longestFirst);
    panel.hidden = !venue;
    setText(byId("alert-count"), alerts?.length ? plural(alerts.length, "alert") : "");
    setText(byId("fault-count"), counters?.length ? plural(counters.length, "counter") : "");
    if (!showsStatus) return;
    refill(
      byId("status-lists"),
      list("Alerts", alerts?.map(alertRow), errors.alerts, "No place is over its limit."),
      list("Waits now", waits?.map(waitRow), errors.waits, "No queue has counts."),
      list("Counters", counters?.map(counterRow), errors.counters, "No counter has a fault."),
    );
  });
}

const longestFirst = (a, b) => (b.wait ?? Number.MAX_VALUE) - (a.wait ?? Number.MAX_VALUE);

function list(title, rows, error, ifEmpty) {
  const remark = (text) => html("p", { class: "remark" }, text);
  const heading = html("h3", {}, title);
  if (error) return [heading, notice(failure("Not available", error))];
  if (!rows?.length) return [heading, remark(rows ? ifEmpty : "Loading…")];
  return [
    heading,
    html("ul", { "aria-label": title }, rows.slice(0, MOST_ROWS)),
    rows.length > MOST_ROWS && remark(`and ${rows.length - MOST_ROWS} more`),
  ];
}

function alertRow(alert) {
  const { key, measure, status, value, peak, startsAt, probability } = alert;
  const remarks = {
    OVER: () => "Has passed its limit",
    EASING: () => "Easing",
    EXPECTED: () => `Expected at ${clock(startsAt, state.venue)}, ${percent(probability)} sure`,
  };
  const figure = MEASURES[measure](status === "EXPECTED" ? peak : value);
  return row(key, alert, figure, remarks[status](), status.toLowerCase());
}

function waitRow(each) {
  const { partition, door, wait, waitInterval, peopleAhead } = each;
  const remark = [`${people(peopleAhead)} ahead`, waitInterval && waitRange(waitInterval)];
  const key = `wait ${partition.id} ${door?.id}`;
  return row(key, each, waitText(wait), remark.filter(Boolean).join(" · "));
}

function counterRow(counter) {
  const { door, status, reason } = counter;
  return row(`counter ${door.id}`, counter, COUNTER_FAULTS[status] ?? status, reason, "fault");
}

/** A button that opens its door, or else its partition, on the map. */
function row(key, { partition, door, stale }, figure, remark, kind = "") {
  const place = door ?? partition;
  const show = () => {
    const inspected = placeOf(door ? "door" : "partition", place.id);
    update({ inspected, level: place.position.level });
    byId("stage").scrollIntoView({ block: "nearest" });
  };
  return html(
    "li",
    {},
    html(
      "button",
      { "data-key": key, onclick: show },
      html("span", {}, nameOf(place), html("small", {}, remark, stale && " · stale")),
      html("strong", { class: kind }, figure),
    ),
  );
}
