import { createClient } from "../client/client.ts";
import type { Client } from "../client/types.ts";
import { definitionOf } from "../document/compile.ts";
import type { Definition } from "../document/definition.ts";
import type { AnyDocument, NotInferred } from "../document/types.ts";
import { ensure } from "../support/collections.ts";
import { failure, TesseraError } from "../support/errors.ts";
import { copy, isObject, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { fixtureQuery, HOLDER } from "./fixture-query.ts";
import type { FixtureData, FixtureOptions, FixtureRef } from "./fixture-types.ts";
import { hash } from "./generate.ts";
import { LatePart } from "./late-parts.ts";
import { mockTransport } from "./mock-transport.ts";
import { identityOf, knowledgeOf, Placement } from "./placement.ts";
import { describe, keyFields, Responder, signatureOf } from "./responder.ts";
import type { Outcome } from "./selector.ts";

const OPTIONS = ["variables", "deferred", "client", "identity", "schema", "seed", "fragments"];

interface Written {
  readonly fragment: Definition;
  /** Equal for calls with equal data and options. */
  readonly call: string;
  readonly ref: () => object;
}

/** By client, the latest fixture of each fragment and object, so that a render undoes no mutation. */
const written = new WeakMap<Client, Map<string, Written>>();

/**
 * A ref for a fragment, from the plain data of the fragment and all that it spreads. It needs no provider or
 * network, and is masked like a server's. It may be called during a render.
 * @throws If the data lacks a field, or has an unknown or misshapen one. The error names the path.
 * @example
 * render(<Row book={fixture(BookRow, { title: "Emma" }, { deferred: { Reviews: "pending" } })} />);
 */
export function fixture<Doc extends AnyDocument, Options extends FixtureOptions = {}>(
  fragment: Doc,
  data: NotInferred<FixtureData<Doc, Options>>,
  options?: Options,
): FixtureRef<Doc>;
export function fixture(document: AnyDocument, input: unknown, options: FixtureOptions = {}): object {
  const fragment = definitionOf(document);
  check(fragment, input, options);
  const { schema, seed = 0, identity } = options;
  const client = options.client ?? createClient({ transport: mockTransport({}), identity, gc: false });
  const knowledge = knowledgeOf(client);
  // Copies, since late parts read them after the caller may have changed its own.
  const data = copy({ ...(input as JsonObject) }, true) as JsonObject;
  const variables = copy(options.variables ?? {}, true) as JsonObject;
  const deferred = Object.entries(options.deferred ?? {}).filter(([, state]) => state !== undefined);
  const states = deferred.map(([label, state]) => [
    label,
    isPromise(state) || ((state as Error).message ?? null),
  ]);
  const content = signatureOf([data, variables, seed]);
  const call = signatureOf([content, states, !!schema, !!options.client, knowledge.resetAt]);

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
  if (same) return same.ref();

  const placement = new Placement(client, query, variables, !atRoot);
  const parts = new Map<string, Outcome | "pending">();
  const responder = new Responder(fragment, {
    knowledge,
    schema,
    variables,
    parts,
    shared: !!options.client,
  });
  const respond = (): ReturnType<Responder["respond"]> => responder.respond(placement.query, data, `${seed}`);
  const late: [label: string, PromiseLike<unknown>, LatePart][] = [];
  for (const [label, state] of deferred) {
    parts.set(label, state === "pending" || isPromise(state) ? "pending" : failed(state));
    if (isPromise(state))
      late.push([label, state, new LatePart(state, fragment, label + call + callSite(new Error()))]);
  }

  /** Late data that does not match fails its own part, where the story shows it. */
  function settle(label: string, outcome: Outcome): ReturnType<typeof respond> {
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
  earlier.set(signatureOf([fragment.name, variables, identityOf(ref()) ?? call]), { fragment, call, ref });
  return ref();
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null)?.then === "function";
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

/** The frames of `fixture` and its nearest callers. Those further out differ between React's attempts. */
function callSite({ stack = "" }: Error): string {
  return stack
    .replace(/^Error.*\n/, "")
    .split("\n", 3)
    .join();
}

function check({ kind, name }: Definition, data: unknown, options: FixtureOptions): void {
  const refuse = (cause: string, cure: string): never => {
    throw failure("DOCUMENT", cause, cure);
  };
  if (kind !== "fragment")
    refuse(
      `A fixture needs a fragment, but ${name ?? "the document"} is a ${kind}.`,
      "To answer an operation, use mockTransport.",
    );
  if (!isObject(data) || isPromise(data))
    refuse(
      `The data for ${name} is ${describe(data)}.`,
      "Pass an object with its fields; for a list, make one fixture for each item.",
    );
  for (const option of Object.keys(options))
    if (!OPTIONS.includes(option))
      refuse(`A fixture has no option \`${option}\`.`, `It takes ${OPTIONS.join(", ")}.`);
  if (options.client && options.identity)
    refuse("A fixture with a `client` has that client's `identity`.", "Pass `identity` to createClient.");
  if (options.schema && typeof options.schema.getType !== "function")
    refuse(
      "The fixture's `schema` is not a GraphQLSchema.",
      "Pass buildSchema(sdl). The generated schema module belongs in createClient.",
    );
  for (const [label, state] of Object.entries(options.deferred ?? {})) {
    if (
      state === undefined ||
      state === "pending" ||
      isPromise(state) ||
      (isObject(state) && "message" in state)
    )
      continue;
    refuse(
      `\`deferred.${label}\` is ${describe(state)}.`,
      'Use "pending", an Error, or a promise of the fragment\'s data.',
    );
  }
}
