// @vitest-environment jsdom
import { observe, refetchOn, useQuery, type RefetchOnOptions } from "tessera-graphql";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { KINDS, fields, view } from "../pages/lists.ts";
import { harbour, rest } from "../support/harbour.ts";
import { collect, manualClient } from "../support/manual.ts";
import { show, step } from "../support/react.tsx";

const focus = () => window.dispatchEvent(new Event("focus"));
const reconnect = () => window.dispatchEvent(new Event("online"));
const toggleTab = () => document.dispatchEvent(new Event("visibilitychange"));

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

async function mounted(options?: RefetchOnOptions) {
  const { client, requests } = manualClient();
  const unread = collect(client.watch("{ unread }"));
  await requests[0]!.respond({ unread: 1 });
  const stop = refetchOn(client, options);
  onTestFinished(stop);
  return { client, requests, unread, stop };
}

describe("refetchOn", () => {
  it("is named as the cause of its requests", async () => {
    const { client } = await mounted();
    const causes: string[] = [];
    onTestFinished(observe(client, (event) => event.type === "request" && causes.push(event.cause.kind)));
    focus();
    await rest();
    expect(causes).toEqual(["return"]);
  });

  it.each<[RefetchOnOptions | undefined, number, number]>([
    [undefined, 1, 1],
    [{ focus: true, reconnect: true }, 1, 1],
    [{ focus: true }, 1, 0],
    [{ reconnect: false }, 1, 0],
    [{ reconnect: true }, 0, 1],
    [{ focus: false }, 0, 1],
  ])("with %j sends %i on focus and %i on reconnecting", async (options, onFocus, onReconnect) => {
    const { requests } = await mounted(options);
    focus();
    expect(requests.length - 1).toBe(onFocus);
    await requests[1]?.respond({ unread: 2 });
    reconnect();
    expect(requests.length - 1).toBe(onFocus + onReconnect);
  });

  it("sends once for the events of one return, and shows the answer", async () => {
    const { requests, unread } = await mounted();
    toggleTab();
    focus();
    reconnect();
    expect(requests).toHaveLength(2);
    expect(unread.current()).toMatchObject({ data: { unread: 1 }, fetching: true });
    await requests[1]!.respond({ unread: 2 });
    expect(unread.current().data).toEqual({ unread: 2 });
  });

  it("sends nothing when the page is hidden, has no network, or has stopped it", async () => {
    const { requests, stop } = await mounted();
    vi.spyOn(document, "hidden", "get").mockReturnValueOnce(true);
    toggleTab();
    vi.spyOn(navigator, "onLine", "get").mockReturnValueOnce(false);
    focus();
    stop();
    focus();
    reconnect();
    expect(requests).toHaveLength(1);
  });

  it("leaves out released and cache-only queries, and keeps a reader's headers", async () => {
    const { client, requests, unread } = await mounted();
    unread.stop();
    collect(client.watch("{ unread }", { fetchPolicy: "cache-only" }));
    collect(client.watch("{ name }", { headers: { language: "fr" } }));
    await requests[1]!.respond({ name: "Ada" });
    focus();
    expect(requests.slice(2).map(({ headers }) => headers)).toEqual([{ language: "fr" }]);
  });

  it("leaves a query alone for olderThan after its answer, unless it has failed since", async () => {
    vi.useFakeTimers();
    const { requests } = await mounted({ olderThan: 5000 });
    vi.advanceTimersByTime(4999);
    focus();
    expect(requests).toHaveLength(1);
    vi.advanceTimersByTime(1);
    focus();
    await requests[1]!.fail();
    reconnect();
    await requests[2]!.respond({ unread: 2 });
    focus();
    expect(requests).toHaveLength(3);
  });

  it("takes a source of events in place of the browser's", async () => {
    const listeners = new Set<() => void>();
    const { requests, stop } = await mounted({
      focus: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    });
    focus();
    expect(requests).toHaveLength(1);
    for (const listener of listeners) listener();
    expect(requests).toHaveLength(2);
    stop();
    expect(listeners.size).toBe(0);
  });

  it.each(KINDS)("keeps the loaded pages of $name", async (kind) => {
    const port = harbour("abcdefgh", { fields });
    const list = await view(port, kind);
    await list.more();
    list.history();
    onTestFinished(refetchOn(port.client));
    focus();
    await rest();
    expect(list.history()).toEqual(["abcd"]);
  });

  it("brings no fallback back, and keeps the data if the request fails", async () => {
    const tools = manualClient();
    const Unread = () => <p>{String(useQuery("{ unread }").data.unread)}</p>;
    await show(<Unread />, { tools: tools as never });
    await step(() => tools.requests[0]!.respond({ unread: 1 }));
    onTestFinished(refetchOn(tools.client));
    await step(focus);
    expect(document.body.textContent).toBe("1");
    await step(() => tools.requests[1]!.fail());
    expect(document.body.textContent).toBe("1");
  });
});
