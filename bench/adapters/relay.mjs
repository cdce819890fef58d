import { createElement } from "react";
import { RelayEnvironmentProvider, useFragment, useLazyLoadQuery } from "react-relay";
import {
  commitMutation,
  createOperationDescriptor,
  Environment,
  getSelector,
  Network,
  Observable,
  RecordSource,
  RelayFeatureFlags,
  Store,
} from "relay-runtime";
import { documents } from "../.build/relay/index.mjs";

for (const flag of process.env.RELAY_FLAGS?.split(",") ?? []) RelayFeatureFlags[flag] = true;

export const masks = true;

export function deferPayloads(data, patches) {
  const label = "DeferredFeedQuery$defer$Details_data";
  return [
    { data },
    ...patches.map((patch, i) => ({ ...patch, label, extensions: { is_final: i === patches.length - 1 } })),
  ];
}

export function streamPayload(items, from, hasNext) {
  const label = "StreamedFeedQuery$stream$rows";
  return items.map((data, i) => ({
    data,
    label,
    path: ["issues", from + i],
    extensions: { is_final: !hasNext && i === items.length - 1 },
  }));
}

export function createClient(transport, { keepReleased = true } = {}) {
  const environment = new Environment({
    store: new Store(new RecordSource(), keepReleased ? undefined : { gcReleaseBufferSize: 0 }),
    network: Network.create(({ name }, variables) =>
      Observable.create((sink) => transport.request(name.replace(/Query$|Mutation$/, ""), sink, variables)),
    ),
  });
  const feed = createOperationDescriptor(documents.Feed, {});
  const lookup = (name, ref) => environment.lookup(getSelector(documents[name], ref));
  return {
    environment,
    write(data) {
      environment.retain(feed);
      environment.commitPayload(feed, data);
    },
    readQuery: () => environment.lookup(feed.fragment).data,
    readFragment: (name, ref) => lookup(name, ref).data,
    watchQuery(name, onData, variables = {}) {
      const operation = createOperationDescriptor(documents[name], variables);
      const retained = environment.retain(operation);
      const watch = environment.subscribe(environment.lookup(operation.fragment), ({ data }) => onData(data));
      const fetch = () => void environment.execute({ operation }).subscribe({});
      fetch();
      return {
        refetch: fetch,
        stop() {
          watch.dispose();
          retained.dispose();
        },
      };
    },
    watchFragment(name, ref, onData) {
      const snapshot = lookup(name, ref);
      onData(snapshot.data);
      return environment.subscribe(snapshot, ({ data }) => onData(data)).dispose;
    },
    // What usePaginationFragment does: the query again with a cursor, which the connection handler merges.
    loadNext(name, { pageInfo }) {
      const operation = createOperationDescriptor(documents[name], { after: pageInfo.endCursor });
      environment.execute({ operation }).subscribe({});
    },
    has: (_, { id }) => environment.getStore().getSource().has(id),
    mutate(name, variables, optimisticResponse) {
      commitMutation(environment, { mutation: documents[name], variables, optimisticResponse, onError() {} });
    },
  };
}

export const react = {
  Provider: ({ client, children }) =>
    createElement(RelayEnvironmentProvider, { environment: client.environment }, children),
  useFeed: () => useLazyLoadQuery(documents.Feed, {}),
  useSearch: (state) => useLazyLoadQuery(documents.Search, { state }),
  useFragment: (name, ref) => useFragment(documents[name], ref),
};
