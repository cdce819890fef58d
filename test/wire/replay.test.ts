import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";

// Each file is one HTTP exchange with a real server. RECORDINGS names another folder of them.
const folder = process.env.RECORDINGS ?? join(import.meta.dirname, "recordings");
const recordings = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".json"))
  .map((file) => [file, JSON.parse(readFileSync(join(folder, file), "utf8"))] as const);

/** The body as recorded, byte by byte, and in two at every 37th offset (every offset with SPLIT_STEP=1). */
function* splits(chunks: string[]) {
  const encoder = new TextEncoder();
  const bytes = encoder.encode(chunks.join(""));
  yield chunks.map((chunk) => encoder.encode(chunk));
  yield Array.from(bytes, (byte) => Uint8Array.of(byte));
  const step = Number(process.env.SPLIT_STEP ?? 37);
  for (let at = 1; at < bytes.length; at += step) yield [bytes.slice(0, at), bytes.slice(at)];
}

function clientFor({ response: { status, headers } }, chunks: Uint8Array[]) {
  const body = () =>
    new ReadableStream({
      start(controller) {
        chunks.forEach((chunk) => controller.enqueue(chunk));
        controller.close();
      },
    });
  return createClient({
    url: "/graphql",
    masking: false,
    fetch: async () => new Response(body(), { status, headers }),
  });
}

const summary = (errors = [] as readonly any[]) =>
  errors.map(({ message, path }) => JSON.stringify({ message, path })).sort();

describe("a recorded response gives its expected result, wherever its bytes are split", () => {
  it.each(recordings.filter(([, { request }]) => !request.query.startsWith("subscription")))(
    "%s",
    async (_, recording) => {
      const { request, expected } = recording;
      for (const chunks of splits(recording.response.chunks)) {
        const client = clientFor(recording, chunks);
        const isMutation = request.query.startsWith("mutation");
        const sent = (isMutation ? client.mutate : client.query)(request.query, {
          variables: request.variables,
        });
        if (expected.data === null) {
          const error = await sent.catch((thrown) => thrown);
          expect(error.code).toBe(expected.errors.length ? "GRAPHQL" : "HTTP");
          expect(summary(error.errors)).toEqual(summary(expected.errors));
          continue;
        }
        const result = await sent;
        expect(result.data).toEqual(expected.data);
        expect(summary(result.errors)).toEqual(summary(expected.errors));
        if (!isMutation) {
          expect(client.store.readQuery(request.query, { variables: request.variables })).toEqual(
            expected.data,
          );
        }
      }
    },
  );
});

describe("a recorded subscription gives its events", () => {
  it.each(recordings.filter(([, { request }]) => request.query.startsWith("subscription")))(
    "%s",
    async (_, recording) => {
      const { request, expected } = recording;
      for (const chunks of splits(recording.response.chunks)) {
        const results: any[] = [];
        const watcher = clientFor(recording, chunks).subscribe(request.query, {
          variables: request.variables,
        });
        for await (const result of watcher) results.push(result);
        const events = results.filter(
          ({ status, fetching, error }) => status === "complete" && fetching && !error,
        );
        expect(events.map(({ data, errors }) => [data, summary(errors)])).toEqual(
          expected.events.map(({ data, errors }) => [data, summary(errors)]),
        );
        expect(results.at(-1).status).toBe(expected.sourceError ? "failed" : "complete");
      }
    },
  );
});
