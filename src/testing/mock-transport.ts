import * as React from "react";
import { failure } from "../support/errors.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import { own } from "../support/json.ts";
import type { Payload, Transport, TransportRequest } from "../transport/types.ts";

/**
 * A request that waits for the test. Each answer resolves once the client, and React, have taken it in.
 * @example await (await transport.next("Shelf")).respond({ books: [] });
 */
export interface MockRequest extends Readonly<TransportRequest> {
  /** Sends a result: the whole response, its first part with `hasNext: true`, or one event of a subscription. */
  respond(
    data: object | null,
    rest?: {
      readonly errors?: readonly GraphQLFormattedError[];
      readonly extensions?: Record<string, unknown>;
      readonly hasNext?: boolean;
    },
  ): Promise<void>;
  /** Sends one payload as it is, in any incremental format. */
  send(payload: Payload): Promise<void>;
  /** Closes the response, as a server does at the end of a subscription. */
  end(): Promise<void>;
  /** Breaks the connection. A `TesseraError` reaches the client as it is; anything else as `NETWORK`. */
  fail(error?: unknown): Promise<void>;
}

/**
 * A transport for `createClient`, whose requests a test can see and answer.
 * @example const { variables } = await transport.next("Shelf");
 */
export interface MockTransport extends Transport {
  /** Every request so far, in order. */
  readonly requests: readonly TransportRequest[];
  /**
   * The oldest request that has been neither taken nor answered by name, or the oldest of this name.
   * After `timeout` milliseconds (1000) it rejects, and shows what was asked instead.
   */
  next(operationName?: string, options?: { readonly timeout?: number }): Promise<MockRequest>;
}

type Answer = Payload | "manual" | ((request: TransportRequest) => Payload | ReturnType<Transport>);
type Event = { readonly payload: Payload } | { readonly error: unknown } | "end";

/** More turns of the microtask queue than a payload needs to pass through any wrappers. Fake timers stop none. */
const TURNS = 100;

/**
 * A transport that records requests, and leaves each for the test to answer.
 * @param answers By operation name: a payload, a function that gives one, or `"manual"` to leave it for `next`.
 * With `answers`, a request that nothing expects fails with a message that shows it.
 * @example
 * const transport = mockTransport();
 * render(<TesseraProvider client={createClient({ transport })}><Shelf /></TesseraProvider>);
 * const request = await transport.next("Shelf");
 * await request.respond({ books: [{ __typename: "Book", id: "1", title: "Emma" }] });
 */
export function mockTransport(answers?: Readonly<Record<string, Answer>>): MockTransport {
  const requests: TransportRequest[] = [];
  const untaken: MockRequest[] = [];
  const takers = new Set<{ readonly name: string | undefined; take(request: MockRequest): void }>();
  let lastAnswer: Promise<unknown> = Promise.resolve();

  /** One at a time, since React's `act` scopes must not overlap. */
  function inTurn(work: () => void): Promise<void> {
    const done = lastAnswer.then(() =>
      acting(async () => {
        work();
        for (let turn = 0; turn < TURNS; turn++) await Promise.resolve();
      }),
    );
    lastAnswer = done.catch(() => {});
    return done;
  }

  const transport: Transport = (request) => {
    requests.push(request);
    const answer = own(answers, request.operationName) as Answer | undefined;
    if (answer && answer !== "manual")
      return (async () => (typeof answer === "function" ? (answer as Transport)(request) : answer))();
    const taker = [...takers].find(({ name }) => !name || name === request.operationName);
    if (answers && !answer && !taker) {
      const names = Object.keys(answers).join(", ");
      return Promise.reject(
        failure(
          "NETWORK",
          `Unexpected request: ${summary(request)}\n${request.query ?? request.documentId}\n`,
          `The mock transport has ${names ? `answers for ${names}` : "no answers"}. Add one under the operation's name, or "manual" to answer it through next().`,
        ),
      );
    }
    const [manual, payloads] = open(request, inTurn);
    if (taker) taker.take(manual);
    else untaken.push(manual);
    return payloads;
  };

  const next: MockTransport["next"] = (name, { timeout = 1000 } = {}) =>
    new Promise((resolve, reject) => {
      const index = untaken.findIndex((request) => !name || request.operationName === name);
      if (index >= 0) return resolve(untaken.splice(index, 1)[0]!);
      const timer = setTimeout(() => {
        takers.delete(taker);
        const waiting = untaken.map((request) => `\n${summary(request)}\n${request.query}`).join("");
        reject(
          new Error(
            `No ${name ? `request named ${name}` : "further request"} came within ${timeout} ms. ` +
              (waiting
                ? `These came instead:${waiting}`
                : `The requests so far: ${requests.map(summary).join("; ") || "none"}. A query that the store can answer sends none.`),
          ),
        );
      }, timeout);
      const taker = {
        name,
        take(request: MockRequest): void {
          clearTimeout(timer);
          takers.delete(taker);
          resolve(request);
        },
      };
      takers.add(taker);
    });

  return Object.assign(transport, { requests, next });
}

function open(
  request: TransportRequest,
  inTurn: (work: () => void) => Promise<void>,
): [MockRequest, AsyncIterable<Payload>] {
  const events: Event[] = [];
  let closed = false;
  let wake = (): void => {};
  request.signal.addEventListener("abort", () => wake());

  async function* payloads(): AsyncGenerator<Payload> {
    while (!request.signal.aborted) {
      const event = events.shift();
      if (!event) await new Promise<void>((resolve) => (wake = resolve));
      else if (event === "end") return;
      else if ("error" in event) throw event.error;
      else yield event.payload;
    }
  }

  function push(...added: Event[]): Promise<void> {
    if (closed && added[0] !== "end")
      return Promise.reject(
        new Error(
          `The response to ${summary(request)} has ended. To send more parts, give the earlier ones \`hasNext: true\`.`,
        ),
      );
    closed ||= added.some((event) => event === "end" || "error" in event);
    return inTurn(() => {
      events.push(...added);
      wake();
    });
  }

  const manual: MockRequest = {
    ...request,
    respond: (data, rest) =>
      rest?.hasNext || request.kind === "subscription"
        ? push({ payload: { data, ...rest } })
        : push({ payload: { data, ...rest } }, "end"),
    send: (payload) =>
      (payload as { hasNext?: boolean } | null)?.hasNext === false && request.kind !== "subscription"
        ? push({ payload }, "end")
        : push({ payload }),
    end: () => push("end"),
    fail: (error = new Error("the mock connection broke")) => push({ error }),
  };
  return [manual, payloads()];
}

function summary({ kind, operationName, variables }: TransportRequest): string {
  return `${kind} ${operationName ?? "(unnamed)"} with variables ${JSON.stringify(variables)}`;
}

/** Runs in `act` where React would otherwise warn. Testing Library turns the flag off while it waits by itself. */
async function acting(work: () => Promise<void>): Promise<void> {
  // Looked up by name, since React before 18.3 and production builds have no such export.
  const act = (Reflect.get(React, "act") ?? Reflect.get(React, "unstable_act")) as
    | typeof React.act
    | undefined;
  await (act && Reflect.get(globalThis, "IS_REACT_ACT_ENVIRONMENT") ? act(work) : work());
}
