import * as fc from "fast-check";
import { expect, it } from "vitest";
import { KINDS, fields } from "../pages/lists.ts";
import { rest, shipRef } from "../support/harbour.ts";
import { memoryStorage, openTab } from "./support.ts";

const QUERIES = [
  ...KINDS.map((kind) => kind.query("id name captain { name }")),
  "{ all { id name size { length draught } } }",
  "{ vessels { name captain { age } } }",
  '{ ship(id: "a") { id flag captain { name age } } }',
  '{ ship(id: "b") { name captain { name } } }',
  '{ ship(id: "b") { id captain { age } } }',
  "{ sightings { ... on Node { id } ... on Powered { knots } } }",
];

type Tab = Awaited<ReturnType<typeof openTab>>;

const idOf = (pick: number) => "abcd"[pick % 4]!;
const MOVES: Record<string, (tab: Tab, pick: number) => unknown> = {
  fetch: ({ client }, pick) => client.query(QUERIES[pick % QUERIES.length], { fetchPolicy: "network-only" }),
  fetchFirst: ({ client }, pick) => client.query(QUERIES[pick % 5], { fetchPolicy: "network-only" }),
  page({ client, read }, pick) {
    const fleet = read(QUERIES[pick % 2]!)?.fleet;
    return fleet && client.loadNext(fleet);
  },
  rename: ({ server }, pick) => (server.names[idOf(pick)] = `Name ${pick}`),
  reorder: ({ server }, pick) => (server.ships = ["abcdef", "bcdef", "acdef", "abef"][pick % 4]!),
  fail: ({ server }, pick) =>
    (server.failing = new Set([["name a"], ["draught b"], ["edges"], []][pick % 4])),
  evict: ({ store }, pick) => store.evict(shipRef(idOf(pick))),
  remove: ({ store }, pick) => store.list(store.root, pick % 3 ? "fleet" : "all").remove(shipRef(idOf(pick))),
  prepend: ({ store }, pick) =>
    store.list(store.root, pick % 3 ? "fleet" : "all").prepend(shipRef(idOf(pick))),
  dismiss: ({ store }, pick) =>
    store.writeFragment("fragment Crew on Ship { captain { name } }", shipRef(idOf(pick)), { captain: null }),
  rollBack: ({ store }, pick) =>
    store.batch(() => {
      store.evict(shipRef(idOf(pick)));
      throw new Error("Undone");
    }),
  reset: ({ store }, pick) => pick % 4 === 0 && store.reset(),
  flush: (tab) => tab.flush(),
  async compact({ store, flush }, pick) {
    for (let count = 0; count < 3; count++) {
      store.writeQuery("{ filler }", { data: { filler: `${pick} ${count}`.padEnd(150_000) } });
      await flush();
    }
  },
};

const step = fc.tuple(fc.constantFrom(...Object.keys(MOVES), "fetch", "fetch", "reload"), fc.nat(99));

it("reads after a reload just what it read before, whatever has happened", async () => {
  const options = { client: { fields, gc: false } };
  const history = fc.asyncProperty(fc.array(step, { maxLength: 30, size: "max" }), async (steps) => {
    const storage = memoryStorage();
    let tab = await openTab(storage, options);
    for (const [move, pick] of [...steps, ["reload", 0] as const]) {
      if (move !== "reload") {
        await (async () => MOVES[move]!(tab, pick))().catch(() => {});
        await rest();
        continue;
      }
      await tab.close();
      const next = await openTab(storage, options);
      expect(QUERIES.map(next.read)).toEqual(QUERIES.map(tab.read));
      expect([...tab.errors, ...next.errors]).toEqual([]);
      tab = next;
    }
    tab.stop();
  });
  await fc.assert(history, {
    seed: Number(process.env.PROOF_SEED ?? 1),
    numRuns: Number(process.env.PROOF_CASES ?? 60),
  });
}, 600_000);
