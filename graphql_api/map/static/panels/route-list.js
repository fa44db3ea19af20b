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
  TURN_LEFT: "left",
  TURN_RIGHT: "right",
  QUEUE: "queue",
  STAIRS: "stairs",
  ESCALATOR: "escalator",
  LIFT: "elevator",
  RAMP: "ramp",
  ARRIVE: "end",
};

const STEP_VIEW = 70; // metres across

export function showRoutes() {
  watch(["routes", "objective"], ({ objective }) => {
    const found = foundRoutes(state);
    const inOrder = Object.keys(OBJECTIVES).map((key) => found.find((each) => each.key === key));
    refill(byId("routes"), inOrder.filter(Boolean).map(card));
    byId("directions").className = OBJECTIVES[objective].alias;
    refill(byId("directions"), chosenRoute(state)?.steps.map(direction));
  });
  // The figures are dimmed from when the question changes until its answer comes.
  watch(["at", "stepFree", "maxDetour"], () => byId("routes").setAttribute("aria-busy", true));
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

function direction({ manoeuvre, text, duration: seconds, position }, index) {
  const show = () => {
    update({ level: position.level, view: [position.x, position.y, STEP_VIEW] });
    byId("stage").scrollIntoView({ block: "nearest" });
  };
  return html(
    "li",
    {},
    html(
      "button",
      { "data-key": index, onclick: show },
      icon(ICONS[manoeuvre] ?? "up"),
      html("span", {}, text),
      seconds >= 0.5 && html("small", {}, duration(seconds)),
    ),
  );
}
