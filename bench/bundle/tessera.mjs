import { createClient } from "tessera-graphql";

export { gql, TesseraProvider, useFragment, useMutation, useQuery } from "tessera-graphql";
export const client = createClient({ url: "/graphql" });
