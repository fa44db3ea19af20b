// A combo box that finds places by their names, their signs or what they are.

import { request } from "../api/client.js";
import { searchQuery } from "../api/queries.js";
import { html } from "../dom.js";
import { categoryName, levelName, sentence } from "../format.js";
import { nameOf, placeOf } from "../places.js";
import { state } from "../state.js";

const MOVES = { ArrowDown: 1, ArrowUp: -1 };
const KINDS = { Partition: "partition", Door: "door", PointOfInterest: "poi" };

const summaryOf = ({ category = "door", ref, position }) =>
  [categoryName(category), ref, levelName(state.venue, position.level)].filter(Boolean).join(" · ");

export class SearchBox {
  #input;
  #list;
  #onChoose;
  #matches = [];
  #active = 0;
  #search = null;
  #answered = Promise.resolve();
  #name = "";

  /** `onChoose(match)` gets `{ place, position }`, or null when the box is emptied. */
  constructor(element, onChoose) {
    this.#onChoose = onChoose;
    this.#list = html("ul", { id: `${element.id}-matches`, role: "listbox", hidden: "" });
    this.#input = element.querySelector("input");
    Object.assign(this.#input, { autocomplete: "off", spellcheck: false, maxLength: 100 });
    this.#input.setAttribute("role", "combobox");
    this.#input.setAttribute("aria-autocomplete", "list");
    this.#input.setAttribute("aria-controls", this.#list.id);
    element.append(this.#list);
    this.#draw([]);

    this.#input.addEventListener("focus", () => this.#input.select());
    this.#input.addEventListener("input", () => (this.#answered = this.#find()));
    this.#input.addEventListener("keydown", (event) => this.#press(event));
    this.#input.addEventListener("blur", () => this.#close());
    // Keeps the focus in the box, so that the list is still there for the click.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  /** The name of the place chosen. It waits while the user is typing. */
  show(name) {
    this.#name = name;
    if (!this.#search) this.#input.value = name;
  }

  async #find() {
    this.#search?.abort();
    this.#search = new AbortController();
    const { signal } = this.#search;
    const text = this.#input.value.trim();
    if (!text) this.#onChoose(null);
    if (!text || !state.venue) return this.#draw([]);
    try {
      const { venue } = await request(searchQuery(state.venue.id, text, state.language), signal);
      const matches = venue.search.map((node) => ({
        ...node,
        place: placeOf(KINDS[node.__typename], node.id),
      }));
      if (!signal.aborted) this.#draw(matches, "Nothing matches. Try another word, or the map.");
    } catch (error) {
      if (!signal.aborted) this.#draw([], sentence(error.message));
    }
  }

  async #press(event) {
    if (event.key in MOVES && this.#matches.length) {
      event.preventDefault();
      this.#activate(this.#active + MOVES[event.key]);
    } else if (event.key === "Escape") {
      this.#close();
    } else if (event.key === "Enter") {
      await this.#answered; // A quick typist is ahead of the server.
      if (this.#matches.length) this.#choose(this.#matches[this.#active]);
    }
  }

  #choose(match) {
    this.#name = nameOf(match);
    this.#close();
    this.#onChoose(match);
  }

  #close() {
    this.#search?.abort();
    this.#search = null;
    this.#input.value = this.#name;
    this.#draw([]);
  }

  #draw(matches, otherwise = null) {
    const option = (match, index) =>
      html(
        "li",
        { id: `${this.#list.id}-${index}`, role: "option", onclick: () => this.#choose(match) },
        nameOf(match),
        html("small", {}, summaryOf(match)),
      );
    this.#matches = matches;
    this.#list.replaceChildren(...matches.map(option));
    if (!matches.length && otherwise) {
      this.#list.append(html("li", { role: "option", "aria-disabled": true }, otherwise));
    }
    this.#list.hidden = !this.#list.children.length;
    this.#input.setAttribute("aria-expanded", !this.#list.hidden);
    this.#input.removeAttribute("aria-activedescendant");
    if (matches.length) this.#activate(0);
  }

  #activate(index) {
    const options = [...this.#list.children];
    this.#active = (index + options.length) % options.length;
    for (const [each, option] of options.entries()) {
      option.setAttribute("aria-selected", each === this.#active);
    }
    this.#input.setAttribute("aria-activedescendant", options[this.#active].id);
  }
}
