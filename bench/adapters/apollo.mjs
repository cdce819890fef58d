import { ApolloClient, ApolloLink, gql, InMemoryCache } from "@apollo/client";
import { Defer20220824Handler } from "@apollo/client/incremental";
import { ApolloProvider, useFragment, useSuspenseFragment, useSuspenseQuery } from "@apollo/client/react";
import { cacheSizes } from "@apollo/client/utilities";
import { createElement } from "react";
import { Observable } from "rxjs";
import { parseAll } from "../lib/documents.mjs";

// 10,000 rows overflow the default memoization limits, which would measure eviction rather than Apollo.
if (!process.env.APOLLO_DEFAULT_LIMITS) {
  for (const key of ["maybeBroadcastWatch", "executeSelectionSet", "executeSubSelectedArray"])
    cacheSizes[`inMemoryCache.${key}`] = 1e6;
}

const documents = parseAll(gql);
const fragmentOptions = (name, from) => ({ fragment: documents[name], fragmentName: name, from });

export const masks = true;

export function createClient(transport) {
  const apollo = new ApolloClient({
    cache: new InMemoryCache(),
    dataMasking: true,
    incrementalHandler: new Defer20220824Handler(),
    link: new ApolloLink(
      (operation) => new Observable((sink) => transport.request(operation.operationName, sink)),
    ),
  });
  return {
    apollo,
    write: (data) => void apollo.writeQuery({ query: documents.Feed, data }),
    readQuery: () => apollo.watchQuery({ query: documents.Feed }).getCurrentResult().data,
    readFragment: (name, ref) => apollo.watchFragment(fragmentOptions(name, ref)).getCurrentResult().data,
    watchQuery(name, onData) {
      const query = apollo.watchQuery({ query: documents[name], notifyOnNetworkStatusChange: false });
      let last;
      const subscription = query.subscribe(({ data }) => data && data !== last && onData((last = data)));
      return { refetch: () => void query.refetch(), stop: () => subscription.unsubscribe() };
    },
    watchFragment(name, ref, onData) {
      const subscription = apollo
        .watchFragment(fragmentOptions(name, ref))
        .subscribe(({ data }) => onData(data));
      return () => subscription.unsubscribe();
    },
    mutate(name, variables, optimisticResponse) {
      apollo.mutate({ mutation: documents[name], variables, optimisticResponse }).catch(() => {});
    },
  };
}

const useMasked = process.env.APOLLO_USE_FRAGMENT ? useFragment : useSuspenseFragment;

export const react = {
  Provider: ({ client, children }) => createElement(ApolloProvider, { client: client.apollo }, children),
  useFeed: () => useSuspenseQuery(documents.Feed).data,
  useFragment: (name, ref) => useMasked(fragmentOptions(name, ref)).data,
};
