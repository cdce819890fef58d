// @vitest-environment jsdom
import { buildSchema } from "graphql";
import { Suspense } from "react";
import {
  createClient,
  gql,
  useFragment,
  usePagination,
  useRefetchableFragment,
  type AnyDocument,
  type TransportRequest,
} from "tessera-graphql";
import { createServerClient, NextProvider } from "tessera-graphql/next";
import { schemaTransport } from "tessera-graphql/testing";
import { describe, expect, it, vi } from "vitest";
import { navigate, overTheWire, wireText } from "../ssr/support.tsx";
import { captureErrors, step } from "../support/react.tsx";
import { hydrate, renderPage } from "./support.tsx";

const schema = buildSchema(`
  interface Item { id: ID!, title: String! }
  type Query { shelves: [Shelf!]!, items: [Item!]!, tags: [Tag!]!, settings: Settings!, node(id: ID!): Shelf }
  type Mutation { retag(name: String!): Shelf! }
  type Settings { theme: String!, token: String! }
  type Shelf { id: ID!, code: String!, tags: [Tag!]!, stats: Stats!, books(first: Int, after: String): BookConnection! }
  type Stats { reads: Int! }
  type Tag { name: String! }
  type Book implements Item { id: ID!, isbn: String!, title: String!, cover(size: Int): String!, blurb: String!, price: Int, lost: String!, quotes: [String!]! }
  type Film implements Item { id: ID!, title: String!, minutes: Int! }
  type BookConnection { edges: [BookEdge!]!, pageInfo: PageInfo! }
  type BookEdge { note: String!, node: Book! }
  type PageInfo { hasNextPage: Boolean!, endCursor: String }
`);

/** One API, a server that reads it, and a browser whose requests are listed. */
function world(options: object = {}) {
  const state = { tag: "old", reads: 1, theme: "dark", order: ["1", "2", "3"] };
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const book = (id: string) => ({
    __typename: "Book",
    id,
    isbn: `isbn-${id}`,
    title: `Title ${id}`,
    cover: ({ size }: { size?: number }) => `${id}@${size}`,
    blurb: () => released.then(() => `Blurb ${id}`),
    price: () => Promise.reject(new Error(`No price ${id}`)),
    lost: () => released.then(() => Promise.reject(new Error(`Lost ${id}`))),
    async *quotes() {
      yield "first";
      await released;
      yield "second";
    },
  });
  const tags = () => [{ name: "tag-secret" }, { name: state.tag }];
  const shelf = (id: string) => ({
    id,
    code: "code-secret",
    tags,
    stats: () => ({ reads: state.reads }),
    books({ first = 9, after = "0" }) {
      const end = Number(after) + first;
      const edges = state.order
        .slice(Number(after), end)
        .map((each) => ({ note: `${state.tag} ${each}`, node: book(each) }));
      return { edges, pageInfo: { hasNextPage: end < 3, endCursor: String(end) } };
    },
  });
  const rootValue = {
    shelves: [shelf("shelf-secret"), shelf("s")],
    items: [book("1"), { __typename: "Film", id: "f", title: "film-secret", minutes: 97 }, book("2")],
    tags,
    settings: () => ({ theme: state.theme, token: "token-secret" }),
    node: ({ id }: { id: string }) => shelf(id),
    retag: ({ name }: { name: string }) => ((state.tag = name), shelf("s")),
  };
  const api = schemaTransport(schema, { rootValue });
  const sent: TransportRequest[] = [];
  const makeClient = () => createClient({ transport: api, ...options });
  const client = createClient({ transport: (request) => (sent.push(request), api(request)), ...options });
  const server = createServerClient(makeClient);
  const query = async (document: AnyDocument, variables?: object): Promise<any> =>
    (await server.query(document as never, { variables } as never)).data;
  return {
    state,
    release,
    sent,
    client,
    makeClient,
    server,
    query,
    send: (ref: any) => overTheWire(server.share(ref)),
  };
}

const Show = ({ fragment, of }: { fragment: AnyDocument; of: object }) =>
  JSON.stringify(useFragment(fragment, of as never), (key, value) =>
    key === "__typename" ? undefined : value,
  );
const becomes = (text: () => string, expected: unknown) =>
  vi.waitFor(async () => (await step(), expect(text()).toBe(JSON.stringify(expected))));

const Title = gql`
  fragment Title on Item {
    id
    title
  }
`;
const Blurb = gql<{ blurb: string }>`
  fragment Blurb on Book {
    blurb
  }
`;
const Name = gql`
  fragment Name on Tag {
    name
  }
`;
const Items = gql`
  query Items {
    items {
      ...Title
      ...Blurb @defer
      ... on Film {
        minutes
      }
    }
  }
  ${Title}
  ${Blurb}
`;
const Retag = gql`
  mutation Retag($name: String!) {
    retag(name: $name) {
      id
      tags {
        ...Name
      }
      stats {
        reads
      }
    }
  }
  ${Name}
`;

describe.each([false, true])("share, with leanText: %s", (leanText) => {
  it("hydrates a row of an interface with its deferred part, and takes no other row along", async () => {
    const { query, server, release, makeClient, client, sent } = world({ leanText });
    const shared = server.share((await query(Items)).items[0]);
    const app = (book: object) => (
      <>
        <Show fragment={Title} of={book} />
        <Suspense>
          <Show fragment={Blurb} of={book} />
        </Suspense>
      </>
    );
    const rendered = renderPage(
      <NextProvider makeClient={makeClient}>{app(overTheWire(shared))}</NextProvider>,
    );
    release();
    const { main, errors } = await hydrate(
      await rendered,
      <NextProvider makeClient={() => client}>{app(overTheWire(shared))}</NextProvider>,
    );
    expect([main.textContent, errors, sent]).toEqual([
      '{"id":"1","title":"Title 1"}{"blurb":"Blurb 1"}',
      [],
      [],
    ]);
    expect(await wireText(shared)).not.toMatch(/secret|minutes|(Title|Blurb) 2/);
    expect(
      client.store.readQuery(gql`
        {
          items {
            id
          }
        }
      `),
    ).toBeUndefined();
  });

  it("takes only the ref's own selection, with the key that another one has", async () => {
    const { query, server, client, send } = world({ leanText, identity: { Book: ["isbn"] } });
    const Own = gql`
      fragment Own on Book {
        title
      }
    `;
    const { items } = await query(gql`
      {
        items {
          ... on Book {
            isbn
            cover
          }
          ...Own
        }
      }
      ${Own}
    `);
    const shared = send(await server.readFragment(Own, items[0]));
    const { text } = await navigate(client, <Show fragment={Own} of={send(items[0])} />);
    await step(() =>
      client.store.writeFragment(Own, { __typename: "Book", isbn: "isbn-1" }, { title: "New" }),
    );
    expect(text()).toBe('{"title":"New"}');
    expect(await wireText(shared)).not.toContain("cover");
  });

  it("follows an id-less object below a row through a mutation, an invalidation and a reset", async () => {
    const { query, client, send, state, sent } = world({ leanText });
    const Reads = gql`
      fragment Reads on Stats {
        reads
      }
    `;
    const shared = send(
      (
        await query(gql`
          {
            shelves {
              id
              code
              stats {
                ...Reads
              }
            }
          }
          ${Reads}
        `)
      ).shelves[1].stats,
    );
    const { text } = await navigate(client, <Show fragment={Reads} of={shared} />);
    expect([text(), sent]).toEqual(['{"reads":1}', []]);
    expect(await wireText(shared)).not.toMatch(/secret|code/);
    for (const change of [
      () => client.mutate(Retag, { variables: { name: "x" } }),
      () => client.store.invalidate("Stats"),
      () => client.store.reset(),
    ]) {
      state.reads++;
      await step(change);
      await becomes(text, { reads: state.reads });
    }
    expect(sent).toHaveLength(3);
  });

  it.each([
    [
      "of a row",
      gql`
        {
          shelves {
            id
            tags {
              ...Name
            }
          }
        }
        ${Name}
      `,
      (data: any) => data.shelves[1].tags[1],
    ],
    [
      "of the root",
      gql`
        {
          tags {
            ...Name
          }
        }
        ${Name}
      `,
      (data: any) => data.tags[1],
    ],
  ])("follows an id-less row in a list %s", async (_, document, pick) => {
    const { query, client, send, state } = world({ leanText });
    const shared = send(pick(await query(document)));
    const { text } = await navigate(client, <Show fragment={Name} of={shared} />);
    expect(text()).toBe('{"name":"old"}');
    expect(await wireText(shared)).not.toContain("secret");
    for (const [name, change] of [
      ["a", () => client.store.invalidate("Tag")],
      ["b", () => client.store.invalidate("Tag")],
      ["c", () => client.store.reset()],
    ] as const) {
      state.tag = name;
      await step(change);
      await becomes(text, { name });
    }
  });

  it("pages a connection below a list", async () => {
    const { query, client, send, sent } = world({ leanText });
    const Rows = gql<{ edges: { node: { id: string } }[] }>`
      fragment Rows on BookConnection {
        edges {
          node {
            id
          }
        }
      }
    `;
    const document = gql`
      query ($size: Int) {
        shelves {
          id
          books(first: $size) @connection {
            ...Rows
          }
        }
      }
      ${Rows}
    `;
    function List({ books }: { books: object }) {
      const { loadNext } = usePagination(books);
      return (
        <button onClick={() => loadNext()}>
          {JSON.stringify(useFragment(Rows, books).edges.map(({ node }) => node.id))}
        </button>
      );
    }
    const { text, click } = await navigate(
      client,
      <List books={send((await query(document, { size: 2 })).shelves[1].books)} />,
    );
    await click();
    await becomes(text, ["1", "2", "3"]);
    expect(sent.map(({ variables }) => variables.id)).toEqual(["s"]);
  });
});

describe("a shared object", () => {
  it("that is an id-less row shows a mutation of its list, and not the older list that the browser had", async () => {
    const { query, client, send, state } = world();
    const document = gql`
      {
        shelves {
          id
          tags {
            ...Name
          }
        }
      }
      ${Name}
    `;
    await client.query(document);
    state.tag = "newer";
    const { text } = await navigate(
      client,
      <Show fragment={Name} of={send((await query(document)).shelves[1].tags[1])} />,
    );
    expect(text()).toBe('{"name":"newer"}');
    await step(() => client.mutate(Retag, { variables: { name: "newest" } }));
    await becomes(text, { name: "newest" });
  });

  it("that is an edge stays with its node when the rows move", async () => {
    const { query, client, send, state } = world();
    const Note = gql`
      fragment Note on BookEdge {
        note
        node {
          id
        }
      }
    `;
    const { shelves } = await query(gql`
      {
        shelves {
          id
          books(first: 3) @connection {
            edges {
              ...Note
            }
          }
        }
      }
      ${Note}
    `);
    const { text } = await navigate(client, <Show fragment={Note} of={send(shelves[1].books.edges[0])} />);
    Object.assign(state, { tag: "new", order: ["2", "1", "3"] });
    await step(() => client.store.invalidate("Shelf"));
    await becomes(text, { note: "new 1", node: { id: "1" } });
  });

  it("has its visible fields, and the objects below it are refs too", async () => {
    const { query, client, send } = world();
    const Theme = gql`
      fragment Theme on Settings {
        theme
      }
    `;
    const root = send(
      await query(gql`
        {
          settings {
            token
            ...Theme
          }
          tags {
            ...Name
          }
        }
        ${Theme}
        ${Name}
      `),
    );
    const { text } = await navigate(
      client,
      <>
        <Show fragment={Theme} of={root.settings} />
        <Show fragment={Name} of={root.tags} />
      </>,
    );
    expect([root.settings.token, text()]).toEqual([
      "token-secret",
      '{"theme":"dark"}[{"name":"tag-secret"},{"name":"old"}]',
    ]);
  });

  it("keeps the arguments of its fragments, from inside another fragment too, and can be refetched with others", async () => {
    const { query, server, client, send } = world();
    const Cover = gql<{ cover: string }>`
      fragment Cover($size: Int = 64) on Book {
        cover(size: $size)
      }
    `;
    const Row = gql`
      fragment Row($width: Int = 32) on Book {
        id
        ...Cover(size: $width)
      }
      ${Cover}
    `;
    const document = gql`
      query ($wide: Int) {
        items {
          ...Row(width: $wide)
        }
      }
      ${Row}
    `;
    function Picture({ book }: { book: object }) {
      const [{ cover }, refetch] = useRefetchableFragment(Cover, book);
      return <button onClick={() => refetch({ size: 9 })}>{JSON.stringify(cover)}</button>;
    }
    const row = async (variables: object) =>
      send(await server.readFragment(Row, (await query(document, variables)).items[0]));
    const { text, replace, click } = await navigate(client, <Picture book={await row({})} />);
    expect(text()).toBe('"1@32"');
    await replace(<Picture book={await row({ wide: 500 })} />);
    expect(text()).toBe('"1@500"');
    await click();
    await becomes(text, "1@9");
  });

  it("brings its streamed items, its field errors and its failed parts, and no other object's", async () => {
    captureErrors();
    const { query, client, send, release, sent } = world();
    const Facts = gql`
      fragment Facts on Book {
        id
        price
        quotes @stream(initialCount: 1)
      }
    `;
    const Lost = gql`
      fragment Lost on Book {
        lost
      }
    `;
    const shared = send(
      (
        await query(gql`
          {
            items {
              ...Facts
              ...Lost @defer
            }
          }
          ${Facts}
          ${Lost}
        `)
      ).items[2],
    );
    const { text, replace } = await navigate(client, <Show fragment={Facts} of={shared} />);
    expect(text()).toBe('{"id":"2","price":null,"quotes":["first"]}');
    release();
    await becomes(text, { id: "2", price: null, quotes: ["first", "second"] });
    const wire = await wireText(shared);
    expect(wire.match(/(No price|Lost) \d/g)).toEqual(["No price 2", "Lost 2"]);
    await replace(<Show fragment={Lost} of={shared} />);
    expect([text(), sent]).toEqual(["[GRAPHQL]", []]);
  });

  it("is one of many rows that an invalidation fetches with one request", async () => {
    const { query, client, send, sent, release } = world();
    release();
    const { items } = await query(gql`
      {
        items {
          ...Title
        }
      }
      ${Title}
    `);
    await navigate(client, <Show fragment={Title} of={send([items[0], items[2]])} />);
    await step(() => client.store.invalidate("Tag"));
    expect(sent).toEqual([]);
    await step(() => client.store.invalidate("Book"));
    expect(sent).toHaveLength(1);
  });

  it("from before a reset shows none of its data, and is fetched again", async () => {
    const { query, client, send, state } = world();
    const Theme = gql`
      fragment Theme on Settings {
        theme
      }
    `;
    const shared = send(
      (
        await query(gql`
          {
            settings {
              ...Theme
            }
          }
          ${Theme}
        `)
      ).settings,
    );
    const { text, replace } = await navigate(client, null);
    state.theme = "light";
    await step(() => client.store.reset());
    await replace(<Show fragment={Theme} of={shared} />);
    expect(text()).not.toContain("dark");
    await becomes(text, { theme: "light" });
  });

  it("may come from a mutation's result", async () => {
    const { server, client, send, sent } = world();
    const { data } = await server.getClient().mutate(Retag, { variables: { name: "new" } });
    const { text } = await navigate(client, <Show fragment={Name} of={send(data).retag.tags[1]} />);
    expect([text(), sent]).toEqual(['{"name":"new"}', []]);
  });

  it("cannot be made from a copy", async () => {
    const { query, server } = world();
    const { items } = await query(Items);
    expect(server.share(null)).toBe(null);
    expect(() => server.share({ ...items[0] })).toThrow("Call `share` before the object is spread");
  });
});

describe("readFragment", () => {
  it("waits for its own part, and rejects for one that fails", async () => {
    const { query, server, release } = world();
    const Lost = gql`
      fragment Lost on Book {
        lost
      }
    `;
    const { items } = await query(gql`
      {
        items {
          id
          ...Blurb @defer
          ...Lost @defer
        }
      }
      ${Blurb}
      ${Lost}
    `);
    const blurbs = server.readFragment(Blurb, [items[0], null]);
    release();
    expect(await blurbs).toMatchObject([{ blurb: "Blurb 1" }, null]);
    await expect(server.readFragment(Lost, items[0])).rejects.toMatchObject({ code: "GRAPHQL" });
  });

  it("reads a share that was kept as JSON, and says what is wrong with a bare copy", async () => {
    const { query, server } = world();
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const { items } = await query(gql`
      {
        items {
          id
          ...Title
        }
      }
      ${Title}
    `);
    const kept = JSON.parse(JSON.stringify(server.share(items[0])));
    expect(await server.readFragment(Title, kept)).toMatchObject({ title: "Title 1" });
    await expect(server.readFragment(Title, { ...items[0] })).rejects.toThrow("Return `share(object)`");
    expect(server.getClient().store.readFragment(Title, { ...items[0] })).toBeUndefined();
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('"use cache"'));
    warn.mockRestore();
  });
});
