// @vitest-environment jsdom
import { render } from "@testing-library/react";
import { createClient, TesseraProvider } from "tessera-graphql";
import { persist } from "tessera-graphql/offline";
import { describe, expect, it, onTestFinished } from "vitest";
import { rest } from "../support/harbour.ts";
import { step } from "../support/react.tsx";
import { notebook, openNotebook } from "./notebook.ts";
import { memoryStorage } from "./support.ts";

type Scope = string | number | boolean | null | undefined;

/** Gives the function that renders a provider with a scope. */
function providerOf(client: ReturnType<typeof createClient>) {
  const view = render(null);
  onTestFinished(view.unmount);
  return async (scope: Scope) => {
    await step(() => view.rerender(<TesseraProvider client={client} scope={scope} />));
    await step(rest);
  };
}

/** A storage in which a visit under a scope has left a new note and an edit of it. */
async function leftBy(scope: Scope, answered: "none" | "the first" = "none") {
  const server = notebook();
  const storage = memoryStorage();
  async function open(options?: Parameters<typeof openNotebook>[2]) {
    const tab = await openNotebook(server, storage, options);
    return { ...tab, enter: providerOf(tab.client) };
  }
  const tab = await open();
  const { transport } = server;
  await tab.enter(scope);
  server.transport = (request) =>
    answered === "none" || request.variables.id ? Promise.reject(new Error("offline")) : transport(request);
  void tab.queue.mutate("add", { text: "two" });
  void tab.queue.mutate("edit", { id: tab.lastId(), text: "dos" });
  await rest();
  tab.close();
  server.transport = transport;
  return { server, storage, open };
}

describe("the mutations that a user has left in the queue", () => {
  it.each<[Scope[]]>([[["ada"]], [[undefined, "ada"]], [[null, "ada"]], [["grace", "ada"]]])(
    "wait for their user, through the scopes %j",
    async (scopes) => {
      const { server, storage, open } = await leftBy("ada");
      expect(storage.text()).not.toContain('"ada"');
      const tab = await open();
      expect(tab.texts()).toEqual(["one", "dos"]);
      for (const scope of scopes) {
        expect(server.received).toEqual([]);
        await tab.enter(scope);
      }
      expect([server.ran, tab.texts(), tab.waiting()]).toEqual([["two", "dos"], ["one", "dos"], []]);
    },
  );

  it("keep the real ids that they need, and show again while there is no network", async () => {
    const { server, open } = await leftBy(7, "the first");
    const tab = await open();
    const { transport } = server;
    server.transport = (request) =>
      request.kind === "query" ? transport(request) : Promise.reject(new Error("offline"));
    await tab.enter(undefined);
    await tab.enter(7);
    expect([tab.texts(), tab.waiting()]).toEqual([["one", "dos"], ["dos"]]);
    server.transport = transport;
    await tab.reconnect();
    expect(server.notes[1]).toEqual({ id: "2", text: "dos" });
  });

  it("neither show nor are sent for another user, whose own go on", async () => {
    const { server, open } = await leftBy("ada");
    const tab = await open();
    await tab.enter("grace");
    expect([tab.texts(), tab.waiting()]).toEqual([["one"], []]);
    await tab.queue.mutate("add", { text: "mine" });
    expect(server.ran).toEqual(["mine"]);
  });

  it.each<[Scope, Scope[]]>([
    ["ada", [undefined, "grace", "ada"]],
    ["ada", ["ada", null, "ada"]],
    [undefined, [undefined, "ada"]],
    [true, [false, true]],
  ])("from %j are dropped by the scopes %j", async (first, scopes) => {
    const { server, storage, open } = await leftBy(first);
    server.network = "down";
    const tab = await open();
    for (const scope of scopes) await tab.enter(scope);
    server.network = "up";
    await tab.reconnect();
    expect([server.ran, tab.waiting()]).toEqual([[], []]);
    expect([...storage.entries.keys()].join()).not.toContain("queue");
  });

  it("are dropped by a plain reset under their own scope", async () => {
    const { server, open } = await leftBy("ada");
    server.network = "down";
    const tab = await open();
    await tab.enter(undefined);
    await tab.enter("ada");
    server.network = "up";
    await step(() => tab.client.store.reset());
    await tab.reconnect();
    expect([server.ran, tab.waiting()]).toEqual([[], []]);
  });

  it("outlast the sign-in on a page that never starts the queue", async () => {
    const { server, storage, open } = await leftBy("ada");
    const client = createClient({ transport: server.transport });
    const saving = await persist(client, { storage });
    const enter = providerOf(client);
    await enter(null);
    await enter("ada");
    await saving.flush();
    saving.stop();
    await (await open()).enter("ada");
    expect(server.ran).toEqual(["two", "dos"]);
  });

  it("outlast the start of another tab, even one that is on its way", async () => {
    const { server, open } = await leftBy("ada");
    const left = await open({ retryWhen: () => false });
    server.network = "silent";
    await left.enter("ada");
    server.network = "up";
    const right = await open();
    await right.enter(undefined);
    await right.enter("ada");
    expect([server.ran, left.rejected]).toEqual([["two", "dos"], []]);
    expect([left.texts(), right.texts()]).toEqual(Array(2).fill(["one", "dos"]));
  });
});
