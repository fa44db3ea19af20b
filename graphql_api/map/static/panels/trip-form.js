// The trip's two ends, and the walker's preferences.

import { byId, html } from "../dom.js";
import { nameOf } from "../places.js";
import { state, update, watch } from "../state.js";
import { SearchBox } from "./search-box.js";

const DETOURS = [1.1, 1.25, 1.5, 2];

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

  const [stepFree, detour] = [byId("step-free"), byId("detour")];
  byId("swap").addEventListener("click", () => update({ from: state.to, to: state.from }));
  stepFree.addEventListener("change", () => update({ stepFree: stepFree.checked }));
  detour.addEventListener("change", () => update({ maxDetour: Number(detour.value) || null }));

  watch(["stepFree"], () => (stepFree.checked = state.stepFree));
  watch(["maxDetour"], ({ maxDetour }) => {
    const limits = [...new Set([...DETOURS, maxDetour ?? DETOURS[0]])].sort((a, b) => a - b);
    const option = (value) => html("option", { value }, `+${Math.round((value - 1) * 100)}%`);
    detour.replaceChildren(html("option", { value: "" }, "None"), ...limits.map(option));
    detour.value = maxDetour ?? "";
  });
  watch(["venue"], ({ venue }) => {
    for (const control of byId("trip").querySelectorAll("input, select, #swap")) {
      control.disabled = !venue;
    }
  });
}
