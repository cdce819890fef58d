"use client";

import { createContext, createElement, useContext } from "react";
import type { Context, ReactElement, ReactNode } from "react";
import type { Client } from "../client/types.ts";
import { failure } from "../support/errors.ts";

export const ClientContext: Context<Client | undefined> = /* @__PURE__ */ createContext<Client | undefined>(
  undefined,
);

/**
 * Gives a client to the hooks below it. Make the client outside any component, or keep it in state.
 * @example <TesseraProvider client={client}><App /></TesseraProvider>
 */
export function TesseraProvider({
  client,
  children,
}: {
  readonly client: Client;
  readonly children?: ReactNode;
}): ReactElement {
  return createElement(ClientContext.Provider, { value: client }, children);
}

/**
 * The nearest provider's client.
 * @example const { resetErrors } = useClient();
 */
export function useClient(): Client {
  const client = useContext(ClientContext);
  if (client) return client;
  throw failure(
    "DOCUMENT",
    "There is no client.",
    process.env.NODE_ENV !== "production" &&
      "Render this component inside <TesseraProvider client={createClient(…)}>.",
  );
}
