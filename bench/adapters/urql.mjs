// urql watches whole queries and has no run-time fragments or masking. A fragment read is therefore the
// identity, and a row watcher fires when its row changes identity in the query result, as React.memo would.
import { cacheExchange } from "@urql/exchange-graphcache";
import { createElement } from "react";
import {
  Client,
  createRequest,
  gql,
  makeErrorResult,
  makeResult,
  mergeResultPatch,
  Provider,
  useQuery,
} from "urql";
import { filter, make, mergeMap, pipe, takeUntil } from "wonka";
import { parseAll } from "../lib/documents.mjs";
import { respond } from "../lib/respond.mjs";

const documents = parseAll(gql);
const seed = gql("mutation Seed { seed }");

export const masks = false;

/** Ends the chain where fetchExchange would, building results with the same functions. */
const memoryExchange = (transport) => () => (operations) =>
  pipe(
    operations,
    filter(({ kind }) => kind !== "teardown"),
    mergeMap((operation) =>
      pipe(
        make((observer) => {
          const name = operation.query.definitions[0].name.value;
          let result;
          const sink = {
            next: (payload) =>
              observer.next(
                (result = result ? mergeResultPatch(result, payload) : makeResult(operation, payload)),
              ),
            error(error) {
              observer.next(makeErrorResult(operation, error));
              observer.complete();
            },
            complete: () => observer.complete(),
          };
          if (name === "Seed") queueMicrotask(() => respond(sink, { data: { seed: true } }));
          else transport.request(name, sink);
          return () => {};
        }),
        takeUntil(
          pipe(
            operations,
            filter(({ kind, key }) => kind === "teardown" && key === operation.key),
          ),
        ),
      ),
    ),
  );

export function createClient(transport) {
  let seedData;
  const cache = cacheExchange({
    keys: { Stats: () => null },
    optimistic: { tryTitle: (args) => ({ __typename: "Issue", ...args }) },
    // An updater is the only public way to write to Graphcache without reading the result back.
    updates: {
      Mutation: {
        seed: (_result, _args, store) => store.updateQuery({ query: documents.Feed }, () => seedData),
      },
    },
  });
  const urql = new Client({ url: "memory:", exchanges: [cache, memoryExchange(transport)] });
  const rows = new Map();
  return {
    urql,
    async write(data) {
      seedData = data;
      await urql.mutation(seed, {});
      seedData = null;
    },
    readQuery: () => urql.readQuery(documents.Feed, {}, { requestPolicy: "cache-only" }).data,
    readFragment: (_, ref) => ref,
    watchQuery(name, onData) {
      let last;
      const subscription = urql.query(documents[name], {}).subscribe(({ data }) => {
        if (!data || data === last) return;
        onData((last = data));
        for (const issue of rows.size ? data.issues : []) {
          const row = rows.get(issue.id);
          if (row && row.value !== issue) row.onData((row.value = issue));
        }
      });
      const request = createRequest(documents[name], {});
      return {
        refetch: () =>
          urql.reexecuteOperation(
            urql.createRequestOperation("query", request, { requestPolicy: "network-only" }),
          ),
        stop: () => subscription.unsubscribe(),
      };
    },
    watchFragment(_, ref, onData) {
      rows.set(ref.id, { value: ref, onData });
      onData(ref);
      return () => rows.delete(ref.id);
    },
    mutate: (name, variables) => void urql.mutation(documents[name], variables).toPromise(),
  };
}

export const react = {
  Provider: ({ client, children }) => createElement(Provider, { value: client.urql }, children),
  useFeed: () => useQuery({ query: documents.Feed })[0].data,
  useFragment: (_, ref) => ref,
};
