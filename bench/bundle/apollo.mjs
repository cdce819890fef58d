import { ApolloClient, HttpLink, InMemoryCache } from "@apollo/client";
import { Defer20220824Handler } from "@apollo/client/incremental";

export { gql } from "@apollo/client";
export { ApolloProvider, useFragment, useMutation, useSuspenseQuery } from "@apollo/client/react";
export const client = new ApolloClient({
  cache: new InMemoryCache(),
  dataMasking: true,
  incrementalHandler: new Defer20220824Handler(),
  link: new HttpLink({ uri: "/graphql" }),
});
