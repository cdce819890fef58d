// The page of the `persist-*` workloads: Tessera alone, on Chromium's IndexedDB.
import { createClient, gql } from "tessera-graphql";
import { indexedDb, persist } from "tessera-graphql/offline";
import { responseText, title } from "./data.mjs";
import { source } from "./documents.mjs";

/** An issue, its stats and its three comments. */
const RECORDS_PER_ROW = 5;
const Feed = gql([source("Feed")]);
const Row = gql([source("Row")]);
const Title = gql(["fragment Title on Issue { title }"]);
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function check(holds, message) {
  if (!holds) throw new Error(message);
}

/** A start of an app whose server gives `text`. */
async function start(storage, text) {
  const errors = [];
  const client = createClient({ transport: async () => JSON.parse(text) });
  const saving = await persist(client, { storage, onError: (error) => errors.push(error) });
  function stop() {
    saving.stop();
    check(!errors.length, errors[0]?.message);
  }
  return { client, flush: saving.flush, stop };
}

function checkFeed({ store }, rows) {
  const { issues } = store.readQuery(Feed) ?? {};
  check(issues?.length === rows, "the feed was not restored");
  check(store.readFragment(Row, issues.at(-1)).title === title(rows - 1), "the last row is wrong");
}

/** The longest time between two turns of a timer while `work` runs. */
async function longestPause(work) {
  let longest = 0;
  let running = true;
  const beating = (async () => {
    while (running) {
      const before = performance.now();
      await sleep(0);
      longest = Math.max(longest, performance.now() - before);
    }
  })();
  await work();
  running = false;
  await beating;
  return longest;
}

const workloads = {
  async "persist-restore"(rows) {
    const storage = indexedDb("restore");
    const first = await start(storage, responseText(rows));
    await first.client.query(Feed);
    await first.flush();
    first.stop();
    return async () => {
      gc();
      const began = performance.now();
      const app = await start(storage);
      const wall = performance.now() - began;
      checkFeed(app.client, rows);
      app.stop();
      return [{ wall }];
    };
  },

  /** The first save of a whole store, then small saves until they call for a compaction. */
  async "persist-save"(rows) {
    const text = responseText(rows);
    const database = indexedDb("save");
    let reads = 0;
    const read = (prefix) => {
      reads++;
      return database.read(prefix);
    };
    const storage = { ...database, read };
    return async () => {
      const app = await start(storage, text);
      await app.client.query(Feed);
      gc();
      const pause = await longestPause(async () => {
        await app.flush();
        const compacted = reads + 1;
        for (let edits = 0; reads < compacted; edits++) {
          check(edits < 1000, "the storage was never compacted");
          app.client.store.writeFragment(
            Title,
            { __typename: "Issue", id: "I0" },
            { title: `edit ${edits}` },
          );
          await app.flush();
        }
      });
      const next = await start(storage);
      checkFeed(next.client, rows);
      next.stop();
      app.client.store.reset();
      await app.flush();
      app.stop();
      return [{ pause }];
    };
  },
};

globalThis.prepare = async (name, records) => {
  globalThis.takeTurn = await workloads[name](records / RECORDS_PER_ROW);
};
