"use client";

import { useInsertionEffect, useMemo } from "react";
import { IDLE } from "../client/result.ts";
import type { SubscriptionActions, SubscriptionOptions, SubscriptionResult } from "../client/types.ts";
import { CONNECTING, SubscriptionWatcher } from "../client/watchers/subscription-watcher.ts";
import type { SubscriptionSettings } from "../client/watchers/subscription-watcher.ts";
import type {
  AnyDocument,
  ResultOf,
  VariablesArgument,
  VariablesOf,
  VariablesOption,
} from "../document/types.ts";
import { bindVariables } from "../document/variables.ts";
import type { Operations } from "../store/operation.ts";
import { useSession } from "./provider.ts";
import type { SkipToken } from "./skip-token.ts";
import { skipToken } from "./skip-token.ts";
import { constant } from "./source.ts";
import type { Source } from "./source.ts";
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
    | [
        options: UseSubscriptionOptions<Doc> &
          (
            | VariablesOption<Doc>
            | { readonly skip: true }
            | { readonly variables: VariablesOf<Doc> | SkipToken }
          ),
      ]
): SubscriptionResult<ResultOf<Doc>> & SubscriptionActions;
export function useSubscription(subscription: AnyDocument, given?: object): unknown {
  const { skip, ...settings } = (given ?? {}) as SubscriptionSettings & { readonly skip?: boolean };
  const session = useSession();
  const { operations } = session.bindings.dispatcher;
  const document = operations.compile(subscription, "subscription");
  const skipped = skip || (settings.variables as unknown) === skipToken;
  const variables = skipped
    ? undefined
    : bindVariables(document, settings.variables, operations.store.options);
  const key = variables && JSON.stringify([variables.key, settings.headers, settings.extensions]);
  // The document and the key stand for all that is in the settings. A reset gives a new session.
  const line = useMemo(
    () => {
      if (!key) return SKIPPED;
      return session.paused ? PAUSED : openLine(operations, subscription, settings);
    },
    // oxlint-disable-next-line react/exhaustive-deps
    [session, document, key],
  );
  // Each line keeps the last `update` of its own variables, so a late event never reaches that of the next ones.
  useInsertionEffect(() => line.setUpdate(settings.update));
  return useTracked(line.source, line.actions)[0];
}

/** One subscription of one component, for one set of variables. */
interface Line {
  readonly source: Source<SubscriptionResult>;
  readonly actions: SubscriptionActions;
  setUpdate(update: SubscriptionSettings["update"]): void;
}

const SKIPPED = /* @__PURE__ */ closedLine({ ...IDLE, reconnecting: false });
const PAUSED = /* @__PURE__ */ closedLine(CONNECTING);

function closedLine(result: SubscriptionResult): Line {
  return { source: constant(result), actions: { restart() {} }, setUpdate() {} };
}

function openLine(operations: Operations, subscription: AnyDocument, settings: SubscriptionSettings): Line {
  let { update } = settings;
  const operation = operations.single(subscription, "subscription", settings.variables);
  const watcher = new SubscriptionWatcher(operation, {
    ...settings,
    update: (...args) => update?.(...args),
    endsWithReset: true,
  });
  return {
    // It opens as soon as the component has committed, so that is what its first render says.
    source: {
      subscribe: watcher.subscribe,
      getSnapshot: () => (watcher.active ? watcher.getSnapshot() : CONNECTING),
    },
    actions: { restart: watcher.restart },
    setUpdate: (next) => void (update = next),
  };
}
