import {
  buildSchema,
  experimentalExecuteIncrementally,
  legacyExecuteIncrementally,
  parse,
  validate,
} from "graphql";
import { generateSchemaModule } from "tessera-graphql/codegen";
import { createClient } from "tessera-graphql/core";
import type { SchemaModule, Transport, TransportRequest, Watcher } from "tessera-graphql/core";
import { onTestFinished, vi } from "vitest";
import { collect } from "./manual.ts";

const schema = buildSchema(`
  directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
  directive @stream(if: Boolean! = true, label: String, initialCount: Int! = 0) on FIELD
  interface Node { id: ID! }
  interface Vessel { id: ID!, name: String!, flag: String, captain: Captain }
  interface Powered { knots: Int }
  union Sighting = Ship | Raft | Buoy
  type Ship implements Node & Vessel & Powered {
    id: ID!, name: String!, flag: String, captain: Captain, knots: Int, cargo: String!, size: Size
    calls(first: Int, after: String): Fleet
  }
  type Raft implements Node & Vessel { id: ID!, name: String!, flag: String, captain: Captain, logs: Int }
  type Buoy implements Node { id: ID!, name: String!, colour: String }
  type Captain { name: String, age: Int }
  type Size { length: Int, draught: Int! }
  type Fleet { total: Int, edges: [Berth], nodes: [Ship], pageInfo: PageInfo! }
  type Berth { cursor: String!, node: Ship }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean!, startCursor: String, endCursor: String }
  type Ledger { total: Int, items: [Ship] }
  type Query {
    node(id: ID!): Node, ship(id: ID!): Ship, tide: Int, vessels: [Vessel], sightings: [Sighting], all: [Ship]
    fleet(first: Int, after: String, last: Int, before: String, reversed: Boolean): Fleet
    ships(offset: Int, limit: Int, reversed: Boolean, trace: String): [Ship]
    ledger(skip: Int, take: Int, reversed: Boolean, trace: String): Ledger
  }
  type Mutation { ship(id: ID!): Ship, vessel: Vessel, sighting: Sighting }
`);

const source = generateSchemaModule(schema, { format: "javascript", defaultKey: "id" });
/** What `generate --default-key id` writes for the harbour. */
export const harbourModule: SchemaModule = (
  await import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(source)}`)
).default;

/** Waits until the client and the server have nothing left to do. */
export async function rest() {
  for (let turn = 0; turn < 4; turn++) await new Promise((resolve) => setImmediate(resolve));
}

/** Fakes the timers but the one that `rest` needs, and gives the function that moves them on. */
export function harbourClock() {
  vi.useFakeTimers({
    toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"],
  });
  onTestFinished(() => void vi.useRealTimers());
  return async (milliseconds: number) => {
    await vi.advanceTimersByTimeAsync(milliseconds);
    await rest();
  };
}

export const shipRef = (id: string) => ({ __typename: "Ship", id });

/** The ids of some ships or edges, with "-" for a null. */
export const letters = (rows: any): string =>
  rows?.map((row: any) => (row && "node" in row ? row.node : row)?.id ?? "-").join("");

export interface HarbourRequest extends TransportRequest {
  /** The text, on one line. */
  text: string;
  deliver(): Promise<void>;
  drop(): Promise<void>;
}

class World {
  /** One letter for each ship, in the order of every list. */
  ships: string;
  names: Record<string, string> = {};
  /** The fields that throw, such as "cargo c", "edges" or "ships". */
  failing = new Set<string>();
  /** While true, a request runs when it is sent, and its answer waits for `deliver` or `drop`. */
  slow = false;
  /** A text that is run in place of the one that the client sends. */
  stored: string | undefined;
  format: "id" | "path" = "id";

  constructor(ships: string) {
    this.ships = ships;
  }
}

function rootOf(world: World) {
  const all = world.ships.split("");
  const failing = new Set(world.failing);
  const names = { ...world.names };
  const field = (name: string, value: unknown) => () => {
    if (failing.has(name)) throw new Error(`No ${name}`);
    return value;
  };
  const ship = (id: string): object => ({
    ...shipRef(id),
    name: field(`name ${id}`, names[id] ?? id.toUpperCase()),
    flag: field(`flag ${id}`, "NO"),
    cargo: field(`cargo ${id}`, `salt ${id}`),
    knots: 12,
    captain: { name: "Ada", age: 50 },
    size: { length: 80, draught: field(`draught ${id}`, 6) },
    calls: fleet,
  });
  const ordered = (reversed?: boolean) => (reversed ? all.toReversed() : all);
  // A cursor is its ship's letter. If the ship has left, it stands where the alphabet would put it.
  function fleet({ first, after, last, before, reversed }: any) {
    const ids = ordered(reversed);
    const below = (cursor: string) => ids.filter((id) => id < cursor).length;
    let from = 0;
    let to = ids.length;
    if (after) from = ids.includes(after) ? ids.indexOf(after) + 1 : below(after);
    if (before) to = ids.includes(before) ? ids.indexOf(before) : below(before);
    if (first != null) to = Math.min(to, from + first);
    if (last != null) from = Math.max(from, to - last);
    const rows = ids.slice(from, to);
    return {
      total: ids.length,
      edges: field(
        "edges",
        rows.map((id) => ({ cursor: id, node: ship(id) })),
      ),
      nodes: field("nodes", rows.map(ship)),
      pageInfo: {
        hasNextPage: to < ids.length,
        hasPreviousPage: from > 0,
        startCursor: rows[0],
        endCursor: rows.at(-1),
      },
    };
  }
  const slice = (from = 0, count = all.length, reversed = false) =>
    ordered(reversed)
      .slice(from, from + count)
      .map(ship);
  const raft = {
    __typename: "Raft",
    id: "r",
    name: "Kon",
    flag: "PE",
    logs: 9,
    captain: { name: "Thor", age: 33 },
  };
  const buoy = { __typename: "Buoy", id: "y", name: "North", colour: "red" };
  const find = ({ id }: any) => (all.includes(id) ? ship(id) : null);
  return {
    node: find,
    ship: find,
    tide: field("tide", 3),
    all: () => slice(),
    vessel: raft,
    sighting: raft,
    vessels: [ship("a"), raft],
    sightings: [ship("a"), raft, buoy],
    fleet: (args: any) => field("fleet", fleet(args))(),
    ships: ({ offset, limit, reversed }: any) => field("ships", slice(offset, limit, reversed))(),
    ledger: ({ skip, take, reversed }: any) =>
      field("ledger", { total: all.length, items: field("items", slice(skip, take, reversed)) })(),
  };
}

async function run(world: World, { query, variables }: TransportRequest): Promise<any[]> {
  const document = parse(world.stored ?? query!);
  const errors = validate(schema, document);
  if (errors.length) return [{ errors }];
  const execute = world.format === "id" ? experimentalExecuteIncrementally : legacyExecuteIncrementally;
  const result = await execute({ schema, document, variableValues: variables, rootValue: rootOf(world) });
  if (!("initialResult" in result)) return [result];
  const payloads: unknown[] = [result.initialResult];
  for await (const payload of result.subsequentResults) payloads.push(payload);
  return payloads;
}

/** More than any test needs. Later requests hang, so that a client which loops fails its test and not the run. */
const MAX_REQUESTS = 60;

/** A real client, and graphql-js behind it with a list of ships that the test can change. */
export function harbour(ships = "abcdefgh", options: object = {}, wrap = (inner: Transport) => inner) {
  const server = new World(ships);
  const requests: HarbourRequest[] = [];

  async function* transport(request: TransportRequest) {
    const payloads = run(server, request);
    await new Promise<void>((resolve, reject) => {
      requests.push({
        ...request,
        text: request.query!.replace(/\s+/g, " "),
        deliver: () => (resolve(), rest()),
        drop: () => (reject(new Error("offline")), rest()),
      });
      if (!server.slow && requests.length <= MAX_REQUESTS) resolve();
    });
    for (const payload of await payloads) yield JSON.parse(JSON.stringify(payload));
  }
  const client: any = createClient({ transport: wrap(transport), ...options });

  async function follow(watcher: Watcher<any>) {
    const { seen, stop, current } = collect(watcher);
    onTestFinished(stop);
    await rest();
    return { seen, stop, current, watcher: watcher as any, data: () => current().data };
  }

  return {
    client,
    store: client.store,
    server,
    requests,
    last: () => requests.at(-1)!,
    watch: (document: unknown, settings?: object) => follow(client.watch(document, settings)),
    part: (fragment: unknown, ref: object) => follow(client.watchFragment(fragment, ref)),
  };
}
