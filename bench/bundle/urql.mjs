// urql has no fragment hook to include.
import { cacheExchange } from "@urql/exchange-graphcache";
import { Client, fetchExchange } from "urql";

export { gql, Provider, useMutation, useQuery } from "urql";
export const client = new Client({ url: "/graphql", exchanges: [cacheExchange({}), fetchExchange] });
