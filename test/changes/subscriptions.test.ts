import { gql } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { collect, settle } from "../support/manual.ts";
import { appendComposed, email, follow, ids, inbox, ref, silence, Subject, subjects } from "./support.ts";

const Composed = gql`
  subscription Composed {
    compose {
      id
      subject
    }
  }
`;

async function subscribed(options: object = {}, clientOptions: object = {}) {
  const parts = await inbox("a", subjects, clientOptions);
  const watcher = parts.client.subscribe(Composed, options);
  const events = collect(watcher);
  await settle();
  return {
    ...parts,
    events,
    subscription: watcher,
    emit: (id: string, subject = id) => parts.last().respond({ compose: email(id, subject) }),
  };
}

describe("a subscription", () => {
  it("is pending until its first event, and fetching until it ends", async () => {
    const { events, emit, last } = await subscribed({ headers: { a: "1" } });
    expect([events.current(), last()]).toMatchObject([
      { status: "pending", fetching: true, data: undefined },
      { kind: "subscription", headers: { a: "1" } },
    ]);
    await emit("n");
    await last().end();
    expect(events.seen).toMatchObject(
      [true, false].map((fetching) => ({
        status: "complete",
        source: "network",
        fetching,
        data: { compose: email("n") },
      })),
    );
  });

  it("is not left pending when it ends with no event", async () => {
    const { events, last } = await subscribed();
    await last().end();
    expect(events.current()).toMatchObject({ status: "complete", fetching: false });
  });

  it("writes an event and its `update` in one notification, once for all subscribers", async () => {
    const update = vi.fn(appendComposed);
    const { emit, shown, subscription, requests } = await subscribed({ update });
    collect(subscription);
    await emit("a", "edited");
    await emit("n");
    expect([shown, update.mock.calls.length, requests.length]).toEqual([["edited", "edited,n"], 2, 1]);
  });

  it("reports an event that equals the one before", async () => {
    const { emit, events } = await subscribed();
    for (const id of "nn") await emit(id);
    expect(events.seen).toHaveLength(2);
  });

  it("reports an event with only errors, and goes on", async () => {
    const update = vi.fn();
    const { emit, events, last } = await subscribed({ update });
    await last().send({ data: null, errors: [{ message: "Hiccup" }] });
    expect(events.current()).toMatchObject({ fetching: true, errors: [{ message: "Hiccup" }] });
    await emit("n");
    expect(events.current()).toMatchObject({
      status: "complete",
      errors: [],
      error: undefined,
      data: { compose: email("n") },
    });
    expect(update).toHaveBeenCalledOnce();
  });

  it("keeps its last event when the connection breaks, and tells `onError` once", async () => {
    const onError = vi.fn();
    const { emit, events, last } = await subscribed({}, { onError });
    await emit("n");
    await last().fail();
    expect(events.current()).toMatchObject({
      status: "failed",
      fetching: false,
      error: { code: "NETWORK" },
      data: { compose: email("n") },
    });
    expect(onError).toHaveBeenCalledOnce();
  });

  it("keeps an event whose `update` throws, logs it and goes on", async () => {
    const logged = silence("error");
    const update = vi.fn().mockImplementationOnce((store) => {
      store.evict(ref("a"));
      throw new Error("broken");
    });
    const { emit, events, shown } = await subscribed({ update });
    await emit("a", "one");
    expect(logged).toHaveBeenCalledOnce();
    await emit("a", "two");
    expect([shown, events.current().error]).toEqual([["one", "two"], undefined]);
  });

  it("closes with its last subscriber, and opens again with the next", async () => {
    const { emit, events, subscription, requests, shown } = await subscribed();
    events.stop();
    await vi.waitFor(() => expect(requests[0]!.signal.aborted).toBe(true));
    await emit("a", "late");
    collect(subscription);
    await settle();
    await emit("a", "again");
    expect([shown, requests.length]).toEqual([["again"], 2]);
  });

  it("gives `for await` every event of a burst, and ends the loop when it ends", async () => {
    const { client, last } = await inbox("a", ids);
    const seen: string[] = [];
    let ended = false;
    void (async () => {
      for await (const { data, fetching } of client.subscribe(Composed)) {
        if (data && fetching) seen.push((data as any).compose.id);
        await new Promise((resolve) => setTimeout(resolve));
      }
      ended = true;
    })();
    await settle();
    for (const id of "xyz") await last().respond({ compose: email(id) });
    await last().end();
    await vi.waitFor(() => expect([seen.join(""), ended]).toEqual(["xyz", true]));
  });

  it("gives refs that fragments can follow, through collection", async () => {
    const { client, store, last } = await inbox("a", ids, { gc: { keep: 0 } });
    const { result } = follow(
      client.subscribe(gql`
        subscription {
          compose {
            id
            ...Subject
          }
        }
        ${Subject}
      `),
      String,
    );
    await settle();
    await last().respond({ compose: email("n") });
    store.gc();
    expect(result().data).toEqual({ compose: ref("n") });
    expect(client.watchFragment(Subject, result().data.compose).getSnapshot()).toMatchObject({
      status: "ready",
      data: { subject: "n" },
    });
  });

  it("does not merge one event without an id into the next", async () => {
    const { client, last } = await inbox();
    const Text = gql`
      fragment Text on Notice {
        text
      }
    `;
    const { seen } = collect(
      client.subscribe(gql`
        subscription {
          notice {
            ...Text
          }
        }
        ${Text}
      `),
    );
    await settle();
    for (const text of "xy") await last().respond({ notice: { __typename: "Notice", text } });
    expect(
      seen.map(({ data }) => (client.watchFragment(Text, data.notice).getSnapshot().data as any).text),
    ).toEqual(["x", "y"]);
  });

  it("forgets its event on `reset`, and starts again", async () => {
    const { store, emit, events, requests } = await subscribed();
    await emit("n");
    store.reset();
    await settle();
    const open = requests.filter(({ kind }) => kind === "subscription");
    expect([events.current().data, open.map(({ signal }) => signal.aborted)]).toEqual([
      undefined,
      [true, false],
    ]);
  });
});
