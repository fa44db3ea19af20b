// The trip's two ends, and the walker's preferences.

import { byId, html } from "../dom.js";
import { capitalised, percent, roughly } from "../format.js";
import { LONGEST_WAIT } from "../objectives.js";
import { nameOf } from "../places.js";
import { CHOICES, state, update, watch } from "../state.js";
import { SearchBox } from "./search-box.js";

const DETOURS = [1.1, 1.25, 1.5, 2];
const WAITS = [5 * 60, 15 * 60, LONGEST_WAIT];

export function showTripForm() {
  for (const end of ["from", "to"]) {
    const box = new SearchBox(byId(end), (match) =>
      update(
        match ? { [end]: match.place, level: match.position.level, view: null } : { [end]: null },
      ),
    );
    watch([end, `${end}Facts`], ({ [end]: place, [`${end}Facts`]: facts }) => {
      if (facts || !place) box.show(place ? nameOf(facts) : "");
    });
  }

  const stepFree = byId("step-free");
  byId("swap").addEventListener("click", () => update({ from: state.to, to: state.from }));
  stepFree.addEventListener("change", () => update({ stepFree: stepFree.checked }));
  watch(["stepFree"], () => (stepFree.checked = state.stepFree));

  showLimit(byId("detour"), "maxDetour", DETOURS, "None", (ratio) => `+${percent(ratio - 1)}`);
  showLimit(byId("max-wait"), "maxWait", WAITS, "No", (seconds) => roughly(seconds * 1000));
  showLanguages(byId("language"));

  watch(["venue"], ({ venue }) => {
    for (const control of byId("trip").querySelectorAll("input, select, #swap")) {
      control.disabled = !venue;
    }
  });
}

/** The usual values, and any other that the address gave. */
function showLimit(select, key, usual, ifUnset, label) {
  select.addEventListener("change", () => update({ [key]: Number(select.value) || CHOICES[key] }));
  watch([key], ({ [key]: chosen }) => {
    const values = [...new Set([...usual, chosen || usual[0]])].sort((a, b) => a - b);
    const option = (value) => html("option", { value }, label(value));
    select.replaceChildren(html("option", { value: "" }, ifUnset), ...values.map(option));
    select.value = chosen || "";
  });
}

function showLanguages(select) {
  select.addEventListener("change", () => update({ language: select.value || null }));
  watch(["venue", "language"], ({ venue, language }) => {
    const tags = new Set([...(venue?.languages ?? []), ...(language ? [language] : [])]);
    const option = (value) => html("option", { value, lang: value }, ownName(value));
    select.replaceChildren(html("option", { value: "" }, "Language"), ...[...tags].map(option));
    select.value = language ?? "";
  });
}

/** What a language calls itself. */
function ownName(tag) {
  try {
    return capitalised(new Intl.DisplayNames(tag, { type: "language" }).of(tag));
  } catch {
    return tag;
  }
}
