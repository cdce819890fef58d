// @vitest-environment jsdom
import * as React from "react";
import { gql, useQuery } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { captureErrors, fakeClock, show, step } from "../support/react.tsx";
import { captureWarnings, outcome, reading } from "../support/reading.ts";
import { Book, BookWithBlurb, firstPart, lastPart, OneBook, titled, WithBlurb } from "./shelf.tsx";

const { Activity, startTransition, useState } = React;

describe.each([false, true])("with StrictMode %s", (strict) => {
  describe("a render that never committed", () => {
    it("lets its request run to its end, and the next visit has the data", async () => {
      const advance = fakeClock();
      const { replace, respond, text, requests } = await show(<Book />, { strict });
      await replace(null);
      await advance(600_000);
      await respond(titled("Emma"));
      await replace(<Book />);
      expect([text(), requests.length]).toEqual(["Emma", 1]);
    });

    it("leaves no failure to a later visit", async () => {
      const advance = fakeClock();
      const { replace, fail, respond, text } = await show(<Book />, { strict });
      await replace(null);
      await fail();
      await advance(2000);
      await replace(<Book />);
      expect(text()).toBe("…");
      await respond(titled("Emma"));
      expect(text()).toBe("Emma");
    });

    it("leaves no network-only answer to a later visit", async () => {
      const advance = fakeClock();
      const page = <Book fetchPolicy="network-only" />;
      const { replace, respond, text, requests } = await show(page, { strict });
      await replace(null);
      await respond(titled("Emma"));
      await advance(2000);
      await replace(page);
      expect([text(), requests.length]).toEqual(["…", 2]);
    });
  });

  it("ignores a request id that differs between the attempts of a suspended render", async () => {
    let id = 0;
    const Page = () => useQuery(OneBook, { headers: { "request-id": String(id++) } }).data.book.title;
    const { respond, text, requests } = await show(<Page />, { strict });
    await respond(titled("Emma"));
    expect([text(), requests.length]).toEqual(["Emma", 1]);
  });

  it("ends a query with its last reader, though a fragment below is suspended", async () => {
    const { send, replace, text, requests } = await show(<BookWithBlurb />, { strict });
    await send(firstPart("Emma"));
    expect([text(), requests[0]!.signal.aborted]).toEqual(["Emma …", false]);
    await replace(null);
    expect(requests.map(({ signal }) => signal.aborted)).toEqual([true]);
  });

  describe("refetch", () => {
    async function showEmma(wrap = (page: React.ReactNode) => page) {
      const results: any[] = [];
      const page = <Book results={results} />;
      const view = await show(wrap(page), { strict });
      await view.respond(titled("Emma"));
      return { ...view, page, refetch: () => outcome(results.at(-1).refetch()) };
    }

    it("sends while another is under way, but once for the calls of one tick", async () => {
      const { refetch, requests, respond, text } = await showEmma();
      await step(() => [refetch(), refetch()]);
      expect(requests).toHaveLength(2);
      await step(() => void refetch());
      await respond(titled("newer"));
      await step(() => requests[1]!.respond(titled("older")));
      expect([text(), requests.length]).toEqual(["newer", 3]);
    });

    it("finishes after its reader has left", async () => {
      const { refetch, replace, respond, store } = await showEmma();
      let call!: ReturnType<typeof refetch>;
      await step(() => void (call = refetch()));
      await replace(null);
      await respond(titled("Persuasion"));
      expect([call.value.data, store.readQuery(OneBook)]).toEqual([
        titled("Persuasion"),
        titled("Persuasion"),
      ]);
    });

    it.skipIf(!Activity)("finishes while its reader is hidden", async () => {
      const visible = (page: React.ReactNode) => <Activity mode="visible">{page}</Activity>;
      const { refetch, replace, respond, page, text, requests } = await showEmma(visible);
      await step(() => void refetch());
      await replace(<Activity mode="hidden">{page}</Activity>);
      await respond(titled("Persuasion"));
      await replace(visible(page));
      expect([text(), requests.length]).toEqual(["Persuasion", 2]);
    });
  });

  describe("variables that differ on every attempt", () => {
    const Since = gql<any>("query Since($shelf: ID, $time: Int) { count(shelf: $shelf, time: $time) }");

    it("get one warning, which names the variable", async () => {
      const warnings = captureWarnings();
      let time = 0;
      const Page = () => useQuery(Since, { variables: { shelf: 1, time: time++ } }).data.count;
      const { requests } = await show(<Page />, { strict });
      for (let attempt = 0; attempt < 8; attempt++)
        await step(() => Promise.all(requests.map((request) => request.respond({ count: 1 }))));
      expect(warnings).toEqual([expect.stringMatching(/Since gets a new value for \$time on each attempt/)]);
    });

    it("are not mistaken for a user who types faster than the server answers", async () => {
      const warnings = captureWarnings();
      const advance = fakeClock();
      let type!: (time: number) => void;
      function Page() {
        const [time, setTime] = useState(0);
        // oxlint-disable-next-line react/globals -- It hands its state out to the test.
        type = (next) => startTransition(() => setTime(next));
        return useQuery(Since, { variables: { time } }).data.count;
      }
      const { respond, requests, text } = await show(<Page />, { strict });
      await respond({ count: 0 });
      await step(() => type(1));
      for (let key = 2; key < 12; key++) {
        await step(() => type(key));
        await advance(50);
        await step(() => requests[key - 1]!.respond({ count: key - 1 }));
        await advance(50);
      }
      await respond({ count: 11 });
      expect([text(), warnings]).toEqual(["11", []]);
    });
  });
});

describe("headers", () => {
  it.each([
    ["cache-first", "Emma", 1],
    ["network-only", "…", 2],
  ])("that change make a mounted %s reader follow its policy anew", async (fetchPolicy, shown, count) => {
    const page = (token: string) => <Book fetchPolicy={fetchPolicy} headers={{ token }} />;
    const { respond, replace, text, requests } = await show(page("a"));
    await respond(titled("Emma"));
    await replace(page("b"));
    expect([text(), requests.length]).toEqual([shown, count]);
  });

  it.each([
    [0, 1],
    [1, 0],
  ])("give each promise the answer to its own request, in the order %i, %i", async (...order) => {
    const { start, requests } = reading();
    const titles = ["Emma", "Emma, en français"];
    const calls = [
      await start(OneBook, { headers: { language: "en" } }),
      await start(OneBook, { headers: { language: "fr" } }),
    ];
    for (const index of order) await requests[index]!.respond(titled(titles[index]!));
    expect(calls.map(({ value }) => value.data.book.title)).toEqual(titles);
  });
});

describe("a preload", () => {
  it("gives nothing without `wait`", () => {
    expect(reading().client.preload(OneBook)).toBeUndefined();
  });

  it("with `wait` resolves at the first payload, and runs on to its end", async () => {
    const tools = reading();
    const waiting = outcome(tools.client.preload(WithBlurb, { wait: true }));
    await step();
    expect(waiting.settled).toBe(false);
    await step(() => tools.last().send(firstPart("Emma")));
    expect(waiting).toEqual({ settled: true, value: undefined });
    const { text, replace, send, requests } = await show(<BookWithBlurb />, { tools });
    expect(text()).toBe("Emma …");
    await replace(null);
    await send(lastPart("A match"));
    await replace(<BookWithBlurb />);
    expect([text(), requests.length]).toEqual(["Emma A match", 1]);
  });

  it("with `wait` resolves with no request when the store has the data", async () => {
    const { client, load, requests } = reading();
    await load(OneBook, titled("Emma"));
    await client.preload(OneBook, { wait: true });
    expect(requests).toHaveLength(1);
  });

  it.each(["fails", "is reset", "lacks a variable"])("with `wait` resolves when it %s", async (fate) => {
    const codes: string[] = [];
    const { client, last } = reading({ onError: ({ code }: any) => codes.push(code) });
    const query = fate === "lacks a variable" ? "query ($id: ID!) { book(id: $id) { id } }" : OneBook;
    const waiting = outcome(client.preload(query, { wait: true }));
    await step();
    if (fate === "fails") await step(() => last().fail());
    if (fate === "is reset") await step(() => client.store.reset());
    expect(waiting).toEqual({ settled: true, value: undefined });
    expect(codes).toEqual({ fails: ["NETWORK"], "is reset": [], "lacks a variable": ["DOCUMENT"] }[fate]);
  });

  it("that has failed does not let a network-only reader show stored data", async () => {
    captureErrors();
    const tools = reading();
    await tools.load(OneBook, titled("Emma"));
    await step(() => tools.client.preload(OneBook, { fetchPolicy: "network-only" }));
    await step(() => tools.last().fail());
    const { text, requests } = await show(<Book fetchPolicy="network-only" />, { tools });
    expect([text(), requests.length]).toEqual(["…", 3]);
  });
});
