"use client";

import { ServerInsertedHTMLContext, useServerInsertedHTML } from "next/navigation.js";
import { createElement, Fragment, Suspense, useContext, useEffect, useState } from "react";
import type { ReactElement, ReactNode } from "react";
import type { Client } from "../client/types.ts";
import { SessionContext } from "../react/provider.ts";
import { BrowserPage } from "../ssr/browser-page.ts";
import { isUnusedClient } from "../ssr/page.ts";
import type { Page } from "../ssr/page.ts";
import { Preloaded, StreamProvider, usePage } from "../ssr/provider.ts";
import { ServerPage } from "../ssr/server-page.ts";
import { useMeeting } from "../ssr/use-snapshot-source.ts";
import { EVENTS } from "../ssr/wire.ts";
import type { PreloadHandle } from "../ssr/wire.ts";
import { failure } from "../support/errors.ts";
import { NEXT } from "./host.ts";
import { ServerRenders } from "./server-renders.ts";

/**
 * The browser's page is kept outside React, which discards state when hydration fails or a first render suspends.
 * Its keeper is the document, or else the client of a provider above, such as a story's.
 */
const PAGE = Symbol();

type Keeper = { [PAGE]?: Page };

/**
 * Gives a client to the hooks of an App Router app: one for each request on the server, and one in the browser.
 * What `useQuery` fetches during server rendering reaches the browser ahead of its HTML.
 * @example
 * "use client";
 * export const Providers = ({ children }) => <NextProvider makeClient={makeClient}>{children}</NextProvider>;
 */
export function NextProvider({
  makeClient,
  scope,
  children,
}: {
  /** Makes a new client on each call. */
  readonly makeClient: () => Client;
  /** Whose data this is, such as the user's id. When it changes, the store is reset, and so is every hook's state. */
  readonly scope?: string | number | boolean | null;
  readonly children?: ReactNode;
}): ReactElement {
  // Only the App Router's server renderer provides this. A global `window` proves nothing: servers polyfill it.
  const onServer = !!useContext(ServerInsertedHTMLContext);
  const outer = useContext(SessionContext)?.client;
  if (usePage()) {
    throw failure(
      "DOCUMENT",
      "NextProvider is inside another.",
      process.env.NODE_ENV !== "production" &&
        "Keep the one in the root layout. To reach a second API, give its client a `split` transport.",
    );
  }
  const [page] = useState(() =>
    onServer ? new ServerPage(fresh(makeClient), NEXT) : browserPage(makeClient, outer),
  );
  useEffect(() => keepWhileMounted(page, outer), [page, outer]);
  useRefresh(page, children);
  useServerInsertedHTML(() =>
    // React escapes the attribute, and a script of this type never runs, so it needs no nonce.
    createElement("script", { type: "application/json", [EVENTS]: (page as ServerPage).drain() }),
  );
  return createElement(
    Fragment,
    null,
    createElement(StreamProvider, { page, scope }, children),
    createElement(Suspense, null, createElement(AwaitRequests, { page })),
  );
}

/** Makes `router.refresh()` and revalidating actions reach the queries that have no `Preload`. */
function useRefresh(page: Page, children: ReactNode): void {
  const browser = page instanceof BrowserPage && inAppRouter() ? page : undefined;
  const [renders] = useState(() => browser && new ServerRenders(() => browser.beginRefresh()));
  const render = renders?.numberOf(children);
  useEffect(() => browser?.endRefresh(), [browser, render]);
}

/** Holds the response open for the parts that no component waits for, such as streamed items. */
function AwaitRequests({ page }: { readonly page: Page }): null {
  const unfinished = page instanceof ServerPage && page.unfinished();
  if (unfinished) throw unfinished;
  return null;
}

/** The client half of `Preload`. */
export function NextPreloaded({
  handle,
  children,
}: {
  readonly handle: PreloadHandle;
  readonly children?: ReactNode;
}): ReactNode {
  if (!usePage()) throw noProvider();
  return createElement(Preloaded, { handle }, children);
}

/**
 * Stands for it where no Server Components run, as in a story. Below a plain provider it sends nothing, and leaves
 * the query to that client. Its readers never wait, since each attempt at this render brings another handle.
 */
export function LocalPreloaded({
  start,
  children,
}: {
  readonly start: () => PreloadHandle;
  readonly children?: ReactNode;
}): ReactNode {
  const page = usePage();
  const meeting = useMeeting();
  if (!useContext(SessionContext)) throw noProvider();
  page?.preloaded(start(), meeting).reveal();
  return children;
}

function noProvider(): Error {
  return failure(
    "DOCUMENT",
    "Preload has no NextProvider above it.",
    process.env.NODE_ENV !== "production" && "Render <NextProvider makeClient={…}> in the root layout.",
  );
}

/** The App Router's HTML makes this array before any of the app's code runs. */
function inAppRouter(): boolean {
  return "__next_f" in globalThis;
}

function browserPage(makeClient: () => Client, outer: Client | undefined): Page {
  if (typeof document === "undefined") {
    throw failure(
      "DOCUMENT",
      "NextProvider needs the App Router.",
      process.env.NODE_ENV !== "production" &&
        "Elsewhere, use `tessera-graphql/ssr`, or TesseraProvider with `store.extract` and `store.restore`.",
    );
  }
  const keeper = (outer ?? document) as Keeper;
  keeper[PAGE] ??= new BrowserPage(fresh(makeClient), NEXT, document);
  return keeper[PAGE];
}

/** In an app the page lasts as long as its document. A story or a test shares its document with the next one. */
function keepWhileMounted(page: Page, outer: Client | undefined): (() => void) | undefined {
  if (inAppRouter()) return undefined;
  const keeper = (outer ?? document) as Keeper;
  keeper[PAGE] = page;
  return () => {
    if (keeper[PAGE] === page) delete keeper[PAGE];
  };
}

function fresh(makeClient: () => Client): Client {
  const client = typeof makeClient === "function" ? makeClient() : undefined;
  if (isUnusedClient(client)) return client;
  throw failure(
    "DOCUMENT",
    "`makeClient` must return a new client on each call, or visitors would share their data.",
    process.env.NODE_ENV !== "production" && "Pass `() => createClient(…)`.",
  );
}
