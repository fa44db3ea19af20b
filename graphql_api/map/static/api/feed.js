// Keeps one part of the state supplied from the API: asks again, retries, and records errors.

import { state, update } from "../state.js";
import { request } from "./client.js";
import { Socket } from "./socket.js";

const PAUSE = 2000; // the least time between two requests of one feed

/** The operations behind what is on screen, by the name of their feed. */
export const operations = new Map();

const socket = new Socket((connected) => update({ connected }));

const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

/**
 * Send `ask()` and hand its data to `use`, until the signal aborts. After each answer,
 * `isOutdated(asked)` is polled, with the state and time as they were when it was asked for.
 */
export async function feed(name, signal, { ask, use, isOutdated = () => false, delay = 0 }) {
  forgetOnAbort(name, signal);
  if (delay) await sleep(delay);
  while (!signal.aborted) {
    const [asked, operation] = [{ ...state, time: Date.now() }, ask()];
    operations.set(name, operation);
    const { data, error } = await request(operation, signal).then(
      (data) => ({ data }),
      (error) => ({ error }),
    );
    if (signal.aborted) return;
    setError(name, error);
    if (data) use(data);
    do await sleep(PAUSE);
    while (!signal.aborted && !error?.isPassing && !isOutdated(asked));
  }
}

/** The same for a subscription, which is opened again after an error. */
export function liveFeed(name, signal, { operation, use }) {
  forgetOnAbort(name, signal);
  operations.set(name, operation);
  const open = () =>
    socket.subscribe(operation, signal, {
      next(data) {
        setError(name, undefined);
        use(data);
      },
      error(error) {
        setError(name, error);
        setTimeout(() => signal.aborted || open(), PAUSE);
      },
    });
  open();
}

function forgetOnAbort(name, signal) {
  signal.addEventListener("abort", () => {
    operations.delete(name);
    setError(name, undefined);
  });
}

function setError(name, error) {
  if (error || state.errors[name]) update({ errors: { ...state.errors, [name]: error } });
}
