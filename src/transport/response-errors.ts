import { failure, rejection, TesseraError, type ErrorDetails } from "../support/errors.ts";
import { isObject } from "../support/json.ts";
import { errorsOf, isErrorList, type Envelope } from "./envelope.ts";

/** A stream that stopped without its closing mark, as when a proxy ends an idle connection in good order. */
export class CutShort extends TesseraError {}

/** The answer to a GET that says that more parts follow, in a body that cannot have them. gqlgen gives it. */
export class FirstPartOnly extends TesseraError {}

/** A message has room for a reason, not for a page. The whole is in `error.body`. */
const LONGEST_REASON = 300;

/** Where gateways, OAuth servers and RFC 9457 put their reason. */
const REASON_KEYS = ["message", "Message", "error_description", "detail", "error", "title"];

function detailsOf({ status, headers }: Response, body?: unknown): ErrorDetails {
  return body === undefined ? { status, headers } : { status, headers, body };
}

/** What an error has of its response, for another error that words the same failure. */
export function responseIn({ status, headers, errors, body }: TesseraError): ErrorDetails {
  return { status, headers, errors, body };
}

function checkTheEndpoint({ headers }: Response): string | false {
  const type = headers.get("content-type");
  return (
    process.env.NODE_ENV !== "production" &&
    `${type ? `Its content type is "${type}". ` : ""}Check that \`url\` is the GraphQL endpoint, that the request is authorized, and the logs of the server and of any proxy before it.`
  );
}

/** The explanation in a body that is not a GraphQL response. Markup is not one. */
export function reasonIn(body: unknown): string | undefined {
  if (typeof body === "string") return /^[^<{[]/.test(body) ? body : undefined;
  if (!isObject(body)) return undefined;
  const errors = errorsOf(body);
  if (errors) return errors.map(({ message }) => message).join("\n");
  return REASON_KEYS.map((key) => body[key])
    .map((value) => (isObject(value) ? value.message : value))
    .find((value): value is string => typeof value === "string" && value !== "");
}

function withReason(problem: string, body: unknown): string {
  const reason = reasonIn(body)?.slice(0, LONGEST_REASON);
  return reason ? `${problem}: ${JSON.stringify(reason)}.` : `${problem}.`;
}

/** The error for a response that is of no use. `body` is its JSON, or else its text. */
export function unusable(response: Response, problem: string, body?: unknown): TesseraError {
  const cure = checkTheEndpoint(response);
  const details = detailsOf(response, body);
  if (response.ok) return failure("PROTOCOL", withReason(`The response is ${problem}`, body), cure, details);
  const errors = isObject(body) ? errorsOf(body) : undefined;
  const cause = withReason(`The server answered ${response.status}`, body);
  return failure("HTTP", cause, cure, errors ? { ...details, errors } : details);
}

/** The error for a body that has errors in place of data. */
export function refused(response: Response, body: Envelope): TesseraError {
  const errors = errorsOf(body);
  // Under a failing status, errors in some other form are more likely a gateway's than a GraphQL server's.
  const isGraphql = errors && (response.ok || isErrorList(body.errors));
  return isGraphql ? rejection(errors, detailsOf(response, body)) : unusable(response, "not GraphQL", body);
}

export function cutShort(response: Response): TesseraError {
  const { message } = unusable(response, "cut short");
  return new CutShort(response.ok ? "PROTOCOL" : "HTTP", message, detailsOf(response));
}

export function firstPartOnly(response: Response, body: Envelope): TesseraError {
  const { message } = failure(
    "PROTOCOL",
    "The server answered a GET with only the first part of the response.",
    process.env.NODE_ENV !== "production" && "Send operations that have @defer or @stream with POST.",
  );
  return new FirstPartOnly("PROTOCOL", message, detailsOf(response, body));
}

export function tooLarge(response: Response, maxBytes: number): TesseraError {
  return failure(
    "LIMIT",
    `The response is over maxBytes (${maxBytes}).`,
    process.env.NODE_ENV !== "production" && "Ask for less at a time, or raise `maxBytes`.",
    detailsOf(response),
  );
}

export function ranAsQuery(response: Response, body: Envelope): TesseraError {
  return failure(
    "PROTOCOL",
    "The server answered the subscription as a query, with no event and no stream.",
    process.env.NODE_ENV !== "production" &&
      'Send subscriptions in a way that it has: `webSocket` with `split`, or `subscriptions: "multipart"`.',
    detailsOf(response, body),
  );
}
