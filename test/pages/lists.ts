import { offsetPages } from "tessera-graphql/core";
import { harbour, letters, rest } from "../support/harbour.ts";

export const fields = {
  "Query.ships": offsetPages(),
  "Query.ledger": offsetPages({ offset: "skip", limit: "take", list: "items" }),
};

/** One way to page through the harbour's ships, two at a time. */
export interface Kind {
  readonly name: string;
  /** The root field. */
  readonly field: string;
  readonly query: (row?: string, beside?: string) => string;
  readonly rows: (data: any) => any[];
}

export const EDGES: Kind = {
  name: "a connection's edges",
  field: "fleet",
  query: (row = "id name", beside = "") =>
    `query List($size: Int = 2) { fleet(first: $size) @connection { edges { node { ${row} } } } ${beside} }`,
  rows: (data) => data?.fleet?.edges?.map((edge: any) => edge?.node),
};
export const NODES: Kind = {
  name: "a connection's nodes",
  field: "fleet",
  query: (row = "id name", beside = "") =>
    `query List($size: Int = 2) { fleet(first: $size) @connection { nodes { ${row} } } ${beside} }`,
  rows: (data) => data?.fleet?.nodes,
};
export const BARE: Kind = {
  name: "offset pages",
  field: "ships",
  query: (row = "id name", beside = "") =>
    `query List($size: Int = 2, $from: Int = 0) { ships(offset: $from, limit: $size) { ${row} } ${beside} }`,
  rows: (data) => data?.ships,
};
export const WRAPPED: Kind = {
  name: "offset pages in a wrapper",
  field: "ledger",
  query: (row = "id name", beside = "") =>
    `query List($size: Int = 2, $from: Int = 0) { ledger(skip: $from, take: $size) { total items { ${row} } } ${beside} }`,
  rows: (data) => data?.ledger?.items,
};
export const KINDS = [EDGES, NODES, BARE, WRAPPED];

/** Watches a list in a harbour, and gives the steps that a reader takes. */
export async function view(
  port: ReturnType<typeof harbour>,
  kind: Kind,
  document: unknown = kind.query(),
  settings?: object,
) {
  const watched = await port.watch(document, settings);
  const rows = () => kind.rows(watched.data());

  /** Asks for the next page. A failure is the result, and while the server is slow there is none yet. */
  async function more(): Promise<any> {
    let failure: unknown;
    const page =
      kind.field === "fleet"
        ? port.client.loadNext(watched.data().fleet)
        : watched.watcher.fetchMore({ variables: { from: rows().length } });
    page.catch((error: unknown) => (failure = error));
    await rest();
    return failure;
  }

  /** Pages until a page adds nothing. */
  async function toEnd(): Promise<string> {
    for (let count = -1; count < rows().length; await more()) count = rows().length;
    return letters(rows());
  }

  /** Each different list that was shown since the last call. */
  function history(): string[] {
    const lists = watched.seen.splice(0).map(({ data }) => letters(kind.rows(data)));
    return lists.filter((list, index) => index === 0 || list !== lists[index - 1]);
  }

  const names = () =>
    rows()
      .map((row) => row.name)
      .join("");
  return { ...watched, rows, more, toEnd, history, names, shown: () => letters(rows()) };
}

interface Setup {
  readonly ships?: string;
  readonly pages?: number;
  readonly document?: unknown;
  readonly settings?: object;
  readonly options?: object;
}

/** A harbour with one reader, who has loaded three pages unless told otherwise. */
export async function paged(kind: Kind, { ships, pages = 3, document, settings, options }: Setup = {}) {
  const port = harbour(ships, { fields, ...options });
  const list = await view(port, kind, document, settings);
  for (let page = 1; page < pages; page++) await list.more();
  list.history();
  return { ...port, port, list };
}
