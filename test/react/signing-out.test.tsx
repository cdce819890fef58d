// @vitest-environment jsdom
/* oxlint-disable react/globals -- The components hand their state out to the test. */
import * as React from "react";
import { auth, createClient, http, TesseraProvider, useFragment, useMutation } from "tessera-graphql";
import { useClient, useQuery, useSubscription } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { captureErrors, fakeClock, show, step, visibleText } from "../support/react.tsx";
import { book, outcome, reading } from "../support/reading.ts";
import { Book, OneBook, Rename, Title, titled, Viewers } from "./shelf.tsx";

const { Activity, memo, startTransition, Suspense, useLayoutEffect, useRef, useState } = React;

let rename: () => Promise<unknown>;

function Renamer() {
  const [mutate, { data, fetching }] = useMutation(Rename);
  rename = mutate;
  return fetching ? "saving" : (data?.rename.title ?? "unsent");
}

const Listener = () => useSubscription(Viewers).data?.viewers ?? "no event";

/** Notes what is on screen at each commit that it is part of. */
function Witness({ seen, children }: { seen: string[]; children: React.ReactNode }) {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void seen.push(visibleText(element.current!)));
  return <div ref={element}>{children}</div>;
}

describe.each([false, true])("with StrictMode %s", (strict) => {
  describe("store.reset()", () => {
    it.each([
      ["query", <Book key="page" />],
      ["query that does not suspend", <Book key="page" suspense={false} />],
      ["subscription", <Listener key="page" />],
    ])("sends nothing for a %s that unmounts in the same event", async (_, content) => {
      let leave!: () => void;
      function Screen() {
        const [gone, setGone] = useState(false);
        leave = () => setGone(true);
        return gone ? "Signed out" : content;
      }
      const { respond, store, requests, text } = await show(<Screen />, { strict });
      await respond({ ...titled("Emma"), viewers: "Ann" });
      const sent = requests.length;
      await step(() => {
        store.reset();
        leave();
      });
      expect([text(), requests.length]).toEqual(["Signed out", sent]);
    });

    it("sends again for a reader that has yet to commit, under a parent that renders for the reset", async () => {
      function Parent() {
        useQuery(OneBook, { skip: true });
        return (
          <Suspense fallback="…">
            <Book />
          </Suspense>
        );
      }
      const { respond, store, text, requests } = await show(<Parent />, { strict });
      await step(() => startTransition(() => store.reset()));
      await respond(titled("Emma"));
      expect([text(), requests.length]).toEqual(["Emma", 2]);
    });

    it("sends again for a reader whose boundary is above its provider", async () => {
      const tools = reading();
      const page = (
        <TesseraProvider client={tools.client}>
          <Book />
        </TesseraProvider>
      );
      const { respond, text, requests } = await show(page, { strict, tools });
      await respond(titled("Emma"));
      await step(() => tools.store.reset());
      await respond(titled("Persuasion"));
      expect([text(), requests.length]).toEqual(["Persuasion", 2]);
    });

    it("sends again without waiting for the transition that it was called in", async () => {
      const { respond, store, text } = await show(<Book />, { strict });
      await respond(titled("Emma"));
      let finish!: () => void;
      await step(() =>
        startTransition(() => {
          store.reset();
          return new Promise<void>((resolve) => (finish = resolve));
        }),
      );
      await respond(titled("Persuasion"));
      expect(text()).toBe("Persuasion");
      await step(finish);
    });

    it("opens a mounted subscription again, without its last event", async () => {
      const { respond, store, requests, text } = await show(<Listener />, { strict });
      await respond({ viewers: "Ann" });
      await step(() => store.reset());
      expect([text(), requests.filter(({ signal }) => !signal.aborted).length]).toEqual(["no event", 1]);
      await respond({ viewers: "Ben" });
      expect(text()).toBe("Ben");
    });

    it("takes away what keepPreviousData was showing", async () => {
      const { respond, replace, store, text } = await show(<Book keepPreviousData />, { strict });
      await respond(titled("Emma"));
      await replace(<Book keepPreviousData id={2} />);
      await step(() => store.reset());
      expect(text()).toBe("…");
    });

    const Heading = memo(({ item }: any) => useFragment(Title, item).title);
    const Nested = () => <Heading item={book(useQuery(OneBook).data.book.id)} />;

    it.skipIf(!Activity).each([
      ["query", <Book key="page" suspense={false} />, titled("secret")],
      ["fragment", <Nested key="page" />, titled("secret")],
      ["subscription", <Listener key="page" />, { viewers: "secret" }],
    ])("leaves a hidden %s nothing to show when it comes back", async (_, content, data) => {
      const seen: string[] = [];
      const page = (mode: "visible" | "hidden") => (
        <Witness seen={seen}>
          <Activity mode={mode}>
            <Suspense fallback="…">{content}</Suspense>
          </Activity>
        </Witness>
      );
      const { respond, replace, store, text } = await show(page("visible"), { strict });
      await respond(data);
      expect(text()).toBe("secret");
      await replace(page("hidden"));
      await step(() => store.reset());
      await replace(page("visible"));
      expect([...seen, text()]).not.toContain("secret");
    });

    it.each(["at once", "later"])("from onError, called %s, does not loop", async (when) => {
      captureErrors();
      const advance = fakeClock();
      const reset = () => tools.client.store.reset();
      const tools = reading({ onError: when === "later" ? () => Promise.resolve().then(reset) : reset });
      const { fail, text, requests, retry, respond } = await show(<Book />, { strict, tools });
      await fail();
      await fail();
      await advance(600_000);
      expect([text(), requests.length]).toEqual(["[NETWORK]", 2]);
      await retry();
      await respond(titled("Emma"));
      expect(text()).toBe("Emma");
    });

    it("renders no component that only has the client or a mutation", async () => {
      let renders = 0;
      function Button() {
        renders++;
        useClient();
        return String(useMutation(Rename)[1].fetching);
      }
      const { store } = await show(<Button />, { strict });
      renders = 0;
      await step(() => store.reset());
      expect(renders).toBe(0);
    });

    it("leaves useMutation its data", async () => {
      const { respond, store, text } = await show(<Renamer />, { strict });
      await step(() => void rename());
      await respond({ rename: book(1, { title: "Emma" }) });
      await step(() => store.reset());
      expect(text()).toBe("Emma");
    });
  });

  describe("a new scope", () => {
    async function showAs(first: string | null | undefined, content: (scope: unknown) => React.ReactNode) {
      const tools = reading();
      const page = (scope: typeof first, key?: string) => (
        <TesseraProvider key={key} client={tools.client} scope={scope}>
          <Suspense fallback="…">{content(scope)}</Suspense>
        </TesseraProvider>
      );
      const view = await show(page(first), { strict, tools });
      return { ...view, become: (scope: typeof first, key?: string) => view.replace(page(scope, key)) };
    }

    it.each([
      ["ann", "ben"],
      ["ann", null],
      ["ann", undefined],
      [undefined, "ben"],
    ])("from %s to %s empties the store before the new children render", async (first, second) => {
      const renders = new Set<string>();
      function Page({ scope }: any) {
        const { title } = useQuery(OneBook).data.book;
        renders.add(`${scope} sees ${title}`);
        return title;
      }
      const { respond, become, text, requests } = await showAs(first, (scope) => <Page scope={scope} />);
      await respond(titled("Emma"));
      await become(first);
      expect(text()).toBe("Emma");
      await become(second);
      expect(text()).toBe("…");
      await respond(titled("Persuasion"));
      expect([...renders]).toEqual([`${first} sees Emma`, `${second} sees Persuasion`]);
      expect(requests).toHaveLength(2);
    });

    it("counts when the provider is mounted anew with it", async () => {
      const { respond, become, text } = await showAs("ann", () => <Book />);
      await respond(titled("Emma"));
      await become("ann", "second");
      expect(text()).toBe("Emma");
      await become("ben", "third");
      expect(text()).toBe("…");
    });

    it("sends nothing for the screen that it takes away", async () => {
      const { respond, become, requests, text } = await showAs("ann", (scope) =>
        scope ? <Book /> : "Sign in",
      );
      await respond(titled("Emma"));
      await become(null);
      expect([text(), requests.length]).toEqual(["Sign in", 1]);
    });

    it("takes a mutation's data off the screen", async () => {
      const { respond, become, text } = await showAs("ann", () => <Renamer />);
      await step(() => void rename());
      await respond({ rename: book(1, { title: "secret" }) });
      expect(text()).toBe("secret");
      await become("ben");
      expect(text()).toBe("unsent");
    });

    it("hides the last user's mutation that is under way", async () => {
      const { respond, become, text } = await showAs("ann", () => <Renamer />);
      await step(() => void rename());
      await become("ben");
      expect(text()).toBe("unsent");
      await respond({ rename: book(1, { title: "secret" }) });
      expect(text()).toBe("unsent");
    });

    it("leaves the state of other components", async () => {
      const Greeting = ({ scope }: any) => `${useState(scope)[0]}, then ${scope}`;
      const { become, text } = await showAs("ann", (scope) => <Greeting scope={scope} />);
      await become("ben");
      expect(text()).toBe("ann, then ben");
    });
  });
});

describe("what is under way at a reset", () => {
  it("is aborted if it is a query, and its promise rejects", async () => {
    const { start, store, requests } = reading();
    const call = await start(OneBook);
    await step(() => store.reset());
    expect([call.error.code, requests.map(({ signal }) => signal.aborted)]).toEqual(["ABORTED", [true]]);
  });

  it("reaches the server if it is a mutation, even one that still waits for its token", async () => {
    const received: (boolean | undefined)[] = [];
    const fetch = async (_: unknown, init?: RequestInit) => {
      received.push(init?.signal?.aborted);
      return Response.json({ data: { rename: book(1, { title: "secret" }) } });
    };
    const client = createClient({
      transport: auth(http({ url: "/graphql", fetch }), { token: async () => "ann" }),
    });
    const call = outcome(client.mutate(Rename));
    client.store.reset();
    await expect.poll(() => received).toEqual([false]);
    await step();
    expect([call.error.code, client.store.readFragment(Title, book(1))]).toEqual(["ABORTED", undefined]);
  });
});
