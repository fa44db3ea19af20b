// Asks Apollo Client for the partition `hall` of some venues, and prints the names that its
// cache then holds, and the requests that it made. Arguments: address, link, venue ids.
import { createHash } from "node:crypto";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { BatchHttpLink } from "@apollo/client/link/batch-http";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";

const [uri, kind, ...venues] = process.argv.slice(2);

const requests = [];
const options = {
  uri,
  fetch(address, request) {
    const operations = [JSON.parse(request.body ?? "{}")].flat();
    requests.push(`${request.method} ${operations.map(({ query }) => (query ? "text" : "hash"))}`);
    return fetch(address, request);
  },
};
const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const links = {
  plain: new HttpLink(options),
  batch: new BatchHttpLink(options),
  persisted: new PersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(
    new HttpLink(options),
  ),
  both: new PersistedQueryLink({ sha256 }).concat(new BatchHttpLink(options)),
};

// As docs/frontend.md has it.
const cache = new InMemoryCache({
  typePolicies: Object.fromEntries(
    ["Partition", "Door", "PointOfInterest"].map((type) => [type, { keyFields: ["key"] }]),
  ),
});
const client = new ApolloClient({ link: links[kind], cache });

// The name makes the text new to the server.
const query = gql`query ${kind}($venue: ID!) {
  venue(id: $venue) { id partition(id: "hall") { key id name } }
}`;
const ask = (venue) => client.query({ query, variables: { venue } });
if (kind === "persisted") for (const venue of venues) await ask(venue);
else await Promise.all(venues.map(ask));

const cached = (venue) => client.readQuery({ query, variables: { venue } }).venue.partition.name;
console.log(JSON.stringify({ names: venues.map(cached), requests }));
