// GraphQL subscriptions over one WebSocket (graphql-transport-ws), which reconnects by itself.

import { ApiError, ENDPOINT } from "./client.js";
import { authorization } from "./token.js";

const RETRY_DELAYS = [500, 1000, 2000, 5000];
const PING_INTERVAL = 10_000;

export class Socket {
  #subscriptions = new Map();
  #nextId = 1;
  #failures = 0;
  #ready = null;
  #onStatus;

  /** `onStatus(connected)` is called when the connection is made and when it is lost. */
  constructor(onStatus) {
    this.#onStatus = onStatus;
    this.#connect();
  }

  /** Lasts, across reconnections, until the signal aborts or the server sends an error. */
  subscribe(operation, signal, { next, error }) {
    const id = String(this.#nextId++);
    this.#subscriptions.set(id, { operation, next, error });
    this.#start(id);
    signal.addEventListener("abort", () => {
      if (this.#subscriptions.delete(id)) this.#send({ type: "complete", id });
    });
  }

  #connect() {
    const socket = new WebSocket(ENDPOINT.href.replace(/^http/, "ws"), "graphql-transport-ws");
    // A connection that has died, as when a phone changes network, may never say that it closed.
    let heard = true;
    const heartbeat = setInterval(() => {
      if (!heard) return drop();
      heard = false;
      this.#send({ type: "ping" });
    }, PING_INTERVAL);
    const drop = () => {
      clearInterval(heartbeat);
      socket.onclose = socket.onmessage = this.#ready = null;
      socket.close();
      this.#onStatus(false);
      setTimeout(() => this.#connect(), RETRY_DELAYS[this.#failures++] ?? RETRY_DELAYS.at(-1));
    };
    socket.onclose = drop;
    socket.onopen = () =>
      socket.send(JSON.stringify({ type: "connection_init", payload: authorization() }));
    socket.onmessage = ({ data }) => {
      heard = true;
      this.#receive(socket, JSON.parse(data));
    };
  }

  #receive(socket, { type, id, payload }) {
    const subscription = this.#subscriptions.get(id);
    if (type === "connection_ack") {
      this.#ready = socket;
      this.#failures = 0;
      this.#onStatus(true);
      for (const each of this.#subscriptions.keys()) this.#start(each);
    } else if (type === "ping") {
      this.#send({ type: "pong" });
    } else if (type === "next" && !payload.errors) {
      subscription?.next(payload.data);
    } else if (subscription && (type === "next" || type === "error")) {
      this.#subscriptions.delete(id);
      this.#send({ type: "complete", id });
      subscription.error(new ApiError((payload.errors ?? payload)[0]));
    }
  }

  #start(id) {
    this.#send({ type: "subscribe", id, payload: this.#subscriptions.get(id).operation });
  }

  #send(message) {
    if (this.#ready?.readyState === WebSocket.OPEN) this.#ready.send(JSON.stringify(message));
  }
}
