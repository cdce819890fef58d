// @vitest-environment jsdom
/* oxlint-disable react/globals -- The components hand their state out to the test. */
import { retry, skipToken, useMutation, useSubscription } from "tessera-graphql";
import type { TransportRequest } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { manualTransport } from "../support/manual.ts";
import { fakeClock, show, step } from "../support/react.tsx";
import { book, outcome, reading } from "../support/reading.ts";
import { Rename, Title, Viewers } from "./shelf.tsx";

describe("a mutation's reset", () => {
  let send: () => Promise<unknown>;
  let state: any;
  function Page() {
    [send, state] = useMutation(Rename);
    return state.fetching ? "saving" : (state.error?.code ?? state.data?.rename.title ?? "unsent");
  }
  const renamed = { rename: book(1, { title: "Emma" }) };

  it("forgets data and a failure, and keeps its identity", async () => {
    const { respond, fail, text } = await show(<Page />);
    const { reset } = state;
    const shown: string[] = [];
    for (const answer of [() => respond(renamed), fail]) {
      await step(() => void send());
      await answer();
      shown.push(text());
      await step(reset);
      shown.push(text());
    }
    expect(shown).toEqual(["Emma", "unsent", "NETWORK", "unsent"]);
    expect(state.reset).toBe(reset);
  });

  it("lets a call that is under way reach the store and its caller, but not the state", async () => {
    const { respond, text, store } = await show(<Page />);
    let call!: ReturnType<typeof outcome>;
    await step(() => void (call = outcome(send())));
    await step(state.reset);
    expect(text()).toBe("unsent");
    await respond(renamed);
    expect([text(), call.value.data]).toEqual(["unsent", renamed]);
    expect(store.readFragment(Title, book(1)).title).toBe("Emma");
  });
});

describe.each([false, true])("useSubscription, with StrictMode %s", (strict) => {
  let restart: () => void;
  function Page(options: object) {
    const result = useSubscription(Viewers, options);
    restart = result.restart;
    return `${result.reconnecting ? "offline" : result.status} ${result.data?.viewers ?? "-"}`;
  }
  const countOpen = (requests: TransportRequest[]) => requests.filter(({ signal }) => !signal.aborted).length;

  it.each([
    ["is open", "complete"],
    ["has ended", "complete"],
    ["has failed", "failed"],
  ])("restarts one that %s, and keeps its last event meanwhile", async (fate, status) => {
    const { respond, fail, last, text, requests } = await show(<Page />, { strict });
    await respond({ viewers: 1 });
    if (fate === "has ended") await step(() => last().end());
    if (fate === "has failed") await fail();
    expect(text()).toBe(`${status} 1`);
    const sent = requests.length;
    await step(restart);
    expect([text(), requests.length - sent, countOpen(requests)]).toEqual(["pending 1", 1, 1]);
    await respond({ viewers: 2 });
    expect(text()).toBe("complete 2");
  });

  it("opens nothing for skipToken or after unmounting, even on restart", async () => {
    const { replace, text, requests } = await show(<Page variables={skipToken} />, { strict });
    await step(restart);
    expect([text(), requests.length]).toEqual(["idle -", 0]);
    await replace(<Page />);
    expect(countOpen(requests)).toBe(1);
    await replace(null);
    await step(restart);
    expect(countOpen(requests)).toBe(0);
  });

  it("can draw that it is offline while `retry` reconnects, and fails when that gives up", async () => {
    const advance = fakeClock();
    const { transport, requests } = manualTransport();
    const tools = reading({ transport: retry(transport, { subscriptions: true, attempts: 2 }) });
    const { text } = await show(<Page />, { strict, tools });
    for (const viewers of [1, 2, 3]) {
      await step(() => requests.at(-1)!.respond({ viewers }));
      expect(text()).toBe(`complete ${viewers}`);
      await step(() => requests.at(-1)!.fail());
      expect(text()).toBe(`offline ${viewers}`);
      await advance(1000);
    }
    await step(() => requests.at(-1)!.fail());
    expect(text()).toBe("failed 3");
  });
});
