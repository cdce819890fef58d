import type { Client } from "../client/types.ts";
import type { Definition } from "../document/definition.ts";
import { ensure } from "../support/collections.ts";
import { failure, TesseraError } from "../support/errors.ts";
import { copy, isObject, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { fixtureQuery, HOLDER } from "./fixture-query.ts";
import type { FixtureOptions } from "./fixture-types.ts";
import { hash } from "./generate.ts";
import { LatePart } from "./late-parts.ts";
import { ownSchema } from "./own-schema.ts";
import { identityOf, knowledgeOf, Placement } from "./placement.ts";
import type { Delivery } from "./placement.ts";
import { keyFields, Responder } from "./responder.ts";
import type { Outcome } from "./selector.ts";
import type { Claims } from "./story.ts";
import { describe, isPromise, signatureOf } from "./values.ts";

/** One call of `fixture`. */
export interface Call {
  readonly fragment: Definition;
  readonly input: unknown;
  readonly options: FixtureOptions;
  readonly site: string;
}

/** A fixture whose data has been checked, and not yet written. */
export interface Draft {
  readonly claims: Claims;
  /** The client has this fixture already, and a promise of it was rejected. */
  readonly rejected: boolean;
  place(): object;
}

interface Written {
  readonly fragment: Definition;
  /** Equal for calls with equal data and options. */
  readonly call: string;
  readonly claims: Claims;
  readonly rejected: () => boolean;
  readonly ref: () => object;
}

/** By client, the latest fixture of each fragment and object, so that a render undoes no mutation. */
const written = new WeakMap<Client, Map<string, Written>>();

/** Checks a fixture's data against what a client knows. `home` says whose client that is. */
export function draft(
  { fragment, input, options, site }: Call,
  client: Client,
  home: "given" | "story" | "own",
): Draft {
  const { seed = 0 } = options;
  const schema = options.schema && ownSchema(options.schema);
  const knowledge = knowledgeOf(client);
  // Copies, since late parts read them after the caller may have changed its own.
  const data = copy({ ...(input as JsonObject) }, true) as JsonObject;
  const variables = copy(options.variables ?? {}, true) as JsonObject;
  const deferred = Object.entries(options.deferred ?? {}).filter(([, state]) => state !== undefined);
  const content = signatureOf([data, variables, seed]);
  const waits = signatureOfWaits(deferred, options.client ? undefined : site);
  const call = signatureOf([content, waits, !!schema, !!options.client, knowledge.resetAt]);

  const typename = typeof data.__typename === "string" ? data.__typename : fragment.on!;
  const keys = keyFields(knowledge, typename).filter((key) => own(data, key) !== undefined);
  const atRoot =
    fragment.on === (knowledge.options.schema?.roots.query ?? schema?.getQueryType()?.name ?? "Query");
  const query = fixtureQuery(fragment, {
    deferred: deferred.map(([label]) => label),
    variables,
    keys,
    // An object with no identity takes its React key from this name.
    field: atRoot ? undefined : `${fragment.name}_${hash(content).toString(36)}`,
  });
  const earlier = ensure(written, client, () => new Map<string, Written>());
  const same = [...earlier.values()].find((each) => each.fragment === fragment && each.call === call);
  // A promise that is passed over must not be reported as an unhandled rejection.
  for (const [, state] of deferred) if (isPromise(state)) state.then(undefined, () => {});
  if (same) return { claims: same.claims, rejected: same.rejected(), place: same.ref };

  const placement = new Placement(client, query, variables, !atRoot);
  const parts = new Map<string, Outcome | "pending">();
  const responder = new Responder(fragment, {
    knowledge,
    schema,
    variables,
    parts,
    shared: home !== "own",
    standIns: home !== "given",
  });
  const respond = (): Delivery => responder.respond(placement.query, data, `${seed}`);
  const late: [label: string, PromiseLike<unknown>, LatePart][] = [];
  for (const [label, state] of deferred) {
    parts.set(label, state === "pending" || isPromise(state) ? "pending" : failed(state));
    if (isPromise(state)) late.push([label, state, new LatePart(state, fragment, label + call + site)]);
  }

  /** Late data that does not match fails its own part, where the story shows it. */
  function settle(label: string, outcome: Outcome): Delivery {
    try {
      if (!outcome.error && outcome.data !== undefined && !isObject(outcome.data)) {
        throw failure(
          "DOCUMENT",
          `The promise in \`deferred.${label}\` gave ${describe(outcome.data)}.`,
          `Resolve it with an object that has the fields of ${label}.`,
        );
      }
      parts.set(label, outcome);
      return respond();
    } catch (error) {
      parts.set(label, failed(error));
      return respond();
    }
  }

  let delivery = respond();
  // Parts that wait are alike only if they wait for the same thing.
  const claims: Claims = new Map(
    [...responder.claims].map(([place, claim]) => [
      place,
      claim.withheld ? { ...claim, value: waits } : claim,
    ]),
  );
  const rejected = (): boolean => late.some(([label]) => !!(parts.get(label) as Partial<Outcome>).error);

  function place(): object {
    const awaited = late.filter(([label, , part]) => {
      const outcome = part.inherit(placement);
      if (outcome) delivery = settle(label, outcome);
      return !outcome;
    });
    placement.start(delivery);
    for (const [label, promise, part] of awaited) {
      const deliver = (outcome: Outcome): void => {
        part.settled(outcome, placement);
        try {
          placement.advance(settle(label, outcome));
        } catch {
          // The store refused the part, and has told its readers and `onError` why.
        }
      };
      promise.then(
        (value) => deliver({ data: value }),
        (error) => deliver(failed(error)),
      );
    }

    const ref = (): object => (atRoot ? placement.data : (placement.data[HOLDER] as object));
    earlier.set(signatureOf([fragment.name, variables, identityOf(ref()) ?? call]), {
      fragment,
      call,
      claims,
      rejected,
      ref,
    });
    return ref();
  }
  return { claims, rejected: false, place };
}

/** Equal for parts in equal states. Promises cannot be compared, so the `site` of the call stands for them. */
function signatureOfWaits(deferred: readonly [string, unknown][], site: string | undefined): string {
  const states = deferred.map(([label, state]) => [label, isPromise(state) || (state as Error).message]);
  return signatureOf([states, deferred.some(([, state]) => isPromise(state)) && site]);
}

/** The part fails as it would on a server, and keeps the message that it was given. */
function failed(cause: unknown): Outcome {
  if (cause instanceof TesseraError) return { error: cause };
  const { message = String(cause), extensions } = Object(cause) as {
    message?: string;
    extensions?: JsonObject;
  };
  return {
    error: new TesseraError("GRAPHQL", message, {
      cause,
      errors: [{ message, ...(extensions && { extensions }) }],
    }),
  };
}
