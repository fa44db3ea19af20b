// Starts GraphiQL on the address of this page.

const { GraphiQL, React, ReactDOM, graphqlWs } = globalThis;

const WELCOME = `# Ctrl-Space completes, and Ctrl-Enter runs.
# A token goes under Headers, below:
#   {"Authorization": "Bearer TOKEN"}
# Then fetch the schema again, on the left.
{
  venues { id name levels { ordinal name } }
}
`;

const url = location.origin + location.pathname;

// One for each operation, so that a subscription's connection has the headers as they are now.
function fetcher(operation, options) {
  const wsClient = graphqlWs.createClient({
    url: url.replace(/^http/, "ws"),
    connectionParams: options?.headers,
  });
  return GraphiQL.createFetcher({ url, wsClient, enableIncrementalDelivery: false })(
    operation,
    options,
  );
}

ReactDOM.render(
  React.createElement(GraphiQL, { fetcher, defaultQuery: WELCOME }),
  document.getElementById("ide"),
);
