"use client";

import { createElement, useContext, useMemo } from "react";
import type { ReactElement, ReactNode } from "react";
import type { Client } from "../client/types.ts";
import { bindingsOfClient } from "../react/bindings.ts";
import { SessionContext, TesseraProvider, useCommitEffect } from "../react/provider.ts";
import { failure } from "../support/errors.ts";
import { PreloadsContext, ScopeContext } from "./contexts.ts";
import type { Scope } from "./contexts.ts";
import { Page } from "./page.ts";
import { useMeeting } from "./use-snapshot-source.ts";
import type { PreloadHandle } from "./wire.ts";

/**
 * A client that takes part in streaming, as `createServerPage` or `createBrowserPage` gives it.
 * @example const page: StreamPage = createBrowserPage(client);
 */
export interface StreamPage {
  readonly client: Client;
}

/**
 * Gives a page's client to the hooks below it, in the place of `TesseraProvider`.
 * @example <StreamProvider page={page} scope={user?.id}><App /></StreamProvider>
 */
export function StreamProvider({
  page: given,
  scope,
  children,
}: {
  readonly page: StreamPage;
  /** Whose data this is, such as the user's id. When it changes, the store is reset, and so is every hook's state. */
  readonly scope?: string | number | boolean | null;
  readonly children?: ReactNode;
}): ReactElement {
  const page = given?.client && bindingsOfClient(given.client).hydration;
  if (!(page instanceof Page)) {
    throw failure(
      "DOCUMENT",
      "StreamProvider has no page.",
      process.env.NODE_ENV !== "production" &&
        "Pass `page={createServerPage(client)}` on the server, and `page={createBrowserPage(client)}` in the browser.",
    );
  }
  return createElement(
    ScopeContext.Provider,
    { value: scope },
    createElement(EnterScope, { page, scope }),
    createElement(TesseraProvider, { client: page.client, scope }, children),
  );
}

/** It comes first, so that its effect makes the reset that `TesseraProvider` would. */
function EnterScope({ page, scope }: { readonly page: Page; readonly scope: Scope }): null {
  useCommitEffect(() => page.enter(scope), [page, scope]);
  return null;
}

/** The page of the nearest provider, if that has one. */
export function usePage(): Page | undefined {
  const hydration = useContext(SessionContext)?.bindings.hydration;
  return hydration instanceof Page ? hydration : undefined;
}

/**
 * Gives a handle's response to the `useQuery` below that has the same document and variables.
 * With a new handle, those readers wait for its first payload, so a transition ends on fresh data.
 * @example <Preloaded handle={loaderData.shelf}><ShelfPage /></Preloaded>
 */
export function Preloaded({
  handle,
  children,
}: {
  readonly handle: PreloadHandle;
  readonly children?: ReactNode;
}): ReactElement {
  const page = usePage();
  const meeting = useMeeting();
  const outer = useContext(PreloadsContext);
  if (!page) {
    throw failure(
      "DOCUMENT",
      "Preloaded has no StreamProvider above it.",
      process.env.NODE_ENV !== "production" && "Render <StreamProvider page={…}> around the app.",
    );
  }
  // It starts storing during its render, ahead of the readers below it.
  const delivery = page.preloaded(handle, meeting);
  const all = useMemo(() => [...outer, delivery], [outer, delivery]);
  useCommitEffect(() => delivery.reveal(), [delivery]);
  return createElement(PreloadsContext.Provider, { value: all }, children);
}
