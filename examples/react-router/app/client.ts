import { createContext } from "react";
import { createClient } from "tessera-graphql";
import type { StreamPage } from "tessera-graphql/ssr";

/** On the server it passes on the request's cookies. The browser sends its own. */
export const makeClient = (request?: Request) =>
  createClient({
    url: import.meta.env.VITE_GRAPHQL_URL,
    headers: { cookie: request?.headers.get("cookie") },
    credentials: "include",
    leanText: true,
  });

/** Takes the page from the entries to the root route, which knows the scope. */
export const PageContext = createContext<StreamPage>(undefined!);
