// The choice of venue and of level.

import { chooseVenue } from "../api/venue-feeds.js";
import { byId, html } from "../dom.js";
import { chosenRoute, linesOf } from "../objectives.js";
import { refill } from "../refill.js";
import { state, update, watch } from "../state.js";

export function showVenuePicker() {
  const picker = byId("venue");
  let listed = null;
  picker.addEventListener("change", () => chooseVenue(picker.value));
  watch(["venues", "venueId"], ({ venues, venueId }) => {
    picker.hidden = !venues?.length;
    // Replacing the options would shut the list under someone's finger.
    if (venues && JSON.stringify(venues) !== listed) {
      listed = JSON.stringify(venues);
      const sharesName = (name) => venues.filter((other) => other.name === name).length > 1;
      const option = ({ id, name }) =>
        html("option", { value: id }, sharesName(name) ? `${name} (${id})` : name);
      picker.replaceChildren(...venues.map(option));
    }
    picker.value = venueId;
  });
  watch(["venue"], ({ venue }) => {
    document.title = venue ? `${venue.name} · crowdpath` : "crowdpath";
  });
}

export function showLevelPicker() {
  watch(["venue", "level", "routes", "objective"], ({ venue, level }) => {
    const route = chosenRoute(state);
    const walked = new Set(route ? linesOf(route).map((line) => line.level) : []);
    const hasNames = venue?.levels.some(({ ordinal, name }) => name !== `Level ${ordinal}`);
    const button = ({ ordinal, name }) =>
      html(
        "button",
        {
          class: walked.has(ordinal) ? "on-route" : null,
          title: walked.has(ordinal) ? `${name}: on the route` : name,
          "aria-label": name,
          "aria-pressed": ordinal === level,
          "data-key": ordinal,
          onclick: () => update({ level: ordinal }),
        },
        html("b", {}, String(ordinal)),
        hasNames && html("span", {}, name),
      );
    refill(byId("levels"), (venue?.levels ?? []).toReversed().map(button));
  });
  watch(["venue", "level"], () => {
    const picker = byId("levels");
    const { offsetLeft = 0, offsetTop = 0 } = picker.querySelector("[aria-pressed=true]") ?? {};
    picker.scrollTo(offsetLeft - picker.clientWidth / 3, offsetTop - picker.clientHeight / 2);
  });
}
