// @vitest-environment jsdom
import { text } from "node:stream/consumers";
import { Suspense, type ReactNode } from "react";
import { renderToPipeableStream, renderToString } from "react-dom/server";
import { gql, TesseraProvider, useFragment, useFragmentState, useQuery } from "tessera-graphql";
import {
  createBrowserPage,
  createServerPage,
  Preloaded,
  preloadHandle,
  StreamProvider,
} from "tessera-graphql/ssr";
import { describe, expect, it, vi } from "vitest";
import { hydrate, renderToHtml } from "../next/support.tsx";
import { manualClient, settle } from "../support/manual.ts";
import { overTheWire } from "./support.tsx";

const Blurb = gql<{ blurb: string }>`
  fragment Blurb on Book {
    blurb
  }
`;
const Book = gql<{ book: { title: string; tags: string[] } }>`
  query Book {
    book {
      id
      title
      tags @stream(initialCount: 1)
      ...Blurb @defer
    }
  }
  ${Blurb}
`;
const first = { book: { __typename: "Book", id: "1", title: "Émma 📚", tags: ["one"] } };
const rest = {
  incremental: [
    { path: ["book", "tags", 1], items: ["two"] },
    { path: ["book"], data: { blurb: "A comedy" } },
  ],
  hasNext: false,
};

function Page({ ssr, suspense }: { ssr?: boolean; suspense?: boolean }) {
  const { data, status } = useQuery(Book, { ssr, suspense });
  const blurb = useFragmentState(Blurb, data?.book);
  return <p>{[data?.book.title ?? status, data?.book.tags, blurb.data?.blurb].join("|")}</p>;
}

/** Starts a render on a server whose requests the test answers. */
function serve(app: ReactNode, signal?: AbortSignal) {
  const { client, requests } = manualClient();
  const page = createServerPage(client, { signal });
  const errors: unknown[] = [];
  const html = new Promise<string>((resolve, reject) => {
    const stream = renderToPipeableStream(<StreamProvider page={page}>{app}</StreamProvider>, {
      onShellReady: () => resolve(text(stream.pipe(page.injectNode()))),
      onShellError: reject,
      onError: (error) => void errors.push(error),
    });
  });
  return { html, errors, requests, request: (index = 0) => vi.waitUntil(() => requests[index]) };
}

async function load(html: string, app: ReactNode) {
  const { client, requests } = manualClient();
  const start = () => <StreamProvider page={createBrowserPage(client)}>{app}</StreamProvider>;
  return { requests, ...(await hydrate(`<main>${html}</main>`, start)) };
}

describe("a streamed page", () => {
  it("stays open for parts that no component waits for, and hydrates from before they came", async () => {
    const server = serve(<Page />);
    await (await server.request()).respond(first, { hasNext: true });
    await (await server.request()).send(rest);
    const html = await server.html;
    expect(html).toContain("<p>Émma 📚|one|</p>");
    const { main, errors, requests } = await load(html, <Page />);
    expect([main.textContent, errors, requests]).toEqual(["Émma 📚|one,two|A comedy", [], []]);
  });

  it("has the browser finish a response that broke off", async () => {
    const server = serve(<Page />);
    await (await server.request()).respond(first, { hasNext: true });
    await (await server.request()).fail(new Error("a secret"));
    const html = await server.html;
    const { requests } = await load(html, <Page />);
    expect([html.includes("secret"), requests.length]).toEqual([false, 1]);
  });

  it("aborts its queries by the signal, and ends", async () => {
    const visitor = new AbortController();
    const server = serve(
      <Suspense fallback="…">
        <Page />
      </Suspense>,
      visitor.signal,
    );
    const { signal } = await server.request();
    visitor.abort();
    await server.html;
    expect([signal.aborted, server.requests.length]).toEqual([true, 1]);
  });

  it("aborts the request of a handle that it renders", async () => {
    const loader = manualClient();
    const visitor = new AbortController();
    const app = (
      <Preloaded handle={preloadHandle(loader.client, Book)}>
        <Suspense>
          <Page />
        </Suspense>
      </Preloaded>
    );
    const server = serve(app, visitor.signal);
    await vi.waitUntil(() => loader.requests[0]);
    visitor.abort();
    await server.html;
    expect([loader.requests[0]!.signal.aborted, server.requests]).toEqual([true, []]);
  });

  it("carries a preload whose fragments have arguments", async () => {
    const Cover = gql<{ cover: string }>`
      fragment Cover($size: Int = 64, $dark: Boolean) on Book {
        cover(size: $size, dark: $dark)
      }
    `;
    const Row = gql`
      fragment Row on Book @argumentDefinitions(width: { type: "Int" }) {
        id
        ...Cover(size: $width)
      }
      ${Cover}
    `;
    const Query = gql<{ book: object }>`
      query Query($size: Int) {
        book {
          ...Row @arguments(width: $size)
        }
      }
      ${Row}
    `;
    const Shown = () => useFragment(Cover, useFragment(Row, useQuery(Query).data.book)).cover;
    const loader = manualClient();
    const handle = preloadHandle(loader.client, Query);
    await settle();
    await loader.requests[0]!.respond({ book: { __typename: "Book", id: "1", cover: "64.png" } });
    const server = serve(
      <Preloaded handle={handle}>
        <Shown />
      </Preloaded>,
    );
    const page = await load(
      await server.html,
      <Preloaded handle={overTheWire(handle)}>
        <Shown />
      </Preloaded>,
    );
    expect([page.main.textContent, page.errors, page.requests, server.requests]).toEqual([
      "64.png",
      [],
      [],
      [],
    ]);
  });
});

describe("ssr: false", () => {
  it("leaves the fallback in the HTML, with no error on either side", async () => {
    const app = (
      <Suspense fallback="…">
        <Page ssr={false} />
      </Suspense>
    );
    const server = serve(app);
    const { main, errors, requests } = await load(await server.html, app);
    expect([main.textContent, requests.length]).toEqual(["…", 1]);
    expect([server.requests, server.errors, errors]).toEqual([[], [], []]);
  });

  it("is pending in the HTML if it does not suspend", async () => {
    const app = <Page ssr={false} suspense={false} />;
    const server = serve(app);
    const { main, errors, requests } = await load(await server.html, app);
    expect([main.textContent, requests.length, server.requests, errors]).toEqual(["pending||", 1, [], []]);
  });

  it("sends nothing under a plain provider on a server", () => {
    const { client, requests } = manualClient();
    vi.stubGlobal("window", undefined);
    const html = renderToString(
      <TesseraProvider client={client}>
        <Page ssr={false} suspense={false} />
      </TesseraProvider>,
    );
    vi.unstubAllGlobals();
    expect([html, requests]).toEqual(["<p>pending||</p>", []]);
  });
});

describe("inject", () => {
  const through = async (html: string) => {
    const bytes = new TextEncoder().encode(html);
    const source = new ReadableStream<Uint8Array>({
      start(controller) {
        for (const byte of bytes) controller.enqueue(Uint8Array.of(byte));
        controller.close();
      },
    });
    const output = await new Response(
      source.pipeThrough(createServerPage(manualClient().client).inject()),
    ).text();
    return output.replace(/<script type="application\/json"[^>]*><\/script>/g, "[data]");
  };

  it("keeps the doctype and the charset first, and stays out of tags, characters and scripts", async () => {
    const head = '<!DOCTYPE html><html lang="en"><head><meta charSet="utf-8"/><title>📚</title>';
    const tail = '<script>"</head><body>"</script></head><body>é</body></html>';
    expect(await through(head + tail)).toBe(`${head}[data]${tail}`);
  });

  it("does not take a header for the head", async () => {
    expect(await through("<header>Emma</header>")).toBe("[data]<header>Emma</header>");
  });
});

describe("a mistake in the set-up", () => {
  it("is a client that serves two requests", () => {
    const { client } = manualClient();
    createServerPage(client);
    expect(() => createServerPage(client)).toThrow("visitors would share their data");
  });

  it("is a provider with no page, a handle with no provider, or a handle that went through JSON", async () => {
    const { client } = manualClient();
    const handle = preloadHandle(client, Book);
    await expect(renderToHtml(<StreamProvider page={client as never} />)).rejects.toThrow(
      "StreamProvider has no page",
    );
    await expect(renderToHtml(<Preloaded handle={handle} />)).rejects.toThrow("no StreamProvider above it");
    await expect(serve(<Preloaded handle={JSON.parse(JSON.stringify(handle))} />).html).rejects.toThrow(
      "JSON cannot carry it",
    );
  });
});
