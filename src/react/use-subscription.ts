"use client";

import { useMemo } from "react";
import { engineOfClient } from "../client/client.ts";
import { IDLE } from "../client/result.ts";
import { SubscriptionWatcher } from "../client/subscription.ts";
import type { SubscriptionSettings } from "../client/subscription.ts";
import type { Result, SubscriptionOptions } from "../client/types.ts";
import type { AnyDocument, ResultOf, VariablesArgument, VariablesOption } from "../document/types.ts";
import { bindVariables } from "../document/variables.ts";
import { useClient } from "./provider.ts";
import { constant } from "./source.ts";
import { useLatest } from "./use-latest.ts";
import { useTracked } from "./use-tracked.ts";

/**
 * What `useSubscription` takes beside the variables.
 * @example useSubscription(Arrived, { skip: !signedIn })
 */
export interface UseSubscriptionOptions<Doc> extends SubscriptionOptions<Doc> {
  /** Opens nothing, and gives the status `idle`. */
  readonly skip?: boolean;
}

/**
 * Holds a subscription open while the component is mounted. Events go through the store, so other components
 * see them; this one renders for an event only if it reads `data`. It never suspends.
 * @example
 * useSubscription(EmailArrived, { update: (store, data) => store.list(store.root, "emails").prepend(data.email) });
 */
export function useSubscription<Doc extends AnyDocument>(
  subscription: Doc,
  ...options:
    | VariablesArgument<Doc, UseSubscriptionOptions<Doc>>
    | [options: UseSubscriptionOptions<Doc> & (VariablesOption<Doc> | { readonly skip: true })]
): Result<ResultOf<Doc>>;
export function useSubscription(subscription: AnyDocument, given?: object): unknown {
  const settings = (given ?? {}) as SubscriptionSettings & { readonly skip?: boolean };
  const engine = engineOfClient(useClient());
  const latest = useLatest(settings);
  const { cache } = engine;
  const document = cache.compile(subscription, "subscription");
  const key =
    !settings.skip &&
    JSON.stringify([
      bindVariables(document, settings.variables, cache.options).key,
      settings.headers,
      settings.extensions,
    ]);
  const source = useMemo(
    () =>
      key
        ? new SubscriptionWatcher(engine, subscription, {
            ...settings,
            update: (...args) => latest.current.update?.(...args),
          })
        : constant(IDLE),
    // The document and the key stand for all that is in the settings.
    // oxlint-disable-next-line react/exhaustive-deps
    [engine, document, key, latest],
  );
  return useTracked(source, undefined)[0];
}
