import { createClient } from "../client/client.ts";
import { definitionOf } from "../document/compile.ts";
import type { Definition } from "../document/definition.ts";
import type { AnyDocument, NotInferred } from "../document/types.ts";
import { failure } from "../support/errors.ts";
import { isObject } from "../support/json.ts";
import { draft } from "./fixture-draft.ts";
import type { Call, Draft } from "./fixture-draft.ts";
import type { FixtureData, FixtureOptions, FixtureRef } from "./fixture-types.ts";
import { mockTransport } from "./mock-transport.ts";
import { isSchema } from "./own-schema.ts";
import { renderingStory } from "./story.ts";
import { describe, isPromise } from "./values.ts";

const OPTIONS = ["variables", "deferred", "client", "identity", "schema", "seed", "fragments"];

/**
 * A ref for a fragment, from the plain data of the fragment and all that it spreads. It needs no provider or
 * network, and is masked like a server's. It may be called during a render; under `withTessera` it then
 * joins the story's client.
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
  const { client, identity } = options;
  const call = { fragment, input, options, site: callSite(new Error()) };
  if (client) return draft(call, client, "given").place();
  return (
    (identity ? undefined : draftInStory(call)) ??
    draft(call, createClient({ transport: mockTransport({}), identity, gc: false }), "own")
  ).place();
}

/** A draft for the client of the story being rendered, if the fixture would read there as it was written. */
function draftInStory(call: Call): Draft | undefined {
  const { story, args } = renderingStory() ?? {};
  if (!story) return undefined;
  try {
    const joined = draft(call, story.client, "story");
    // A retry has to start afresh, which a shared store cannot.
    return !joined.rejected && story.admit(joined.claims, args) ? joined : undefined;
  } catch {
    // Data that is wrong in itself throws again in a store of its own.
    return undefined;
  }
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
  if (options.schema && !isSchema(options.schema))
    refuse(
      "The fixture's `schema` is not a GraphQLSchema.",
      "Pass buildSchema(sdl). The generated schema module belongs in createClient.",
    );
  for (const [label, state] of Object.entries(options.deferred ?? {})) {
    const isError = isObject(state) && "message" in state;
    if (state === undefined || state === "pending" || isPromise(state) || isError) continue;
    refuse(
      `\`deferred.${label}\` is ${describe(state)}.`,
      'Use "pending", an Error, or a promise of the fragment\'s data.',
    );
  }
}
