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
import type { Client } from "../client/types.ts";
import { failure } from "../support/errors.ts";
import { bindingsOfClient } from "./bindings.ts";
import type { Bindings } from "./bindings.ts";
import { useResets } from "./use-resets.ts";

/** Whose data the store holds. A reset leaves it as it is, and so renders no hook that needs only this. */
interface Account {
  readonly client: Client;
  readonly scope: unknown;
}

/**
 * What a provider gives the hooks that read the store. It is a new object after each reset, so that every reader
 * renders again before it shows, even one that is hidden in an `Activity` and has no subscription to hear by.
 */
export interface Session extends Account {
  readonly bindings: Bindings;
  readonly resetAt: number;
  /** The event that reset the store may yet unmount a reader, so none starts again in this render. */
  readonly paused: boolean;
}

const AccountContext = /* @__PURE__ */ createContext<Account | undefined>(undefined);

export const SessionContext: Context<Session | undefined> = /* @__PURE__ */ createContext<
  Session | undefined
>(undefined);

/** React 18 warns of a layout effect on the server, where neither kind runs. */
export const useCommitEffect: typeof useEffect = (effect, dependencies) =>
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
  const [resetAt, paused] = useResets(bindings.resets);
  const [entered, shown] = useScope(bindings, scope, children);
  const account = useMemo(() => ({ client, scope: entered }), [client, entered]);
  const session = useMemo(
    () => ({ ...account, bindings, resetAt, paused }),
    [account, bindings, resetAt, paused],
  );
  const inner = createElement(SessionContext.Provider, { value: session }, shown);
  return createElement(AccountContext.Provider, { value: account }, inner);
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
  const left = scope === undefined ? undefined : bindings.dispatcher.scope;
  const previous = last ?? (left && { scope: left.value });
  const changing = !!previous && !Object.is(previous.scope, scope);
  useCommitEffect(() => {
    committed.current = { bindings, scope, children };
    if (scope !== undefined || changing) bindings.enter(scope, changing ? "emptied" : "as it is");
    if (changing) renderAgain();
  });
  return changing ? [previous.scope, last?.children] : [scope, children];
}

export function useSession(): Session {
  return provided(useContext(SessionContext));
}

export function useAccount(): Account {
  return provided(useContext(AccountContext));
}

function provided<Value>(value: Value | undefined): Value {
  if (value) return value;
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
  return useAccount().client;
}
