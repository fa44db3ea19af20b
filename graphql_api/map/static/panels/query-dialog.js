// "Show query": the very operations that drew what is on screen.

import { operations } from "../api/feed.js";
import { byId, html } from "../dom.js";

const TITLES = {
  routes: "The three routes",
  heat: "The crowds at the time shown",
  live: "The live crowds",
  history: "The chart",
  inspected: "The place picked",
  alerts: "The alerts",
  waits: "The waits",
  counters: "The counters with a fault",
  plan: "The floor plan",
  venue: "The venue",
  venues: "The list of venues",
};

export function showQueryDialog() {
  const dialog = byId("queries");
  byId("show-query").addEventListener("click", () => {
    const shown = Object.keys(TITLES).filter((name) => operations.has(name));
    byId("operations").replaceChildren(...shown.map(section));
    dialog.showModal();
  });
  byId("close-queries").addEventListener("click", () => dialog.close());
}

function section(name, index) {
  const { query, variables } = operations.get(name);
  return html(
    "details",
    { open: index ? null : "" },
    html("summary", {}, TITLES[name]),
    code("query", query),
    Object.keys(variables).length && code("variables", JSON.stringify(variables, null, 2)),
  );
}

function code(kind, text) {
  const block = html("pre", { class: kind, tabindex: 0 }, text);
  const copy = async ({ target }) => {
    try {
      await navigator.clipboard.writeText(text);
      target.textContent = "Copied";
    } catch {
      // Browsers keep the clipboard from pages served over plain HTTP.
      getSelection().selectAllChildren(block);
      target.textContent = "Selected";
    }
  };
  return html("div", { class: "code" }, block, html("button", { onclick: copy }, `Copy ${kind}`));
}
