import { createElement } from "react";
import { createClient as createTessera, gql, TesseraProvider, useFragment, useQuery } from "tessera-graphql";
import { parseAll } from "../lib/documents.mjs";

const documents = parseAll((text) => gql([text]));

export const masks = true;

/** For the workloads that no peer runs. */
export const core = { createClient: createTessera };

/** The harness pushes payloads into a sink; a Tessera transport is pulled. */
async function* pull(transport, { operationName, variables }) {
  const events = [];
  let wake;
  const push = (event) => {
    events.push(event);
    wake?.();
  };
  transport.request(
    operationName,
    {
      next: (payload) => push({ payload }),
      error: (error) => push({ error }),
      complete: () => push({ done: true }),
    },
    variables,
  );
  for (;;) {
    if (!events.length) await new Promise((resolve) => (wake = resolve));
    const { payload, error, done } = events.shift();
    if (error) throw error;
    if (done) return;
    yield payload;
  }
}

export function createClient(transport, { keepReleased = true } = {}) {
  const tessera = createTessera({
    transport: (request) => pull(transport, request),
    ...(keepReleased ? {} : { gc: { keep: 0 } }),
  });
  const watchData = (watcher, onData) => {
    let last;
    const report = ({ data }) => data && data !== last && onData((last = data));
    const stop = watcher.subscribe(report);
    report(watcher.getSnapshot());
    return stop;
  };
  return {
    tessera,
    write: (data) => tessera.store.writeQuery(documents.Feed, { data }),
    readQuery: () => tessera.store.readQuery(documents.Feed),
    readFragment: (name, ref) => tessera.store.readFragment(documents[name], ref),
    watchQuery(name, onData, variables) {
      const watcher = tessera.watch(documents[name], { variables });
      return { refetch: () => void watcher.refetch(), stop: watchData(watcher, onData) };
    },
    watchFragment: (name, ref, onData) => watchData(tessera.watchFragment(documents[name], ref), onData),
    loadNext: (_, connection) => void tessera.loadNext(connection),
    has: (name, ref) => tessera.store.readFragment(documents[name], ref) !== undefined,
    mutate(name, variables, optimistic) {
      tessera.mutate(documents[name], { variables, optimistic }).catch(() => {});
    },
  };
}

export const react = {
  Provider: ({ client, children }) => createElement(TesseraProvider, { client: client.tessera }, children),
  useFeed: () => useQuery(documents.Feed).data,
  useSearch: (state) => useQuery(documents.Search, { variables: { state } }).data,
  useFragment: (name, ref) => useFragment(documents[name], ref),
};
