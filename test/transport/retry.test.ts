import { http, retry, TesseraError, type Transport } from "tessera-graphql/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { counting, startYoga } from "./servers.ts";
import { drain, open, send, serve } from "./support.ts";

const answer = { data: { hello: "again" } };

/** A server that fails in each of these ways once, and then answers. */
function failing(...failures: (number | "drop")[]) {
  return serve((_, response) => {
    const next = failures.shift();
    if (next === "drop") response.destroy();
    else if (next) response.writeHead(next).end();
    else response.end(JSON.stringify(answer));
  });
}

it.each(["drop", 408, 429, 500, 502, 503, 504] as const)("sends a query again after %s", async (failure) => {
  const { url, methods } = await failing(failure, failure);
  expect(await send(retry(http({ url }), { delay: 0 }))).toEqual({ payloads: [answer] });
  expect(methods).toHaveLength(3);
});

it.each([400, 401, 404, 501])("does not send a query again after %i", async (status) => {
  expect((await send(retry(http(await failing(status)), { delay: 0 }))).error?.status).toBe(status);
});

it("gives the last failure when the attempts run out", async () => {
  expect((await send(retry(http(await failing(500, 502, 503)), { delay: 0 }))).error?.status).toBe(503);
});

it("retries a mutation only when asked, whatever `when` says", async () => {
  const transport = http(await failing("drop", "drop"));
  const mutation = { kind: "mutation" } as const;
  expect((await send(retry(transport, { when: () => true }), mutation)).error?.code).toBe("NETWORK");
  expect(await send(retry(transport, { delay: 0, mutations: true }), mutation)).toEqual({
    payloads: [answer],
  });
});

it("does not retry once a payload has been delivered", async () => {
  const { url, server, methods } = await startYoga();
  const stream = open(retry(http({ url }), { delay: 0 }), counting(1, true));
  await stream.next();
  server.closeAllConnections();
  expect((await drain(stream)).error?.code).toBe("NETWORK");
  expect(methods).toHaveLength(1);
});

it("lets `when` retry a rejection that a transport gave as a payload", async () => {
  const transport = vi
    .fn<Transport>()
    .mockResolvedValueOnce({ errors: [{ message: "Busy" }] })
    .mockResolvedValue(answer);
  const when = ({ errors }: TesseraError) => errors?.[0]?.message === "Busy";
  expect(await send(retry(transport, { delay: 0, when }))).toEqual({ payloads: [answer] });
});

describe("waiting", () => {
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
  });

  function unavailable(headers: HeadersInit = {}) {
    vi.useFakeTimers({ now: 0 });
    const times: number[] = [];
    const transport: Transport = async () => {
      times.push(Date.now());
      throw new TesseraError("HTTP", "Busy", { status: 503, headers: new Headers(headers) });
    };
    return { times, transport };
  }

  it.each([
    [0, [0, 100, 300, 700, 1200]],
    [1, [0, 50, 150, 350, 600]],
  ])("doubles up to maxDelay, less the jitter (%i)", async (random, expected) => {
    vi.spyOn(Math, "random").mockReturnValue(random);
    const { times, transport } = unavailable();
    await Promise.all([
      send(retry(transport, { attempts: 5, delay: 100, maxDelay: 500 })),
      vi.runAllTimersAsync(),
    ]);
    expect(times).toEqual(expected);
  });

  it.each([
    ["7", [0, 7000]],
    ["Thu, 01 Jan 1970 00:00:09 GMT", [0, 9000]],
    ["soon", [0, 300]],
    ["3600", [0]],
  ])("follows Retry-After: %s", async (value, expected) => {
    vi.spyOn(Math, "random").mockReturnValue(0);
    const { times, transport } = unavailable({ "retry-after": value });
    await Promise.all([send(retry(transport, { attempts: 2 })), vi.runAllTimersAsync()]);
    expect(times).toEqual(expected);
  });

  it("ends when the signal fires, and leaves no timer", async () => {
    const { times, transport } = unavailable();
    const controller = new AbortController();
    const outcome = send(retry(transport), { signal: controller.signal });
    await vi.advanceTimersByTimeAsync(1);
    expect(vi.getTimerCount()).toBe(1);
    controller.abort();
    expect((await outcome).error?.code).toBe("ABORTED");
    expect([times, vi.getTimerCount()]).toEqual([[0], 0]);
  });
});
