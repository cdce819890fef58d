import {
  buildClientSchema,
  type DocumentNode,
  getIntrospectionQuery,
  type IntrospectionOptions,
  type IntrospectionQuery,
  isScalarType,
  isSpecifiedScalarType,
  parse,
  printSchema,
  visit,
} from "graphql";
import { messageOf } from "../support/errors.ts";
import { isObject } from "../support/json.ts";
import { InputError } from "./input-error.ts";
import { decode } from "./read-text.ts";

const TIMEOUT_SECONDS = 30;

/** From the fullest to the plainest: a server rejects the whole question if it does not know one part. */
const QUESTIONS: readonly IntrospectionOptions[] = [
  { inputValueDeprecation: true, directiveIsRepeatable: true, oneOf: true },
  { inputValueDeprecation: true, directiveIsRepeatable: true },
  { inputValueDeprecation: true },
  { directiveIsRepeatable: true },
  {},
];

interface Answer {
  readonly status: number;
  readonly json: unknown;
}

function resultOf(json: unknown): IntrospectionQuery | undefined {
  const result = isObject(json) && isObject(json["data"]) ? json["data"] : json;
  return isObject(result) && isObject(result["__schema"])
    ? (result as unknown as IntrospectionQuery)
    : undefined;
}

/** What the server said in place of a schema, as the end of a sentence. */
function complaintOf(json: unknown): string {
  const [first]: unknown[] = isObject(json) && Array.isArray(json["errors"]) ? json["errors"] : [];
  return isObject(first) ? `: ${JSON.stringify(String(first["message"]).slice(0, 300))}` : "";
}

function toDefinitions(result: IntrospectionQuery, name: string): DocumentNode {
  try {
    const schema = buildClientSchema(result);
    for (const type of Object.values(schema.getTypeMap())) {
      // graphql 16 cannot print an object as a custom scalar's default. Only the default's presence matters here.
      if (isScalarType(type) && !isSpecifiedScalarType(type))
        type.serialize = (value) => JSON.stringify(value);
    }
    return parse(printSchema(schema), { noLocation: true });
  } catch (error) {
    throw new InputError(
      `"${name}" is not a valid introspection result: ${messageOf(error).slice(0, 300).replace(/\.$/, "")}.`,
      "Introspect the server again, with the full standard query.",
    );
  }
}

/** The type definitions of an introspection result, with or without its `data` wrapper. */
export function parseIntrospection(text: string, name: string): DocumentNode {
  const cure = "Save the server's answer to the introspection query in it, or pass an SDL file.";
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new InputError(`"${name}" is not valid JSON: ${messageOf(error)}.`, cure);
  }
  const result = resultOf(json);
  if (!result) throw new InputError(`"${name}" has no "__schema"${complaintOf(json)}.`, cure);
  return toDefinitions(result, name);
}

async function post(url: URL, headers: Headers, query: string): Promise<Answer> {
  const response = await fetch(url, {
    method: "POST",
    headers,
    body: JSON.stringify({ query, operationName: "IntrospectionQuery" }),
    // Following one would take the user's headers to a host that they did not name.
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000),
  });
  const text = decode(new Uint8Array(await response.arrayBuffer()));
  const location = response.status >= 300 && response.status < 400 && response.headers.get("location");
  if (location) {
    throw new InputError(
      `"${nameOf(url)}" redirects to "${nameOf(new URL(location, url))}".`,
      "Pass that URL, if it is the GraphQL endpoint.",
    );
  }
  try {
    return { status: response.status, json: JSON.parse(text) };
  } catch {
    return { status: response.status, json: undefined };
  }
}

/** Without the credentials and the query string, which may hold secrets. */
function nameOf(url: URL): string {
  return url.origin + url.pathname;
}

function headersFor(url: URL, given: readonly [string, string][]): Headers {
  const headers = new Headers({
    "content-type": "application/json",
    accept: "application/graphql-response+json, application/json",
  });
  for (const [name, value] of given) {
    try {
      headers.set(name, value);
    } catch {
      throw new InputError(`The header "${name}" is not valid.`, "Use only ASCII characters, on one line.");
    }
  }
  if (url.username || url.password) {
    throw new InputError(
      `"${nameOf(url)}" has credentials in its URL.`,
      'Pass them with --header "Authorization: …".',
    );
  }
  return headers;
}

/** Asks a server for its type definitions. */
export async function introspect(address: string, given: readonly [string, string][]): Promise<DocumentNode> {
  if (!URL.canParse(address)) throw new InputError("A schema URL is malformed.", "Check its host and port.");
  const url = new URL(address);
  const headers = headersFor(url, given);
  let answer: Answer = { status: 0, json: undefined };
  try {
    for (const question of QUESTIONS) {
      answer = await post(url, headers, getIntrospectionQuery({ descriptions: false, ...question }));
      if (resultOf(answer.json)) break;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    const reason =
      cause instanceof Error && cause.name === "TimeoutError"
        ? `no answer in ${TIMEOUT_SECONDS} seconds`
        : messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
    throw new InputError(
      `Cannot reach "${nameOf(url)}": ${reason}.`,
      "Check the URL and that the server is running.",
    );
  }

  const result = resultOf(answer.json);
  if (result) return toDefinitions(result, nameOf(url));
  throw new InputError(
    `"${nameOf(url)}" answered with HTTP ${answer.status} and no schema${complaintOf(answer.json)}.`,
    answer.status === 401 || answer.status === 403
      ? 'Pass credentials with --header "Authorization: …".'
      : "Check that it is a GraphQL endpoint that allows introspection, or pass an SDL file.",
  );
}

/** A server's type definitions as release 0.1.0 got them, which did not ask for `@oneOf`. */
export function withoutOneOf(definitions: DocumentNode): DocumentNode {
  return visit(definitions, { Directive: ({ name }) => (name.value === "oneOf" ? null : undefined) });
}
