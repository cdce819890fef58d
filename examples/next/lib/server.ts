import { cookies } from "next/headers";
import { createClient } from "tessera-graphql";
import { createServerClient } from "tessera-graphql/next";

/** For Server Components, which alone can read the visitor's cookies. */
export const { getClient, Preload, query, readFragment, share } = createServerClient(() =>
  createClient({
    url: process.env.NEXT_PUBLIC_GRAPHQL_URL,
    headers: async () => ({ cookie: (await cookies()).toString() }),
    leanText: true,
  }),
);
