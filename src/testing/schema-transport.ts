import * as graphql from "graphql";
import type { DocumentNode, ExecutionArgs, GraphQLSchema } from "graphql";
import { asyncIteratorOf } from "../support/async-iteration.ts";
import { failure } from "../support/errors.ts";
import { isList, isPlain } from "../support/json.ts";
import type { Payload, Transport, TransportRequest } from "../transport/types.ts";
import { pause, unlessAborted } from "../transport/waiting.ts";
import { isSchema, ownSchema } from "./own-schema.ts";

/**
 * The options of `schemaTransport`.
 * @example schemaTransport(schema, { latency: 200 })
 */
export interface SchemaTransportOptions {
  /** Milliseconds before each payload: the first, each later part, and each event. */
  readonly latency?: number;
  /** The resolvers' context, or a function of the request that gives it, also an async one. */
  readonly context?: object | ((request: TransportRequest) => unknown);
  readonly rootValue?: unknown;
}

type Incremental = {
  readonly initialResult: Payload;
  readonly subsequentResults: AsyncIterableIterator<Payload>;
};
type Execute = (args: ExecutionArgs) => unknown;

const INCREMENTAL_DIRECTIVES = {
  defer: "directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT",
  stream: "directive @stream(if: Boolean! = true, label: String, initialCount: Int! = 0) on FIELD",
};

/**
 * Validates and executes operations against a schema, in process. With graphql 17, `@defer` and `@stream` deliver
 * in parts; with 16 their data comes whole. The schema need not declare them.
 * @example const client = createClient({ transport: schemaTransport(schema, { latency: 300 }) });
 */
export function schemaTransport(schema: GraphQLSchema, options: SchemaTransportOptions = {}): Transport {
  if (!isSchema(schema)) {
    throw failure(
      "DOCUMENT",
      "schemaTransport needs a GraphQLSchema.",
      "Pass an executable schema, not its text or the generated schema module.",
    );
  }
  const given = ownSchema(schema);
  const undeclared = Object.entries(INCREMENTAL_DIRECTIVES).filter(([name]) => !given.getDirective(name));
  const served = undeclared.length
    ? graphql.extendSchema(given, graphql.parse(undeclared.map(([, text]) => text).join("\n")))
    : given;
  graphql.assertValidSchema(served);
  // Looked up by name, since graphql 16 has no such export.
  const execute: Execute = Reflect.get(graphql, "experimentalExecuteIncrementally") ?? graphql.execute;
  const { latency = 0, context, rootValue } = options;

  async function run(request: TransportRequest): Promise<unknown> {
    let document: DocumentNode;
    try {
      document = graphql.parse(request.query ?? "");
    } catch (error) {
      const message = "schemaTransport needs the operation's text: use it without persistedQueries.";
      return { errors: [request.query ? error : { message }] };
    }
    const errors = graphql.validate(served, document);
    if (errors.length) return { errors };
    return (request.kind === "subscription" ? graphql.subscribe : execute)({
      schema: served,
      document,
      rootValue,
      operationName: request.operationName,
      variableValues: asSent(request.variables) as Record<string, unknown>,
      contextValue: typeof context === "function" ? await context(request) : (context ?? {}),
    });
  }

  return async function* (request) {
    const { signal } = request;
    const deliver = async (payload: unknown): Promise<Payload> => {
      const json = JSON.stringify(payload);
      if (latency) await pause(latency, signal);
      return JSON.parse(json) as Payload;
    };
    const result = (await run(request)) as Partial<Incremental>;
    const events = asyncIteratorOf(result);
    const rest = events ?? result.subsequentResults;
    try {
      if (!events) yield await deliver(result.initialResult ?? result);
      while (rest) {
        const step = await unlessAborted(rest.next(), signal);
        if (step.done) return;
        yield await deliver(step.value);
      }
    } finally {
      // Not awaited: a source that is waiting for its next event may not return before then.
      rest?.return?.().catch(() => {});
    }
  };
}

/** Variables as a server would get them: JSON, with any files as they are. */
function asSent(value: unknown): unknown {
  if (isList(value)) return value.map(asSent);
  if (isPlain(value))
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, asSent(each)]));
  return (value as { toJSON?(): unknown } | null | undefined)?.toJSON?.() ?? value;
}
