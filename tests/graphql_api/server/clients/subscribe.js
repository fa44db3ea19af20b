// Prints the first two events of a subscription. Arguments: address, query, venue id.
import { createClient } from "graphql-ws";
import WebSocket from "ws";

const [url, query, v] = process.argv.slice(2);
const client = createClient({ url, webSocketImpl: WebSocket, retryAttempts: 0 });

let received = 0;
for await (const event of client.iterate({ query, variables: { v } })) {
  console.log(JSON.stringify(event));
  if (++received === 2) break;
}
await client.dispose();
