// @vitest-environment jsdom
import { startTransition, useState, type ReactNode } from "react";
import { gql, useQuery, type FetchPolicy } from "tessera-graphql";
import { Preloaded, preloadHandle, type PreloadHandle } from "tessera-graphql/ssr";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { manualClient, settle } from "../support/manual.ts";
import { captureErrors, step } from "../support/react.tsx";
import { navigate, overTheWire } from "./support.tsx";

const Viewer = gql<{ viewer: { name: string } }>`
  query Viewer {
    viewer {
      id
      name
    }
  }
`;
const Rename = gql`
  mutation Rename {
    rename {
      id
      name
    }
  }
`;
const user = (name: string) => ({ __typename: "User", id: "me", name });
const Name = ({ fetchPolicy }: { fetchPolicy?: FetchPolicy }) =>
  useQuery(Viewer, { fetchPolicy }).data.viewer.name;
const page = (handle: PreloadHandle, children: ReactNode = <Name />) => (
  <Preloaded handle={handle}>{children}</Preloaded>
);

/** A loader's handle, and the way to answer its request. */
async function load(name?: string) {
  const { client, requests } = manualClient();
  const handle = overTheWire(preloadHandle(client, Viewer));
  await settle();
  const answer = (each: string) => step(() => requests[0]!.respond({ viewer: user(each) }));
  if (name) await answer(name);
  return { handle, answer, fail: () => step(() => requests[0]!.fail()) };
}

/** Gives the function that moves the monotonic clock on. */
function skippingClock() {
  const now = performance.now.bind(performance);
  let skipped = 0;
  const spy = vi.spyOn(performance, "now").mockImplementation(() => now() + skipped);
  onTestFinished(() => spy.mockRestore());
  return (milliseconds: number) => (skipped += milliseconds);
}

describe("a new handle", () => {
  async function onScreen() {
    const browser = manualClient();
    let { handle } = await load("Ada");
    let show!: (next: PreloadHandle) => void;
    function Router() {
      const [current, set] = useState(handle);
      // oxlint-disable-next-line react/globals -- It stands for a router's navigate function.
      show = set;
      return page(current);
    }
    const view = await navigate(browser.client, <Router />);
    return {
      ...browser,
      ...view,
      refresh: (next: PreloadHandle) => step(() => startTransition(() => show((handle = next)))),
    };
  }

  it("keeps the old screen in a transition, alive, until its first payload", async () => {
    const { refresh, text, client, requests } = await onScreen();
    const next = await load();
    await refresh(next.handle);
    await step(() =>
      client.store.writeQuery(
        gql`
          {
            other
          }
        `,
        { data: { other: 1 } },
      ),
    );
    expect(text()).toBe("Ada");
    await next.answer("Grace");
    expect([text(), requests]).toEqual(["Grace", []]);
  });

  it("makes a new reader wait, though the store has its query", async () => {
    const { client, requests } = manualClient();
    client.store.writeQuery(Viewer, { data: { viewer: user("Ada") } });
    const next = await load();
    const { text } = await navigate(client, page(next.handle));
    expect(text()).toBe("…");
    await next.answer("Grace");
    expect([text(), requests]).toEqual(["Grace", []]);
  });

  it("waits for the browser's own request if the server's fails, and throws if that fails too", async () => {
    const logged = captureErrors();
    const { refresh, text, click, requests } = await onScreen();
    const next = await load();
    await refresh(next.handle);
    await next.fail();
    expect([text(), requests.length]).toEqual(["Ada", 1]);
    await step(() => requests[0]!.fail());
    expect(text()).toBe("[NETWORK]");
    await click();
    expect([text(), requests.length]).toEqual(["…", 2]);
    await step(() => requests[1]!.respond({ viewer: user("Grace") }));
    expect([text(), logged]).toEqual(["Grace", []]);
  });

  it("is stored once, so coming back to it keeps a later write", async () => {
    const { client } = manualClient();
    const { handle } = await load("Ada");
    const { text, replace } = await navigate(client, page(handle));
    await step(() => client.store.writeQuery(Viewer, { data: { viewer: user("Lovelace") } }));
    await replace(null);
    await replace(page(handle));
    expect(text()).toBe("Lovelace");
  });
});

describe("a new scope", () => {
  it.each(["cache-first", "network-only"] as const)(
    "keeps the handle that comes with it, under %s",
    async (policy) => {
      const { client, requests } = manualClient();
      const reader = <Name fetchPolicy={policy} />;
      const { text, replace } = await navigate(client, page((await load("Ada")).handle, reader), "ada");
      await replace(page((await load("Grace")).handle, reader), "grace");
      expect([text(), requests]).toEqual(["Grace", []]);
    },
  );

  it("drops the last scope's handle, on screen or on coming back", async () => {
    const { client, requests } = manualClient();
    const { handle } = await load("Ada");
    const { text, replace } = await navigate(client, page(handle), "ada");
    await replace(page(handle), "grace");
    expect([text(), requests.length]).toEqual(["…", 1]);
  });

  it("drops a handle from before it that shows up later", async () => {
    const skip = skippingClock();
    const { client, requests } = manualClient();
    const { text, replace } = await navigate(client, page((await load("Ada")).handle), "ada");
    const prefetched = await load("Ada");
    skip(5000);
    await replace(null, "grace");
    await replace(page(prefetched.handle), "grace");
    expect([text(), requests.length]).toEqual(["…", 1]);
  });
});

describe("before the server's clock is known", () => {
  async function afterMutation(served: string) {
    const { client, requests } = manualClient();
    const view = await navigate(client, null);
    void client.mutate(Rename);
    await settle();
    await step(() => requests[0]!.respond({ rename: user("Lovelace") }));
    await view.replace(page((await load(served)).handle));
    return { ...view, requests };
  }

  it("keeps a recent mutation that the handle disagrees with, and asks again", async () => {
    const { text, requests } = await afterMutation("Ada");
    expect([text(), requests.length]).toEqual(["Lovelace", 2]);
    await step(() => requests[1]!.respond({ viewer: user("Countess") }));
    expect(text()).toBe("Countess");
  });

  it("asks nothing if they agree", async () => {
    const { text, requests } = await afterMutation("Lovelace");
    expect([text(), requests.length]).toEqual(["Lovelace", 1]);
  });
});
