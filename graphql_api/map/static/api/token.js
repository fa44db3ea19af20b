// The bearer token, for a server that needs one. It lasts as long as the browser's tab.

const KEY = "crowdpath token";

/** A link may end in `#token=…`. Browsers never send that part, so no log can hold it. */
const linked = () => /^#token=(.+)$/.exec(location.hash)?.[1];

const token = linked() ? decoded(linked()) : stored(() => sessionStorage.getItem(KEY));
if (linked()) {
  stored(() => sessionStorage.setItem(KEY, token));
  history.replaceState(null, "", location.pathname + location.search);
}
addEventListener("hashchange", () => linked() && location.reload());

export const hasToken = () => Boolean(token);

/** As headers of a request, or as the payload of `connection_init`. */
export const authorization = () => (token ? { Authorization: `Bearer ${token}` } : {});

/** Starts the page again, so that nothing fetched with the old token stays on screen. */
export function useToken(text) {
  stored(() => sessionStorage.removeItem(KEY));
  if (text.trim()) location.replace(`#token=${encodeURIComponent(text.trim())}`);
  else location.reload();
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A browser may forbid storage, as in a frame on another site. */
function stored(access) {
  try {
    return access();
  } catch {
    return null;
  }
}
