"use client";

import {
  createContext,
  createElement,
  useContext,
  useEffect,
  useLayoutEffect,
  useMemo,
  useReducer,
  useRef,
} from "react";
import type { Context, ReactElement, ReactNode } from "react";
import { useSyncExternalStore } from "use-sync-external-store/shim";
import type { Client } from "../client/types.ts";
import { failure } from "../support/errors.ts";
import { bindingsOfClient } from "./bindings.ts";
import type { Bindings } from "./bindings.ts";

/**
 * What a provider gives its hooks. It is a new object after each reset, so that every reader renders again
 * before it shows, even one that is hidden in an `Activity` and has no subscription to hear by.
 */
export interface Session {
  readonly client: Client;
  readonly bindings: Bindings;
  readonly scope: unknown;
  readonly resetAt: number;
}

export const SessionContext: Context<Session | undefined> = /* @__PURE__ */ createContext<
  Session | undefined
>(undefined);

/** React 18 warns of a layout effect on the server, where neither kind runs. */
const useCommitEffect: typeof useEffect = (effect, dependencies) =>
  (typeof window === "undefined" ? useEffect : useLayoutEffect)(effect, dependencies);

/**
 * Gives a client to the hooks below it. Make the client outside any component, or keep it in state.
 * @example <TesseraProvider client={client} scope={user?.id}><App /></TesseraProvider>
 */
export function TesseraProvider({
  client,
  scope,
  children,
}: {
  readonly client: Client;
  /** Whose data this is, such as the user's id. When it changes, the store is reset, and so is every hook's state. */
  readonly scope?: string | number | boolean | null;
  readonly children?: ReactNode;
}): ReactElement {
  const bindings = bindingsOfClient(client);
  const resetAt = useSyncExternalStore(
    bindings.resets.subscribe,
    bindings.resets.getSnapshot,
    bindings.resets.getSnapshot,
  );
  const [entered, shown] = useScope(bindings, scope, children);
  const session = useMemo(
    () => ({ client, bindings, scope: entered, resetAt }),
    [client, bindings, entered, resetAt],
  );
  return createElement(SessionContext.Provider, { value: session }, shown);
}

/**
 * A render may not write to the store, and the new scope's children may not see the old data. So the old
 * children stay for one more commit, which resets the store and lets the new ones in before anything is painted.
 */
function useScope(
  bindings: Bindings,
  scope: unknown,
  children: ReactNode,
): [scope: unknown, children: ReactNode] {
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);
  const committed = useRef<{
    readonly bindings: Bindings;
    readonly scope: unknown;
    readonly children: ReactNode;
  }>(undefined);
  // oxlint-disable react/refs -- What was last committed is just what this render may have to show again.
  const last = committed.current?.bindings === bindings ? committed.current : undefined;
  // A provider that comes anew finds the store in the scope that the last one left, if both have one.
  const previous = last ?? (scope === undefined ? undefined : bindings.scope);
  const changing = !!previous && !Object.is(previous.scope, scope);
  useCommitEffect(() => {
    committed.current = { bindings, scope, children };
    const entering = changing && !(bindings.scope && Object.is(bindings.scope.scope, scope));
    if (scope !== undefined || changing) bindings.enter(scope);
    if (entering) bindings.dispatcher.store.reset();
    if (changing) renderAgain();
  });
  return changing ? [previous.scope, last?.children] : [scope, children];
}

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (session) return session;
  throw failure(
    "DOCUMENT",
    "There is no client.",
    process.env.NODE_ENV !== "production" &&
      "Render this component inside <TesseraProvider client={createClient(…)}>.",
  );
}

/**
 * The nearest provider's client.
 * @example const { resetErrors } = useClient();
 */
export function useClient(): Client {
  return useSession().client;
}
