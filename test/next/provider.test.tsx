// @vitest-environment jsdom
import { act } from "@testing-library/react";
import { Suspense, type ReactNode } from "react";
import { createClient, gql, useFragment, useQuery, type TransportRequest } from "tessera-graphql";
import { createServerClient, NextProvider } from "tessera-graphql/next";
import { describe, expect, it, vi } from "vitest";
import { manualClient, settle } from "../support/manual.ts";
import { hydrate, renderPage } from "./support.tsx";

// Outside Next there is no request to wait for. The production build is tested in ./app.
vi.mock("next/server.js", () => ({ connection: async () => {}, after: () => {} }));

const answering =
  (answer: (request: TransportRequest) => object, options = {}) =>
  () =>
    createClient({ transport: async (request) => ({ data: answer(request) }), ...options });

/** Renders on the server and hydrates, with the browser's requests left unanswered. */
async function load(children: ReactNode, makeClient: ReturnType<typeof answering>, options = {}) {
  const html = await renderPage(<NextProvider makeClient={makeClient}>{children}</NextProvider>);
  const { client, requests } = manualClient(options);
  const hydrated = await hydrate(html, <NextProvider makeClient={() => client}>{children}</NextProvider>);
  return { html, client, requests, ...hydrated };
}

const Viewer = gql<{ viewer: { name: string } }>`
  query Viewer {
    viewer {
      id
      name
    }
  }
`;
const viewer = (name: string) => ({ viewer: { __typename: "User", id: "me", name } });
const Name = () => <b>{useQuery(Viewer).data.viewer.name}</b>;

describe("NextProvider", () => {
  it("gives each request its own client and data, though the server has a global window", async () => {
    const names = ["Ada", "Grace"];
    const makeClient = answering(() => viewer(names.shift()!));
    const app = (
      <NextProvider makeClient={makeClient}>
        <Name />
      </NextProvider>
    );
    const pages = await Promise.all([renderPage(app), renderPage(app)]);
    expect(pages.map((html) => html.match(/Ada|Grace/g))).toEqual([
      ["Ada", "Ada"],
      ["Grace", "Grace"],
    ]);
  });

  it("refuses a factory that would share one client between requests", async () => {
    const client = answering(() => viewer("Ada"))();
    const app = (
      <NextProvider makeClient={() => client}>
        <Name />
      </NextProvider>
    );
    await renderPage(app);
    await expect(renderPage(app)).rejects.toThrow("must return a new client on each call");
  });

  it("refuses to be nested", async () => {
    const makeClient = answering(() => ({}));
    const app = (
      <NextProvider makeClient={makeClient}>
        <NextProvider makeClient={makeClient} />
      </NextProvider>
    );
    await expect(renderPage(app)).rejects.toThrow("Keep the one in the root layout");
  });

  it("hydrates a query that does not suspend as pending, then shows the server's answer", async () => {
    const Status = () => {
      const { status, data } = useQuery(Viewer, { suspense: false });
      return <b>{`${status} ${data?.viewer.name}`}</b>;
    };
    const { html, main, errors, requests } = await load(
      <Status />,
      answering(() => viewer("Ada")),
    );
    expect(html).toContain("<b>pending undefined</b>");
    expect([main.textContent, errors, requests]).toEqual(["complete Ada", [], []]);
  });

  it("does not fetch again for a field error, and shows both sides the error without its internals", async () => {
    const errors = [
      { message: "Hidden", path: ["viewer"], extensions: { code: "AUTH", stacktrace: ["secret"] } },
    ];
    const makeClient = () => createClient({ transport: async () => ({ data: { viewer: null }, errors }) });
    const Errors = () => <b>{JSON.stringify(useQuery(Viewer).errors)}</b>;
    const page = await load(<Errors />, makeClient);
    expect(page.html).not.toContain("secret");
    expect(JSON.parse(page.main.textContent)).toEqual([{ ...errors[0], extensions: { code: "AUTH" } }]);
    expect([page.errors, page.requests]).toEqual([[], []]);
  });

  it("does not repeat a merged list when the store answers a second query", async () => {
    const options = {
      fields: { "Query.tags": { merge: (old: unknown[] = [], added: unknown[]) => [...old, ...added] } },
    };
    const Inner = () => (
      <i>
        {useQuery(gql<{ tags: string[] }>`
          query Inner {
            tags
          }
        `).data.tags.join()}
      </i>
    );
    const Outer = () => (
      <b>
        {useQuery(gql<{ tags: string[] }>`
          query Outer {
            tags
          }
        `).data.tags.join()}
        ;<Inner />
      </b>
    );
    const answer = vi.fn(() => ({ tags: ["a", "b"] }));
    const { main, errors, requests } = await load(<Outer />, answering(answer, options), options);
    expect([main.textContent, errors, requests]).toEqual(["a,b;a,b", [], []]);
    expect(answer).toHaveBeenCalledOnce();
  });

  it("finds the browser's query again when it has a persisted id, an interface and a custom scalar variable", async () => {
    const options = {
      schema: { version: 1, roots: { query: "Query" }, possibleTypes: { Item: ["Book"] }, fields: {} },
      scalars: {
        Day: { parse: (days: number) => new Date(days * 864e5), serialize: (date: Date) => +date / 864e5 },
      },
    };
    const Item = gql<{ title: string }>`
      fragment Item on Item {
        title
      }
    `;
    const Due = Object.assign(
      gql<{
        due: object;
      }>`
        query Due($on: Day!, $by: String = "a\\"b") {
          due(on: $on, by: $by) {
            id @identity
            ...Item
          }
        }
        ${Item}
      `,
      { documentId: "due-1" },
    );
    const Title = () =>
      useFragment(Item, useQuery(Due, { variables: { on: new Date(3 * 864e5) } }).data.due).title;
    const answer = ({ variables }: TransportRequest) => ({
      due: { __typename: "Book", id: "1", title: `Day ${+variables.on!}` },
    });
    const { main, errors, requests } = await load(<Title />, answering(answer, options), options);
    expect([main.textContent, errors, requests]).toEqual(["Day 3", [], []]);
  });

  it("sends no further request from the server when one query displaces another's data", async () => {
    const Inner = () =>
      useQuery(gql<{ viewer: { age: number } }>`
        query Age {
          viewer {
            age
          }
        }
      `).data.viewer.age;
    const Outer = () => (
      <b>
        {useQuery(Viewer).data.viewer.name}
        <Inner />
      </b>
    );
    const answer = vi.fn(({ operationName }: TransportRequest) =>
      operationName === "Age" ? { viewer: { __typename: "User", age: 36 } } : viewer("Ada"),
    );
    const html = await renderPage(
      <NextProvider makeClient={answering(answer)}>
        <Outer />
      </NextProvider>,
    );
    await settle();
    expect(html).toContain("<b>Ada<!-- -->36");
    expect(answer.mock.calls.map(([request]) => request.operationName)).toEqual(["Viewer", "Age"]);
  });

  it("follows the store after hydration", async () => {
    const { main, client } = await load(
      <Name />,
      answering(() => viewer("Ada")),
    );
    act(() => client.store.writeQuery(Viewer, { data: viewer("Grace") }));
    expect(main.textContent).toBe("Grace");
  });
});

describe("createServerClient", () => {
  it("preloads with options that differ from the provider's, which then asks for nothing", async () => {
    const { Preload } = createServerClient(
      answering(() => viewer("Ada"), { incremental: false, autoId: "__id" }),
    );
    const children = await Preload({
      query: Viewer,
      children: (
        <Suspense>
          <Name />
        </Suspense>
      ),
    });
    const unused = vi.fn(() => ({}));
    const { html, main, errors, requests } = await load(children, answering(unused));
    expect(html).toContain("<b>Ada</b>");
    expect([main.textContent, errors, requests, unused.mock.calls]).toEqual(["Ada", [], [], []]);
  });

  it("says what to do with a Server Component's result that no Preload has brought", async () => {
    const UserName = gql<{ name: string }>`
      fragment UserName on User {
        name
      }
    `;
    const Greeting = () => useFragment(UserName, { __typename: "User", id: "me" }).name;
    const app = (
      <NextProvider makeClient={answering(() => ({}))}>
        <Greeting />
      </NextProvider>
    );
    await expect(renderPage(app)).rejects.toThrow(
      "put a <Preload> of a query that spreads ...UserName above",
    );
  });

  it("says that Preload needs a NextProvider", async () => {
    const { Preload } = createServerClient(answering(() => viewer("Ada")));
    await expect(renderPage(await Preload({ query: Viewer }))).rejects.toThrow(
      "Preload has no NextProvider above it",
    );
  });

  it("refuses to preload a mutation", async () => {
    const { Preload } = createServerClient(answering(() => ({})));
    await expect(
      Preload({
        query: gql`
          mutation Quit {
            quit
          }
        `,
      }),
    ).rejects.toThrow("Expected a query");
  });

  it("refuses a client in place of a factory, and a factory that repeats its client", () => {
    const client = answering(() => ({}))();
    expect(createServerClient(client as never).getClient).toThrow("returns a new client on each call");
    const { getClient } = createServerClient(() => client);
    getClient();
    expect(getClient).toThrow("visitors would share their data");
  });
});
