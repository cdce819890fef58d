"use client";

import { ServerInsertedHTMLContext, useServerInsertedHTML } from "next/navigation.js";
import { createContext, createElement, Suspense, useContext, useState } from "react";
import type { Context, ReactElement, ReactNode } from "react";
import { dispatcherOfClient } from "../client/client.ts";
import type { Client } from "../client/types.ts";
import { TesseraProvider } from "../react/provider.ts";
import { bindingsOf } from "../react/bindings.ts";
import { failure } from "../support/errors.ts";
import { BrowserPage } from "./browser-page.ts";
import type { Page } from "./page.ts";
import { ServerPage } from "./server-page.ts";
import { useRendersHtml } from "./use-snapshot-source.ts";
import { EVENTS } from "./wire.ts";
import type { Handle } from "./wire.ts";

const PageContext: Context<Page | undefined> = /* @__PURE__ */ createContext<Page | undefined>(undefined);

/** The browser's page is kept on its document: React discards state when hydration fails. */
const PAGE = Symbol();

/**
 * Gives a client to the hooks of an App Router app: one for each request on the server, and one in the browser.
 * What `useQuery` fetches during server rendering reaches the browser ahead of its HTML.
 * @example
 * "use client";
 * export const Providers = ({ children }) => <NextProvider makeClient={makeClient}>{children}</NextProvider>;
 */
export function NextProvider({
  makeClient,
  children,
}: {
  /** Makes a new client on each call. */
  readonly makeClient: () => Client;
  readonly children?: ReactNode;
}): ReactElement {
  // Only the App Router's server renderer provides this. A global `window` proves nothing: servers polyfill it.
  const onServer = !!useContext(ServerInsertedHTMLContext);
  const nested = !!useContext(PageContext);
  const [page] = useState(() => (onServer ? new ServerPage(fresh(makeClient)) : browserPage(makeClient)));
  useServerInsertedHTML(() => {
    const events = (page as ServerPage).drain();
    // React escapes the attribute, and a script of this type never runs, so it needs no nonce.
    return events && createElement("script", { type: "application/json", [EVENTS]: events });
  });
  if (nested) {
    throw failure(
      "DOCUMENT",
      "NextProvider is inside another.",
      process.env.NODE_ENV !== "production" &&
        "Keep the one in the root layout. To reach a second API, give its client a `split` transport.",
    );
  }
  return createElement(
    PageContext.Provider,
    { value: page },
    createElement(TesseraProvider, { client: page.client }, children),
    createElement(Suspense, null, createElement(AwaitRequests, { page })),
  );
}

/** Holds the response open for the parts that no component waits for, such as streamed items. */
function AwaitRequests({ page }: { readonly page: Page }): null {
  const unfinished = page instanceof ServerPage && page.unfinished();
  if (unfinished) throw unfinished;
  return null;
}

/** The client half of `Preload`. It starts storing during its render, ahead of the readers below it. */
export function Preloaded({
  handle,
  children,
}: {
  readonly handle: Handle;
  readonly children?: ReactNode;
}): ReactNode {
  const page = useContext(PageContext);
  const inHtml = useRendersHtml();
  if (!page) {
    throw failure(
      "DOCUMENT",
      "Preload has no NextProvider above it.",
      process.env.NODE_ENV !== "production" && "Render <NextProvider makeClient={…}> in the root layout.",
    );
  }
  page.preloaded(handle, inHtml);
  return children;
}

function browserPage(makeClient: () => Client): Page {
  if (typeof document === "undefined") {
    throw failure(
      "DOCUMENT",
      "NextProvider needs the App Router.",
      "Elsewhere, use TesseraProvider with `store.extract` and `store.restore`.",
    );
  }
  return ((document as { [PAGE]?: Page })[PAGE] ??= new BrowserPage(fresh(makeClient), document));
}

function fresh(makeClient: () => Client): Client {
  const client = typeof makeClient === "function" ? makeClient() : undefined;
  const dispatcher = client && dispatcherOfClient(client);
  if (dispatcher && !bindingsOf(dispatcher).hydration) return client;
  throw failure(
    "DOCUMENT",
    "`makeClient` must return a new client on each call, or visitors would share their data.",
    process.env.NODE_ENV !== "production" && "Pass `() => createClient(…)`.",
  );
}
