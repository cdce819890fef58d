import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { http, TesseraError } from "tessera-graphql/core";
import type { HttpOptions, Payload, Transport, TransportRequest } from "tessera-graphql/core";
import { onTestFinished } from "vitest";

export function request(overrides: Partial<TransportRequest> = {}): TransportRequest {
  const { signal } = new AbortController();
  return { query: "{ hello }", variables: {}, kind: "query", incremental: false, signal, ...overrides };
}

export async function* open(
  transport: Transport,
  overrides?: Partial<TransportRequest>,
): AsyncGenerator<Payload> {
  const answer = await transport(request(overrides));
  if (Symbol.asyncIterator in answer) yield* answer;
  else yield answer;
}

export interface Outcome {
  payloads: Payload[];
  error?: TesseraError;
}

/** Reads to the end. Anything thrown but a `TesseraError` fails the test. */
export async function drain(source: AsyncIterable<Payload>): Promise<Outcome> {
  const payloads: Payload[] = [];
  try {
    for await (const payload of source) payloads.push(payload);
    return { payloads };
  } catch (error) {
    if (error instanceof TesseraError) return { payloads, error };
    throw error;
  }
}

export function send(transport: Transport, overrides?: Partial<TransportRequest>): Promise<Outcome> {
  return drain(open(transport, overrides));
}

export function bytes(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

interface AnswerOptions extends Partial<HttpOptions> {
  status?: number;
}

/** An `http` whose response has these chunks, which are produced only as they are read. */
export function answering(
  type: string,
  chunks: Iterable<string | Uint8Array>,
  { status, ...options }: AnswerOptions = {},
): Transport {
  const fetch = async () => {
    const iterator = chunks[Symbol.iterator]();
    const body = new ReadableStream<Uint8Array>({
      pull(controller) {
        const { done, value } = iterator.next();
        if (done) controller.close();
        else controller.enqueue(typeof value === "string" ? bytes(value) : value);
      },
      cancel: () => void iterator.return?.(),
    });
    return new Response(body, { status, headers: { "content-type": type } });
  };
  return http({ url: "/graphql", fetch, ...options });
}

export function multipart(payloads: unknown[], boundary = "-"): string {
  const parts = payloads.map((part) => `\r\nContent-Type: application/json\r\n\r\n${JSON.stringify(part)}`);
  return ["", ...parts, "--\r\n"].join(`\r\n--${boundary}`);
}

export function events(payloads: unknown[]): string {
  const nexts = payloads.map((payload) => `event: next\ndata: ${JSON.stringify(payload)}\n\n`);
  return `:\n\n${nexts.join("")}event: complete\ndata:\n\n`;
}

export interface Served {
  url: string;
  server: Server;
  /** The method of each request so far. */
  methods: string[];
}

/** Serves on loopback until the test ends. */
export async function serve(listener: RequestListener): Promise<Served> {
  const methods: string[] = [];
  const server = createServer((incoming, response) => {
    methods.push(incoming.method ?? "");
    listener(incoming, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`, server, methods };
}
