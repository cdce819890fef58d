/**
 * What went wrong, in a form that programs can rely on. `docs/errors.md` has the cure for each.
 * @example const passing: TesseraErrorCode[] = ["NETWORK", "HTTP"];
 */
export type TesseraErrorCode =
  | "NETWORK"
  | "HTTP"
  | "PROTOCOL"
  | "GRAPHQL"
  | "MISSING_DATA"
  | "DOCUMENT"
  | "LIMIT"
  | "STORAGE"
  | "ABORTED";

/**
 * One entry of a response's `errors`. The same shape as the type of this name in `graphql`.
 * @example errors.map(({ message, path }) => `${path?.join(".")}: ${message}`)
 */
export interface GraphQLFormattedError {
  readonly message: string;
  readonly locations?: readonly { readonly line: number; readonly column: number }[];
  readonly path?: readonly (string | number)[];
  readonly extensions?: Readonly<Record<string, unknown>>;
}

export type ErrorDetails = Partial<Pick<TesseraError, "cause" | "status" | "headers" | "errors" | "body">>;

/**
 * Every failure that Tessera reports. Branch on `code`: the message is for people, and may change.
 * @example
 * if (error instanceof TesseraError && error.code === "HTTP" && error.status === 401) signIn();
 */
export class TesseraError extends Error {
  override name = "TesseraError";
  declare readonly code: TesseraErrorCode;
  /** The HTTP status, where a response caused the failure. */
  declare readonly status?: number;
  /** The headers of that response. */
  declare readonly headers?: Headers;
  /** The body of that response: its parsed JSON, or else its text. */
  declare readonly body?: unknown;
  /** The server's own errors, where it sent any. */
  declare readonly errors?: readonly GraphQLFormattedError[];

  constructor(code: TesseraErrorCode, message: string, details?: ErrorDetails) {
    super(message);
    Object.assign(this, { code }, details);
  }
}

/**
 * Builds an error from its cause and its cure.
 * Write the cure as `process.env.NODE_ENV !== "production" && "…"`, in place, so that bundlers drop it.
 */
export function failure(
  code: TesseraErrorCode,
  cause: string,
  cure?: string | false,
  details?: ErrorDetails,
): TesseraError {
  return new TesseraError(code, cure ? `${cause} ${cure}` : cause, details);
}

/** The server understood the request, and answered with errors in place of data. */
export function rejection(errors: readonly GraphQLFormattedError[], details?: ErrorDetails): TesseraError {
  return failure(
    "GRAPHQL",
    errors.map((error) => error.message).join("\n"),
    process.env.NODE_ENV !== "production" && cureForRejection(errors),
    { ...details, errors },
  );
}

function cureForRejection(errors: readonly GraphQLFormattedError[]): string {
  const says = (wording: RegExp): boolean => errors.some((error) => wording.test(error.message));
  if (says(/Unknown directive "@?(defer|stream)"/)) {
    return "This server has no incremental delivery: wrap the transport in `emulateDefer`, or pass `incremental: false` to createClient to get everything at once.";
  }
  if (says(/Unknown directive "@?(required|catch)"/)) {
    return "Only Relay knows @required and @catch. Remove them: `throwOnFieldError` throws for a field that failed, and `useFragmentState` gives its errors.";
  }
  // The wordings of GraphQL Armor and Apollo Router, of GraphQL Inspector, and of Strawberry.
  if (says(/\balias(es)? limit|too many aliases|\d aliases found/i)) {
    return "This server limits aliases, and the client adds some of its own: pass `leanText: true` to createClient. If you already do, pass the schema module too, or raise the server's limit.";
  }
  return "(The server sent this in place of data: see `error.errors`. Check the operation, its variables and the server's logs.)";
}

/** Whatever a transport threw, as a `TesseraError`. */
export function networkFailure(cause: unknown): TesseraError {
  return cause instanceof TesseraError
    ? cause
    : failure(
        "NETWORK",
        `The request failed: ${messageOf(cause)}.`,
        process.env.NODE_ENV !== "production" &&
          "Check the connection, the URL and the server's CORS settings, then try again.",
        { cause },
      );
}

export function aborted(cause?: unknown): TesseraError {
  return failure(
    "ABORTED",
    "The operation was aborted.",
    process.env.NODE_ENV !== "production" &&
      "Its signal fired, its last watcher left or the store was reset. Send it again if you still need it.",
    { cause },
  );
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
