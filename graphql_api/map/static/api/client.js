// GraphQL over HTTP.

import { authorization } from "./token.js";

export const ENDPOINT = new URL("../../graphql", import.meta.url);

const TIMEOUT = 20_000;

/** `code` is the API's `extensions.code`, or NETWORK if the API gave no answer. */
export class ApiError extends Error {
  constructor({ message, extensions }) {
    super(message);
    this.code = extensions?.code;
  }

  get isPassing() {
    return this.code === "NETWORK" || this.code === "STORE_UNAVAILABLE";
  }
}

export async function request({ query, variables }, signal) {
  const answer = await fetch(ENDPOINT, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...authorization() },
    body: JSON.stringify({ query, variables }),
    signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT)]),
  })
    .then((response) => response.json())
    .catch(() => null);
  if (answer?.errors) throw new ApiError(answer.errors[0]);
  if (answer?.data) return answer.data;
  throw new ApiError({ message: "the server does not answer", extensions: { code: "NETWORK" } });
}
