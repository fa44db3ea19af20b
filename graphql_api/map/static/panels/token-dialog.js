// Takes a read or staff token. It opens by itself when the server refuses to answer without one.

import { hasToken, useToken } from "../api/token.js";
import { byId, setText } from "../dom.js";
import { watch } from "../state.js";

export function showTokenDialog() {
  const dialog = byId("token-dialog");
  const input = dialog.querySelector("input");
  byId("show-token").addEventListener("click", () => dialog.showModal());
  byId("close-token").addEventListener("click", () => dialog.close());
  byId("forget-token").hidden = !hasToken();
  byId("forget-token").addEventListener("click", () => useToken(""));
  dialog.querySelector("form").addEventListener("submit", (event) => {
    event.preventDefault();
    useToken(input.value);
  });

  let wasRefused = false;
  watch(["errors"], ({ errors }) => {
    if (wasRefused || errors.venues?.code !== "UNAUTHENTICATED") return;
    wasRefused = true;
    const why = hasToken() ? "The server does not know that token." : "This server needs a token.";
    setText(byId("token-reason"), `${why} Ask whoever runs it for one.`);
    dialog.showModal();
  });
}
