import { operationOfRequest } from "../client/requests/dispatcher.ts";
import { compile } from "../document/compile.ts";
import { argument, directive } from "../document/definition.ts";
import type { Definition } from "../document/definition.ts";
import { valueOf } from "../document/literals.ts";
import { TypeKnowledge } from "../plan/type-knowledge.ts";
import { ensure } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import { payloadsOf } from "../transport/payloads.ts";
import type { Transport, TransportRequest } from "../transport/types.ts";
import { Exchange } from "./exchange.ts";
import type { Setting } from "./exchange.ts";
import { DEFAULT_MAX_REQUESTS, Split } from "./split.ts";

/**
 * The options of {@link emulateDefer}.
 * @example emulateDefer(transport, { maxRequests: 3 })
 */
export interface EmulateDeferOptions {
  /** How many requests one query has under way at most, its main one included. Further parts share one. 6 by default. */
  maxRequests?: number;
}

/** By definition, and then by the fields that other documents have marked as keys. */
const splits = /* @__PURE__ */ new WeakMap<Definition, Map<string, Split>>();

/**
 * Gives `@defer` to a server that has no incremental delivery. A query goes without its deferred parts, and at the
 * same time one narrow query for each of them; their answers become the payloads of one response.
 * Put it outside `retry`, `auth` and `persistedQueries`.
 * @example createClient({ transport: emulateDefer(http({ url: "/graphql" })) });
 */
export function emulateDefer(
  transport: Transport,
  { maxRequests = DEFAULT_MAX_REQUESTS }: EmulateDeferOptions = {},
): Transport {
  if (!(maxRequests >= 1) || Math.floor(maxRequests) !== maxRequests) {
    throw failure(
      "DOCUMENT",
      `emulateDefer cannot keep to ${maxRequests} requests.`,
      process.env.NODE_ENV !== "production" && "Give `maxRequests` a whole number from 1 up.",
    );
  }
  return async function* (request) {
    if (!request.incremental) return yield* payloadsOf(transport, request);
    yield* new Exchange(transport, request, settingOf(request), maxRequests).run();
  };
}

function settingOf(request: TransportRequest): Setting {
  const { query, variables } = request;
  if (query === undefined) {
    throw failure(
      "DOCUMENT",
      "emulateDefer was given a request without its text.",
      process.env.NODE_ENV !== "production" &&
        "Put it outside the wrapper that takes the text away: emulateDefer(persistedQueries(http(…))).",
    );
  }
  const operation = operationOfRequest(request);
  const nothing = (): void => {};
  const rules = operation ?? {
    options: {},
    types: new TypeKnowledge(undefined, { onRollback: nothing, answered: nothing, corrected: nothing }),
  };
  // A wrapper may have rewritten the text, or there may be no client above.
  const isOwnText = operation?.document!.text === query;
  const { lowered } = isOwnText ? operation.document! : compile(query, rules.options);
  const marked = [...new Set([...rules.types.markedKeys.values()].map(({ field }) => field))].sort();
  const split = ensure(
    ensure(splits, lowered, () => new Map()),
    marked.join(),
    () => new Split(lowered, rules.options, marked),
  );

  const defaults = lowered.variables.flatMap(({ name, fallback }) =>
    fallback ? [[name, valueOf(fallback)]] : [],
  );
  const given = Object.entries(variables).filter(([, value]) => value !== undefined);
  const values = Object.fromEntries([...defaults, ...given]);
  return {
    split,
    rules,
    values,
    labelOf({ group }) {
      const label = argument(directive(group, "defer")!.args, "label");
      return isOwnText ? group.partId : label && valueOf(label, values);
    },
  };
}
