import { createClient, keyOf, TesseraError } from "tessera-graphql/core";
import { persist, queueOffline } from "tessera-graphql/offline";
import { afterEach, describe, expect, expectTypeOf, it, onTestFinished, vi } from "vitest";
import { harbourClock, rest } from "../support/harbour.ts";
import { notebook, openNotebook } from "./notebook.ts";
import { mutations, Notes } from "./notes.ts";
import { memoryStorage } from "./support.ts";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

/** An app that has loaded its notes, and then lost the network. */
async function offline(options?: Parameters<typeof openNotebook>[2]) {
  const server = notebook();
  const storage = memoryStorage();
  const tab = await openNotebook(server, storage, options);
  server.network = "down";
  return { server, storage, tab, queue: tab.queue };
}

const keysOf = ({ received }: ReturnType<typeof notebook>) =>
  received.map(({ headers }) => headers!["idempotency-key"]);

describe("a queued mutation", () => {
  it("shows at once, waits, and is sent in order with a key of its own", async () => {
    const { server, tab, queue } = await offline();
    const lists: number[] = [];
    queue.subscribe((waiting) => lists.push(waiting.length));
    const edit = queue.mutate("edit", { id: "1", text: "uno" });
    void queue.mutate("add", { text: "two" });
    expect(tab.texts()).toEqual(["uno", "two"]);
    await rest();
    expect(queue.getSnapshot()).toMatchObject([
      { name: "edit", saved: true, error: { code: "NETWORK" } },
      { name: "add", saved: true, error: undefined },
    ]);
    const ids = queue.getSnapshot().map(({ id }) => id);

    server.network = "up";
    tab.notes.seen.length = 0;
    await tab.reconnect();
    expect([server.ran, keysOf(server), lists.at(-1)]).toEqual([["uno", "two"], ids, 0]);
    expect(
      new Set(tab.notes.seen.map(({ data }) => data.notes.map((note: any) => note.text).join())),
    ).toEqual(new Set(["uno,two"]));
    expect((await edit).data.edit).toMatchObject({ id: "1", text: "uno" });
    expectTypeOf((await edit).data.edit.text).toEqualTypeOf<string>();
  });

  it("shows the server's value after a direct mutation has overtaken it", async () => {
    const { server, tab, queue } = await offline();
    void queue.mutate("edit", { id: "1", text: "queued" });
    await rest();
    server.network = "up";
    await tab.client.mutate(mutations.edit.mutation, { variables: { id: "1", text: "direct" } });
    await tab.reconnect();
    expect(tab.texts()).toEqual([server.notes[0]!.text]);
  });

  it("goes on showing the later of two edits that a direct mutation has overtaken, in each tab", async () => {
    const { server, storage, tab, queue } = await offline();
    void queue.mutate("edit", { id: "1", text: "first" });
    void queue.mutate("edit", { id: "1", text: "second" });
    await rest();
    const other = await openNotebook(server, storage);
    server.network = "up";
    for (const { client } of [tab, other])
      await client.mutate(mutations.edit.mutation, { variables: { id: "1", text: "direct" } });
    tab.notes.seen.length = 0;
    await tab.reconnect();
    await vi.waitFor(() => expect(other.waiting()).toEqual([]));
    await rest();
    expect([server.notes[0]!.text, tab.texts(), other.texts()]).toEqual(["second", ["second"], ["second"]]);
    expect(tab.notes.seen.map(({ data }) => data?.notes[0].text)).not.toContain("first");
  });

  it("yields to a direct mutation that is sent while it is on its way", async () => {
    const { server, tab, queue } = await offline();
    const answer = Promise.withResolvers<void>();
    const { transport } = server;
    server.network = "up";
    server.transport = async (request) => {
      const response = await transport(request);
      if (request.variables.text === "queued") await answer.promise;
      return response;
    };
    const queued = queue.mutate("edit", { id: "1", text: "queued" });
    await rest();
    await tab.client.mutate(mutations.edit.mutation, { variables: { id: "1", text: "direct" } });
    answer.resolve();
    await queued;
    expect([server.ran, tab.texts()]).toEqual([["queued", "direct"], ["direct"]]);
  });

  it("ends on the server's value when a direct mutation comes between two of its tries", async () => {
    const { server, tab, queue } = await offline();
    server.network = "lossy";
    void queue.mutate("edit", { id: "1", text: "queued" });
    await rest();
    server.network = "up";
    await tab.client.mutate(mutations.edit.mutation, { variables: { id: "1", text: "direct" } });
    await tab.reconnect();
    await rest();
    expect([server.ran, tab.texts()]).toEqual([["queued", "direct"], ["direct"]]);
  });

  it("does not bring a row that was evicted while it waited back into the saved list", async () => {
    const { server, storage, tab, queue } = await offline();
    void queue.mutate("edit", { id: "1", text: "queued" });
    await rest();
    server.network = "up";
    tab.notes.stop();
    await tab.client.mutate(mutations.add.mutation, {
      variables: { text: "two" },
      update: (store) => store.evict({ __typename: "Note", id: "1" }),
    });
    // This has the list saved again.
    tab.client.store.invalidate(tab.client.store.root, "notes");
    await tab.reconnect();
    await tab.saving.flush();
    const next = createClient({ transport: server.transport });
    (await persist(next, { storage })).stop();
    expect(next.store.readQuery(Notes)?.notes).toEqual([]);
  });

  it("is stored before it is sent", async () => {
    const { server, storage, queue } = await offline();
    let stored = "";
    server.transport = async () => ((stored = storage.text()), { data: { add: null } });
    await queue.mutate("add", { text: "two" });
    expect(stored).toContain('"name":"add"');
  });

  it("survives a reload, with its optimistic change and its dates", async () => {
    const { server, storage, tab, queue } = await offline();
    const lost = queue.mutate("add", { text: "two", due: new Date(0) });
    await queue.flush();
    tab.close();
    await expect(lost).rejects.toMatchObject({ code: "ABORTED" });

    const next = await openNotebook(server, storage);
    expect([next.texts(), next.waiting()]).toEqual([["one", "two"], ["two"]]);
    server.network = "up";
    await next.reconnect();
    expect(server.received.map(({ variables }) => variables)).toEqual([{ text: "two", due: new Date(0) }]);
    expect([next.lastId(), next.waiting()]).toEqual(["2", []]);
  });

  it.each(["lossy", "silent"] as const)(
    "keeps its key when the network is %s, also across a reload",
    async (network) => {
      const advance = harbourClock();
      const { server, storage, tab, queue } = await offline({ timeout: 500 });
      server.network = network;
      void queue.mutate("add", { text: "two" });
      await advance(0);
      await advance(1600);
      expect(server.received.length).toBeGreaterThan(1);
      tab.close();
      server.network = "up";
      const next = await openNotebook(server, storage);
      expect([server.ran, new Set(keysOf(server)).size, next.texts()]).toEqual([["two"], 1, ["one", "two"]]);
    },
  );

  it("sends nothing while the browser is offline, and goes on when its source says so", async () => {
    let reconnected = () => {};
    const { server, queue } = await offline({
      reconnect: (listener) => ((reconnected = listener), () => {}),
    });
    server.network = "up";
    vi.stubGlobal("navigator", { onLine: false });
    const sent = queue.mutate("add", { text: "two" });
    await rest();
    expect(server.ran).toEqual([]);
    vi.unstubAllGlobals();
    reconnected();
    await sent;
    expect(server.ran).toEqual(["two"]);
  });

  it.each<[TesseraError, number]>([
    [new TesseraError("HTTP", "", { status: 503 }), 1],
    [new TesseraError("HTTP", "", { status: 500 }), 1],
    [new TesseraError("HTTP", "", { status: 401 }), 1],
    [new TesseraError("PROTOCOL", "", { status: 200 }), 1],
    [
      new TesseraError("GRAPHQL", "", { errors: [{ message: "", extensions: { code: "UNAUTHENTICATED" } }] }),
      1,
    ],
    [new TesseraError("HTTP", "", { status: 403 }), 0],
    [new TesseraError("GRAPHQL", "", { status: 500 }), 0],
  ])("after %j, leaves %i waiting", async (error, count) => {
    const { server, tab, queue } = await offline();
    server.transport = () => Promise.reject(error);
    void queue.mutate("add", { text: "two" });
    await rest();
    expect(tab.waiting()).toHaveLength(count);
  });

  it("takes sendKey and retryWhen", async () => {
    const { server, tab, queue } = await offline({
      sendKey: (key) => ({ extensions: { key } }),
      retryWhen: () => false,
    });
    server.network = "lossy";
    await expect(queue.mutate("add", { text: "two" })).rejects.toMatchObject({ code: "NETWORK" });
    expect(server.received).toMatchObject([{ headers: undefined, extensions: { key: expect.any(String) } }]);
    expect(tab.texts()).toEqual(["one"]);
  });

  it("can be discarded", async () => {
    const { server, tab, queue } = await offline();
    const dropped = queue.mutate("add", { text: "two" });
    void queue.mutate("add", { text: "three" });
    const { id } = queue.getSnapshot()[0]!;
    await rest();
    server.network = "up";
    expect([await queue.discard(id), await queue.discard(id)]).toEqual([true, false]);
    await expect(dropped).rejects.toMatchObject({ code: "ABORTED" });
    await rest();
    expect([server.ran, tab.texts(), tab.rejected]).toEqual([["three"], ["one", "three"], []]);
  });

  it.each<[string, any, any]>([
    ["an unknown name", "remove", {}],
    ["a missing variable", "add", {}],
    ["a file", "add", { text: "two", due: new Blob([]) }],
  ])("is not queued with %s", async (_, name, variables) => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    const { storage, tab, queue } = await offline();
    await expect(queue.mutate(name, variables)).rejects.toMatchObject({ code: "DOCUMENT" });
    await queue.flush();
    expect([tab.waiting(), logged.mock.calls.length]).toEqual([[], 1]);
    expect([...storage.entries.keys()].join()).not.toContain("queue");
  });
});

describe("a row that a queued mutation creates", () => {
  it("is named by its real id in later mutations, and keeps its React key", async () => {
    const { server, tab, queue } = await offline();
    void queue.mutate("add", { text: "two" });
    const id = tab.lastId();
    const key = keyOf(tab.notes.current().data.notes[1]);
    void queue.mutate("edit", { id, text: "dos" });
    server.network = "up";
    await tab.reconnect();
    await queue.mutate("edit", { id, text: "deux" });
    expect(server.received.map(({ variables }) => variables.id)).toEqual([undefined, "2", "2"]);
    expect([tab.texts(), keyOf(tab.notes.current().data.notes[1])]).toEqual([["one", "deux"], key]);
  });

  it("shows a waiting edit even if a refetch has brought the row before its answer", async () => {
    const { server, tab, queue } = await offline();
    server.network = "lossy";
    void queue.mutate("add", { text: "two" });
    void queue.mutate("edit", { id: tab.lastId(), text: "dos" });
    await rest();
    const { transport } = server;
    server.network = "up";
    server.transport = (request) =>
      request.variables.text === "dos" ? Promise.reject(new Error()) : transport(request);
    await tab.client.query(Notes, { fetchPolicy: "network-only" });
    await tab.reconnect();
    expect([tab.texts(), tab.waiting()]).toEqual([["one", "dos"], ["dos"]]);
  });

  it("is so named after a reload between the two, however many came between", async () => {
    const { server, storage, tab, queue } = await offline();
    void queue.mutate("add", { text: "two" });
    for (let count = 0; count < 60; count++) void queue.mutate("edit", { id: "1", text: `${count}` });
    void queue.mutate("edit", { id: tab.lastId(), text: "dos" });
    const { transport } = server;
    server.network = "up";
    server.transport = (request) =>
      request.variables.text === "dos" ? Promise.reject(new Error()) : transport(request);
    queue.retry();
    await expect.poll(tab.waiting).toEqual(["dos"]);
    await tab.saving.flush();
    tab.close();

    const next = await openNotebook(server, storage);
    expect(next.texts()).toEqual(["59", "dos"]);
    server.transport = transport;
    await next.reconnect();
    expect(server.notes[1]).toEqual({ id: "2", text: "dos" });
    expect([...storage.entries.keys()].filter((key) => key.startsWith("queue/"))).toHaveLength(51);
  });
});

describe("a mutation that the server rejects", () => {
  it("is rolled back and reported with those that need its row, and the others go on", async () => {
    const { server, tab, queue } = await offline();
    const refused = queue.mutate("add", { text: "bad" });
    void queue.mutate("edit", { id: tab.lastId(), text: "worse" });
    void queue.mutate("edit", { id: "1", text: "uno" });
    server.network = "up";
    await tab.reconnect();
    await expect(refused).rejects.toMatchObject({ code: "GRAPHQL", errors: [{ message: "Refused" }] });
    expect(tab.rejected).toEqual(["bad GRAPHQL", "worse MISSING_DATA"]);
    expect([server.ran, tab.texts()]).toEqual([["bad", "uno"], ["uno"]]);
  });
});

describe("two tabs", () => {
  it("both show each mutation and its answer, and send it once, in order", async () => {
    const { server, storage, tab: left } = await offline();
    const right = await openNotebook(server, storage);
    const added = left.queue.mutate("add", { text: "two" });
    await rest();
    void right.queue.mutate("edit", { id: right.lastId(), text: "dos" });
    void right.queue.mutate("add", { text: "bad" });
    await rest();
    expect([left.texts(), right.texts()]).toEqual(Array(2).fill(["one", "dos", "bad"]));

    server.network = "up";
    await Promise.all([right.reconnect(), left.reconnect()]);
    expect(server.received.map(({ variables }) => variables.text)).toEqual(["two", "dos", "bad"]);
    expect((await added).data.add.id).toBe("2");
    for (const tab of [left, right])
      expect([tab.texts(), tab.lastId(), tab.rejected]).toEqual([["one", "dos"], "2", ["bad GRAPHQL"]]);
  });

  it("take over from one that stops in the middle of a request", async () => {
    const { server, storage, tab: left } = await offline();
    server.network = "silent";
    void left.queue.mutate("add", { text: "two" });
    await rest();
    const right = await openNotebook(server, storage);
    server.network = "up";
    expect(server.received).toHaveLength(1);
    left.close();
    await rest();
    expect([server.ran, right.waiting(), right.lastId()]).toEqual([["two"], [], "2"]);
  });
});

describe("a reset", () => {
  it("rejects and drops what is queued in every tab, and aborts what is on its way", async () => {
    const { server, storage, tab: left } = await offline();
    const right = await openNotebook(server, storage);
    server.network = "silent";
    const calls = [right.queue.mutate("add", { text: "two" }), left.queue.mutate("add", { text: "three" })];
    await rest();
    calls.push(right.queue.mutate("add", { text: "four" }));
    server.network = "up";
    left.client.store.reset();
    for (const call of calls) await expect(call).rejects.toMatchObject({ code: "ABORTED" });
    await rest();
    expect(server.received.map(({ signal }) => signal.aborted)).toEqual([true]);
    expect([left.waiting(), right.waiting()]).toEqual([[], []]);
    expect([...storage.entries.keys()].join()).not.toContain("queue");
  });

  /** A storage with a mutation from an earlier visit, and a client that has yet to open it. */
  async function leftWaiting() {
    const { server, storage, tab, queue } = await offline();
    void queue.mutate("add", { text: "theirs" });
    await queue.flush();
    tab.close();
    server.network = "up";
    return { server, storage, client: createClient({ transport: server.transport }) };
  }

  it("drops the stored queue if it comes while the app waits for persist", async () => {
    const { server, storage, client } = await leftWaiting();
    const slow = {
      ...storage,
      write: (changes: Map<string, string>) => rest().then(() => storage.write(changes)),
    };
    const restoring = persist(client, { storage: slow });
    client.store.reset();
    onTestFinished((await restoring).stop);
    const queue = await queueOffline(client, { storage: slow, mutations });
    onTestFinished(queue.stop);
    await queue.mutate("add", { text: "mine" });
    expect(server.ran).toEqual(["mine"]);
  });

  it("drops the stored queue from a page that never starts it", async () => {
    const { server, storage, client } = await leftWaiting();
    const saving = await persist(client, { storage });
    client.store.reset();
    await saving.flush();
    saving.stop();
    expect(storage.text()).not.toContain("theirs");
    await openNotebook(server, storage);
    expect(server.ran).toEqual([]);
  });

  it("spares the queue in a storage that is opened only afterwards", async () => {
    const { server, storage, client } = await leftWaiting();
    onTestFinished((await persist(client, { storage: memoryStorage() })).stop);
    client.store.reset();
    onTestFinished((await queueOffline(client, { storage, mutations })).stop);
    await expect.poll(() => server.ran).toEqual(["theirs"]);
  });

  it("drops an entry that this tab had not heard of, and spares the next user's", async () => {
    const { server, storage, tab } = await offline();
    const deaf = await openNotebook(server, memoryStorage(storage.entries));
    void deaf.queue.mutate("add", { text: "theirs" });
    await rest();
    server.network = "up";
    tab.client.store.reset();
    await tab.queue.mutate("add", { text: "mine" });
    await deaf.reconnect();
    expect([server.ran, deaf.waiting()]).toEqual([["mine"], []]);
  });
});

describe("the queue's storage", () => {
  it("may fail: the mutations then wait in memory, and are saved when it is back", async () => {
    const { server, storage, tab, queue } = await offline();
    storage.broken = true;
    void queue.mutate("add", { text: "two" });
    await rest();
    expect([queue.getSnapshot()[0]!.saved, tab.errors[0]]).toEqual([
      false,
      expect.stringContaining("not be saved"),
    ]);
    storage.broken = false;
    await tab.reconnect();
    expect(queue.getSnapshot()[0]!.saved).toBe(true);
    storage.broken = true;
    server.network = "up";
    void queue.mutate("add", { text: "three" });
    await tab.reconnect();
    expect([server.received.length, tab.texts(), tab.waiting()]).toEqual([2, ["one", "two", "three"], []]);
  });

  it("loses only the entry that is damaged", async () => {
    const { server, storage, tab, queue } = await offline();
    for (const text of ["two", "three"]) void queue.mutate("add", { text });
    await queue.flush();
    storage.entries.set(`queue/waiting/${queue.getSnapshot()[0]!.id}`, "{");
    tab.close();
    server.network = "up";
    const next = await openNotebook(server, storage);
    expect([server.ran, next.errors]).toEqual([["three"], [expect.stringContaining("damaged")]]);
  });

  it("keeps a mutation that this release does not name, and what depends on it, and sends the rest", async () => {
    const { server, storage, tab, queue } = await offline();
    void queue.mutate("add", { text: "two" });
    void queue.mutate("edit", { id: tab.lastId(), text: "dos" });
    void queue.mutate("edit", { id: "1", text: "uno" });
    await queue.flush();
    tab.close();
    server.network = "up";
    const next = await openNotebook(server, storage, { mutations: { edit: mutations.edit } as never });
    expect([server.ran, next.waiting(), next.errors]).toEqual([
      ["uno"],
      ["two", "dos"],
      [expect.stringContaining('"add"')],
    ]);
  });

  it("still has a mutation sent whose optimistic change throws after a reload", async () => {
    vi.spyOn(console, "error").mockImplementation(() => {});
    const { server, storage, tab, queue } = await offline();
    void queue.mutate("add", { text: "two" });
    await queue.flush();
    tab.close();
    server.network = "up";
    const update = () => {
      throw new Error("No data");
    };
    await openNotebook(server, storage, { mutations: { ...mutations, add: { ...mutations.add, update } } });
    expect(server.ran).toEqual(["two"]);
  });
});
