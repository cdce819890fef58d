import { experimentalExecuteIncrementally } from "graphql";
import type { GraphQLResolveInfo } from "graphql";
import type { Payload, TransportRequest } from "tessera-graphql/core";
import { documentOf, schema } from "./schema.ts";

export interface Row {
  readonly id: string;
  /** Its place in the list, and its cursor, which stays good when the row has gone. */
  readonly rank: number;
  readonly title: string;
  readonly likes: number;
  readonly blurb: string;
  readonly author: { readonly name: string };
}

/** A field that fails in queries. It is not nullable, so it takes its page or its deferred part with it. */
export interface Outage {
  readonly id: string;
  readonly field: "title" | "blurb";
}

interface Paging {
  readonly first?: number;
  readonly after?: string;
  readonly last?: number;
  readonly before?: string;
}

export function newRow(id: string, rank: number): Row {
  return { id, rank, title: `Title ${id}`, likes: 0, blurb: `About ${id}`, author: { name: `By ${id}` } };
}

export const FIRST_ROWS = "abcdefghi".split("").map((id, index) => newRow(id, (index + 1) * 10));

/** One ordered list. A change replaces it, so a slow response still tells of the moment of its request. */
export class Server {
  rows: readonly Row[] = FIRST_ROWS;
  outage: Outage | undefined;
  /** Of every row that there has been. */
  readonly ranks = new Map(FIRST_ROWS.map(({ id, rank }) => [id, rank]));

  find(id: string): Row | undefined {
    return this.rows.find((row) => row.id === id);
  }

  insert(id: string, place: "front" | "back" | number): Row {
    const ranks = [...this.ranks.values()];
    const ends = { front: Math.min(...ranks) - 10, back: Math.max(...ranks) + 10 };
    let rank = typeof place === "number" ? place : ends[place];
    while (ranks.includes(rank)) rank += 0.125;
    const row = newRow(id, rank);
    this.ranks.set(id, rank);
    this.rows = [...this.rows, row].sort((a, b) => a.rank - b.rank);
    return row;
  }

  change(id: string, fields: Partial<Row>): Row | undefined {
    this.rows = this.rows.map((row) => (row.id === id ? { ...row, ...fields } : row));
    return this.find(id);
  }

  remove(id: string): string {
    this.rows = this.rows.filter((row) => row.id !== id);
    return id;
  }

  /** Runs a query or a mutation now, and gives all of its payloads. */
  async answer({ query, variables, headers }: TransportRequest): Promise<Payload[]> {
    if (headers?.refuse) return [{ errors: [{ message: "Refused." }] }];
    const result = await experimentalExecuteIncrementally({
      schema,
      document: documentOf(query!),
      variableValues: variables,
      rootValue: this.#root(),
    });
    if (!("initialResult" in result)) return [asSent(result)];
    const payloads = [asSent(result.initialResult)];
    for await (const payload of result.subsequentResults) payloads.push(asSent(payload));
    return payloads;
  }

  /** What a subscriber is sent about a row. */
  event({ query }: TransportRequest, liked: Row): Payload {
    return asSent(
      experimentalExecuteIncrementally({ schema, document: documentOf(query!), rootValue: { liked } }),
    );
  }

  #root() {
    const { outage } = this;
    const rows = this.rows.map((row) => {
      const served =
        row.id === outage?.id ? { ...row, [outage.field]: new Error(`No ${outage.field}.`) } : row;
      // Some blurbs are slow, so the deferred parts of a page come apart and out of order.
      return row.rank % 30 ? served : { ...served, blurb: () => later().then(() => served.blurb) };
    });
    return {
      feed: (paging: Paging) => connection(rows, paging),
      rows: ({ offset, limit }: { offset: number; limit: number }) => rows.slice(offset, offset + limit),
      row: ({ id }: Row) => rows.find((row) => row.id === id),
      rename: ({ id, title }: Row) => this.change(id, { title }),
      add: ({ id, atFront }: { id: string; atFront: boolean }) => this.insert(id, atFront ? "front" : "back"),
      remove: ({ id }: Row) => this.remove(id),
    };
  }
}

function connection(rows: readonly Pick<Row, "rank">[], { first, after, last, before }: Paging) {
  let start = after == null ? 0 : rows.filter(({ rank }) => rank <= Number(after)).length;
  let end = before == null ? rows.length : rows.filter(({ rank }) => rank < Number(before)).length;
  if (first != null) end = Math.min(end, start + first);
  if (last != null) start = Math.max(start, end - last);
  const nodes = rows.slice(start, end);
  const edges = nodes.map((node) => ({ cursor: String(node.rank), node }));
  return {
    name: "Feed",
    nodes,
    edges: (_: unknown, __: unknown, { fieldNodes }: GraphQLResolveInfo) =>
      fieldNodes[0]!.directives?.length ? oneByOne(edges) : edges,
    pageInfo: {
      hasPreviousPage: start > 0,
      hasNextPage: end < rows.length,
      startCursor: edges[0]?.cursor,
      endCursor: edges.at(-1)?.cursor,
    },
  };
}

/** What is ready together is sent in one payload. This is long enough to be in the next. */
async function later(): Promise<void> {
  for (let turn = 0; turn < 30; turn++) await Promise.resolve();
}

async function* oneByOne<Item>(items: readonly Item[]): AsyncGenerator<Item> {
  for (const item of items) {
    await later();
    yield item;
  }
}

function asSent(payload: object): Payload {
  return JSON.parse(JSON.stringify(payload));
}
