// A card for each route, and the directions of the chosen one.

import { byId, html, svg } from "../dom.js";
import { clock, duration, metres, people } from "../format.js";
import { icon } from "../icons.js";
import { chosenRoute, foundRoutes, OBJECTIVES } from "../objectives.js";
import { refill } from "../refill.js";
import { state, update, watch } from "../state.js";

const MEASURES = {
  duration: [duration, "time"],
  distance: [metres, "distance"],
  contact: [people, "contact"],
};

const ICONS = {
  DEPART: "start",
  QUEUE: "queue",
  STAIRS: "stairs",
  ESCALATOR: "escalator",
  LIFT: "elevator",
  RAMP: "ramp",
  ARRIVE: "end",
};

const TURN_ICONS = {
  KEEP_LEFT: "keep-left",
  KEEP_RIGHT: "keep-right",
  SLIGHT_LEFT: "slight-left",
  SLIGHT_RIGHT: "slight-right",
  LEFT: "left",
  RIGHT: "right",
  SHARP_LEFT: "sharp-left",
  SHARP_RIGHT: "sharp-right",
  AROUND: "back",
};

const STEP_VIEW = 70; // metres across

export function showRoutes() {
  watch(["routes", "objective", "step"], ({ objective, language }) => {
    const found = foundRoutes(state);
    const inOrder = Object.keys(OBJECTIVES).map((key) => found.find((each) => each.key === key));
    refill(byId("routes"), inOrder.filter(Boolean).map(card));
    byId("directions").className = OBJECTIVES[objective].alias;
    byId("directions").lang = language ?? "en";
    refill(byId("directions"), chosenRoute(state)?.steps.map(direction));
  });
  // An update may bring another way, on which the same index would be some other step.
  let lastWay;
  watch(["routes", "objective"], () => {
    const way = JSON.stringify(chosenRoute(state)?.geometry);
    if (way !== lastWay) update({ step: null });
    lastWay = way;
  });
  // The figures are dimmed from when the question changes until its answer comes.
  watch(["at", "stepFree", "maxDetour", "maxWait"], () =>
    byId("routes").setAttribute("aria-busy", true),
  );
  watch(["routes"], () => byId("routes").setAttribute("aria-busy", false));
}

function card({ key, alias, route }) {
  const { title, measure } = OBJECTIVES[key];
  const figure = ([name, [format, caption]]) =>
    html(
      "span",
      { class: name === measure ? `${name} least` : name },
      format(route[name]),
      html("small", {}, caption),
    );
  return html(
    "label",
    { class: `card ${alias}` },
    html("input", {
      type: "radio",
      name: "objective",
      checked: key === state.objective ? "" : null,
      "data-key": key,
      onchange: () => update({ objective: key }),
    }),
    html(
      "span",
      { class: "title" },
      svg("svg", { class: "sample" }, svg("path", { class: "line", d: "M2 4h22" })),
      html("strong", {}, title),
      html("small", {}, `arrive ${clock(route.arriveAt, state.venue)}`),
    ),
    Object.entries(MEASURES).map(figure),
  );
}

function direction({ manoeuvre, turn, text, duration: seconds, position }, index) {
  const show = () => {
    update({ step: index, level: position.level, view: [position.x, position.y, STEP_VIEW] });
    byId("stage").scrollIntoView({ block: "nearest" });
  };
  return html(
    "li",
    {},
    html(
      "button",
      { "data-key": index, "aria-current": index === state.step ? "step" : null, onclick: show },
      icon(ICONS[manoeuvre] ?? TURN_ICONS[turn] ?? "up"),
      html("span", {}, text),
      seconds >= 0.5 && html("small", {}, duration(seconds)),
    ),
  );
}
