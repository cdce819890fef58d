// @vitest-environment jsdom
// The rows of the two guides to moving that promise a behaviour, and not just a name.
import { act, renderHook } from "@testing-library/react";
import type { ReactNode } from "react";
import { createClient, keyOf, TesseraProvider, useQuery } from "tessera-graphql";
import type { Store } from "tessera-graphql";
import { mockTransport } from "tessera-graphql/testing";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { modulesOf } from "./run.ts";

const Book = "query Book($id: ID) { book(id: $id) { id title } }";
const Rename = "mutation Rename { rename { id title } }";
const emma = { __typename: "Book", id: "1", title: "Emma" };

function setup(options: object = {}) {
  const transport = mockTransport();
  const client = createClient({ transport, ...options });
  client.store.writeQuery(Book, { variables: { id: "1" }, data: { book: emma } });
  const title = () => (client.store.readQuery(Book, { variables: { id: "1" } }) as any).book.title;
  const wrapper = ({ children }: { children: ReactNode }) => (
    <TesseraProvider client={client}>{children}</TesseraProvider>
  );
  const watch = () => onTestFinished(client.watch(Book, { variables: { id: "1" } }).subscribe(() => {}));
  return { client, store: client.store, transport, title, wrapper, watch };
}

/** Whether two objects, written under different fields, become one record. */
function areOne(identity: object, selection: string, first: object, second: object): boolean {
  const { store } = setup({ identity });
  const query = `{ first ${selection} second ${selection} }`;
  store.writeQuery(query, { data: { first, second } });
  const data: any = store.readQuery(query);
  return keyOf(data.first) === keyOf(data.second);
}

async function textSent(query: string): Promise<string | undefined> {
  const { client, transport } = setup();
  client.preload(query, { fetchPolicy: "network-only" });
  return (await transport.next()).query;
}

describe("from Apollo Client", () => {
  it.each([false, true])("skip drops the data, with keepPreviousData %s", (keepPreviousData) => {
    const { result, rerender } = renderHook(
      (skip: boolean) => useQuery(Book, { variables: { id: "1" }, skip, keepPreviousData }).data,
      { wrapper: setup().wrapper, initialProps: false },
    );
    expect(result.current).toEqual({ book: emma });
    rerender(true);
    expect(result.current).toBeUndefined();
  });

  it("keepPreviousData stands in for previousData without Suspense too", async () => {
    const { result, rerender } = renderHook(
      (id: string) => ({ ...useQuery(Book, { variables: { id }, suspense: false, keepPreviousData: true }) }),
      { wrapper: setup().wrapper, initialProps: "1" },
    );
    await act(async () => rerender("2"));
    expect(result.current).toMatchObject({ data: { book: emma }, fetching: true });
  });

  it("network-only writes to the store, and a second client does not", async () => {
    const { client, transport, title } = setup();
    for (const [asking, expected] of [
      [createClient({ transport }), "Emma"],
      [client, "Sanditon"],
    ] as const) {
      const asked = asking.query(Book, { variables: { id: "1" }, fetchPolicy: "network-only" });
      await (await transport.next()).respond({ book: { ...emma, title: "Sanditon" } });
      await asked;
      expect(title()).toBe(expected);
    }
  });

  it("a function as optimistic gets the store, and its result is not used", () => {
    const { client, store, title } = setup();
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const expected = vi.fn((_given: unknown) => ({ rename: { ...emma, title: "Sanditon" } }));
    void client.mutate(Rename, { optimistic: expected });
    expect(expected.mock.calls[0]![0]).toBe(store);
    expect(title()).toBe("Emma");
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("returns a response"));
    void client.mutate(Rename, { optimistic: undefined });
    void client.mutate(Rename, { optimistic: expected({}) });
    expect(title()).toBe("Sanditon");
  });

  it("empty key fields make a singleton, and false keeps objects apart", () => {
    const viewer = { __typename: "Viewer", name: "Ann" };
    expect(areOne({}, "{ name }", viewer, viewer)).toBe(false);
    expect(areOne({ Viewer: [] }, "{ name }", viewer, viewer)).toBe(true);
    expect(areOne({ Book: false }, "{ id title }", emma, emma)).toBe(false);
  });

  it("nested key fields go by the inner object's identity", () => {
    const identity = { Book: ["title", "author"], Author: ["name"] };
    const by = (name: string) => ({
      __typename: "Book",
      title: "Poems",
      author: { __typename: "Author", name },
    });
    expect(areOne(identity, "{ title author { name } }", by("Keats"), by("Keats"))).toBe(true);
    expect(areOne(identity, "{ title author { name } }", by("Keats"), by("Clare"))).toBe(false);
  });

  it("an interface's key fields are not inherited", () => {
    const book = { __typename: "Book", isbn: "1" };
    expect(areOne({ Work: ["isbn"] }, "{ ... on Work { isbn } }", book, book)).toBe(false);
  });

  it("a local field on the root stands in for a reactive variable, until a reset", async () => {
    const { client, useTheme, setTheme } = await modulesOf("docs/from-apollo.md")("theme.ts");
    const shown: string[] = [];
    renderHook(() => shown.push(useTheme()), {
      wrapper: ({ children }) => <TesseraProvider client={client}>{children}</TesseraProvider>,
    });
    expect(shown).toEqual(["light"]);
    await act(async () => setTheme("dark"));
    await act(async () => client.store.reset());
    expect(shown).toEqual(["light", "dark", "light"]);
  });

  it("@unmask in migrate mode unmasks, and is not sent", async () => {
    const query = `{ book(id: "1") { id ...Title @unmask(mode: "migrate") } } fragment Title on Book { title }`;
    expect(setup().store.readQuery(query)).toEqual({ book: emma });
    expect(await textSent(query)).not.toContain("unmask");
  });

  it.each(['@export(as: "id")', "@nonreactive"])("%s goes to the server", async (directive) => {
    expect(await textSent(`{ book { id ${directive} } }`)).toContain(directive.split("(")[0]);
  });
});

describe("from Relay", () => {
  it("update runs with the optimistic response, and then with the server's", async () => {
    const { client, transport } = setup();
    const seen: string[] = [];
    const call = client.mutate(Rename, {
      optimistic: { rename: { ...emma, title: "Guessed" } },
      update: (_: Store, data: any) => void seen.push(data.rename.title),
    });
    await (await transport.next()).respond({ rename: { ...emma, title: "Sanditon" } });
    await call;
    expect([...new Set(seen)]).toEqual(["Guessed", "Sanditon"]);
  });

  it("an invalidated record makes a mounted query refetch", async () => {
    const { store, transport, watch } = setup();
    watch();
    store.invalidate(emma);
    expect((await transport.next()).operationName).toBe("Book");
  });

  it("a subscription is sent once it has a listener", async () => {
    const { client, transport } = setup();
    const events = client.subscribe("subscription Renamed { renamed { id title } }");
    await act(async () => {});
    expect(transport.requests).toEqual([]);
    onTestFinished(events.subscribe(() => {}));
    expect((await transport.next()).operationName).toBe("Renamed");
  });

  it("a payload without the key updates nothing", async () => {
    const { client, transport, title } = setup();
    const call = client.mutate("mutation { rename { title } }");
    await (await transport.next()).respond({ rename: { __typename: "Book", title: "Sanditon" } });
    await call;
    expect(title()).toBe("Emma");
  });
});
