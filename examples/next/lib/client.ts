import { createClient } from "tessera-graphql";

/** For client components, in the browser and during server rendering. */
export const makeClient = () =>
  createClient({ url: process.env.NEXT_PUBLIC_GRAPHQL_URL, credentials: "include", leanText: true });
