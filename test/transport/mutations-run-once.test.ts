import { auth, createClient, http, persistedQueries, retry, webSocket } from "tessera-graphql/core";
import type { Transport } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { counting, counts, startApollo, startSockets, startYoga } from "./servers.ts";
import { open, send, serve } from "./support.ts";

const mutation = (fields: string) => ({ kind: "mutation", query: `mutation { ${fields} }` }) as const;
const wrapped = (inner: Transport) => retry(auth(persistedQueries(inner), { refresh() {} }), { delay: 0 });

describe.each([
  ["GraphQL Yoga", startYoga],
  ["Apollo Server", startApollo],
])("on %s", (_, start) => {
  it.each([200, 400, 401, 422, 503])(
    "a mutation with data under %i runs once, and keeps it",
    async (status) => {
      const { url, activity } = await start();
      const client = createClient({ transport: wrapped(http({ url })) });
      for (const touch of [1, 2]) {
        expect(await client.mutate(`mutation { touch refuse(status: ${status}) }`)).toMatchObject({
          data: { touch, refuse: null },
          errors: [{ message: "Refused.", path: ["refuse"] }],
        });
      }
      expect(activity.touches).toBe(2);
    },
  );

  it.each([200, 400, 401, 503])(
    "a mutation whose last field nulls all data under %i runs once",
    async (status) => {
      const { url, activity } = await start();
      // The second transport knows nothing of the server, which by then may know the hash.
      for (const touches of [1, 2]) {
        const { error } = await send(wrapped(http({ url })), mutation(`touch refuseAll(status: ${status})`));
        expect([error?.errors?.[0]?.message, activity.touches]).toEqual(["Refused.", touches]);
      }
    },
  );

  it.each(["refuse", "refuseAll"])("not even `when` makes auth replay the field before %s", async (field) => {
    const { url, activity } = await start();
    await send(
      auth(http({ url }), { refresh() {}, when: () => true }),
      mutation(`touch ${field}(status: 401)`),
    );
    expect(activity.touches).toBe(1);
  });

  it("retry sends it again if the app asks", async () => {
    const { url, activity } = await start();
    await send(retry(http({ url }), { mutations: true, delay: 0 }), mutation("touch refuse(status: 503)"));
    expect(activity.touches).toBe(3);
  });

  it("a mutation whose connection drops runs once", async () => {
    const { url, activity, server } = await start();
    const outcome = send(wrapped(http({ url })), mutation("touch hang"));
    await vi.waitFor(() => expect(activity.touches).toBe(1), 10_000);
    server.closeAllConnections();
    expect([(await outcome).error?.code, activity.touches]).toEqual(["NETWORK", 1]);
  });
});

it("does not send the text after a 400 from a server that knew the hash and hides its errors' paths", async () => {
  const { url, activity } = await startApollo({ formatError: ({ message }) => ({ message }) });
  for (const touches of [1, 2]) {
    const { error } = await send(persistedQueries(http({ url })), mutation("touch refuseAll(status: 400)"));
    expect([error?.errors, activity.touches]).toEqual([[{ message: "Refused." }], touches]);
  }
});

it.each([400, 401])("does not resend a mutation whose %i has data and no errors", async (status) => {
  const { url, methods } = await serve((_, response) =>
    response.writeHead(status).end('{"data":{"touch":1}}'),
  );
  const { error } = await send(wrapped(http({ url })), mutation("touch"));
  expect([error?.body, methods.length]).toEqual([{ data: { touch: 1 } }, 1]);
});

describe("on a graphql-ws client that reconnects", () => {
  const reconnecting = { retryAttempts: 5, retryWait: async () => {} };

  it.each([
    ["is cut", undefined],
    ["is closed for a restart", 1012],
    ["is closed normally", 1000],
  ])("a mutation fails and runs once if the socket %s, and a subscription goes on", async (_, code) => {
    const { socket, activity, drop } = await startSockets(reconnecting);
    const transport = webSocket(socket);
    const events = open(transport, counting(1, true));
    await events.next();
    const outcome = send(transport, mutation("touch hang"));
    await vi.waitFor(() => expect(activity.touches).toBe(1), 10_000);
    drop(code);

    expect((await outcome).error).toMatchObject({
      code: "NETWORK",
      message: expect.stringContaining("may have run"),
    });
    expect([(await events.next()).value]).toEqual(counts(1));
    // A socket keeps order, so a repeat would have been counted before this one.
    expect(await send(transport, mutation("touch"))).toEqual({ payloads: [{ data: { touch: 2 } }] });
    await events.return(undefined);
  });

  it("a mutation that is alone on the socket runs once", async () => {
    const { socket, activity, drop } = await startSockets(reconnecting);
    const transport = webSocket(socket);
    const outcome = send(transport, mutation("touch hang"));
    await vi.waitFor(() => expect(activity.touches).toBe(1), 10_000);
    drop();
    expect((await outcome).error?.code).toBe("NETWORK");
    expect(await send(transport, mutation("touch"))).toEqual({ payloads: [{ data: { touch: 2 } }] });
  });

  it("a mutation that had not been sent waits for the connection", async () => {
    let connections = 0;
    const connectionParams = () => ({ token: ++connections < 3 ? "expired" : "good" });
    const { socket } = await startSockets({ ...reconnecting, connectionParams });
    expect(await send(webSocket(socket), mutation("touch"))).toEqual({ payloads: [{ data: { touch: 1 } }] });
    expect(connections).toBe(3);
  });

  it("mutations in a row all run, though the socket closes after each", async () => {
    const transport = webSocket((await startSockets()).socket);
    for (const touch of [1, 2, 3, 4]) {
      expect(await send(transport, mutation("touch"))).toEqual({ payloads: [{ data: { touch } }] });
    }
  });
});
