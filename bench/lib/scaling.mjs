// Shapes of response that are easily made quadratic. Each is timed at N and at a tenth of that, for Tessera alone.
import assert from "node:assert/strict";
import { cpuOf } from "./kit.mjs";

const each = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const issue = (id) => ({ __typename: "Issue", id: `I${id}` });
const edge = (id) => ({ __typename: "IssueEdge", node: issue(id) });
const connection = (edges, page = 0) => ({
  __typename: "IssueConnection",
  edges,
  pageInfo: { __typename: "PageInfo", hasNextPage: true, endCursor: `after ${page}` },
});

const Body = "fragment Body on Issue { body }";
const NAMED = `{ issues { id ...Body @defer } } ${Body}`;
const INLINE = "{ issues { id ... @defer { body } } }";
const STREAMED = "{ issues @stream { id } }";
const bodyOf = (row) => ({ path: ["issues", row], data: { body: `Body ${row}` } });
const itemAt = (row) => ({ path: ["issues", row], items: [issue(row)] });

/** Watches a query whose later entries are all there at once, each in a payload of its own. Gives its last data. */
function respond(createClient, query, first, entries, onFirstData) {
  async function* transport() {
    yield { data: first, hasNext: true };
    for (const entry of entries) yield { incremental: [entry], hasNext: true };
    yield { hasNext: false };
  }
  const client = createClient({ transport, gc: false });
  let seen = false;
  return new Promise((resolve, reject) => {
    client.watch(query).subscribe(({ data, status, error }) => {
      if (data && !seen) onFirstData?.(client, data);
      seen ||= !!data;
      if (error) reject(error);
      else if (status === "complete") resolve({ client, data });
    });
  });
}

async function watchRows(createClient, n, entries, expected) {
  let calls = 0;
  await respond(createClient, NAMED, { issues: each(n, issue) }, entries, (client, { issues }) => {
    for (const row of issues)
      client.watchFragment(Body, row).subscribe(({ status }) => status === expected && calls++);
  });
  assert.equal(calls, n);
}

async function fillRows(createClient, n, entries) {
  const { data } = await respond(createClient, INLINE, { issues: each(n, issue) }, entries);
  assert.ok(data.issues.every(({ body }, row) => body === `Body ${row}`));
}

const shapes = {
  "named-parts": (create, n) => watchRows(create, n, each(n, bodyOf), "ready"),
  "inline-parts": (create, n) => fillRows(create, n, each(n, bodyOf)),
  "reversed-parts": (create, n) => fillRows(create, n, each(n, bodyOf).reverse()),

  "failing-parts"(create, n) {
    const failure = (row) => ({
      path: ["issues", row],
      data: null,
      errors: [{ message: "Down", path: ["issues", row, "body"] }],
    });
    return watchRows(create, n, each(n, failure), "failed");
  },

  async "sibling-parts"(create, n) {
    const query = `{ issue { id ${each(n, (index) => `... @defer { field${index} }`).join(" ")} } }`;
    const entries = each(n, (index) => ({ path: ["issue"], data: { [`field${index}`]: index } }));
    const { data } = await respond(create, query, { issue: issue(0) }, entries);
    assert.equal(Object.keys(data.issue).length, n + 2);
  },

  async "early-parts"(create, n) {
    const entries = [...each(n, bodyOf), { path: [], data: { issues: each(n, issue) } }];
    const { client, data } = await respond(
      create,
      `{ ... @defer { issues { id ...Body @defer } } } ${Body}`,
      {},
      entries,
    );
    assert.equal(client.store.readFragment(Body, data.issues.at(-1)).body, `Body ${n - 1}`);
  },

  async "streamed-items"(create, n) {
    const { data } = await respond(create, STREAMED, { issues: [] }, each(n, itemAt));
    assert.equal(data.issues.length, n);
  },

  async "streamed-scalars"(create, n) {
    const entries = each(n, (index) => ({ path: ["words", index], items: [`word ${index}`] }));
    const { data } = await respond(create, "{ words @stream }", { words: [] }, entries);
    assert.equal(data.words.length, n);
  },

  async "streamed-edges"(create, n) {
    const query = "{ feed(first: 5) @connection { edges @stream { node { id } } } }";
    const entries = each(n, (row) => ({ path: ["feed", "edges", row], items: [edge(row)] }));
    const { data } = await respond(create, query, { feed: connection([]) }, entries);
    assert.equal(data.feed.edges.length, n);
  },

  async "edited-stream"(create, n) {
    const edit = ({ store }) => store.list(store.root, "issues").prepend(issue("draft"));
    const { data } = await respond(create, STREAMED, { issues: [] }, each(n, itemAt), edit);
    assert.equal(data.issues.length, n + 1);
  },

  async "small-pages"(create, n) {
    let page = 0;
    const transport = async () => ({
      data: {
        feed: connection(
          each(10, (row) => edge(page * 10 + row)),
          page++,
        ),
      },
    });
    const client = create({ transport, gc: false });
    const watcher = client.watch("{ feed(first: 10) @connection { edges { node { id } } } }");
    await new Promise((resolve) => watcher.subscribe(({ data }) => data && resolve()));
    const feed = () => watcher.getSnapshot().data.feed;
    while (page * 10 < n) await client.loadNext(feed());
    assert.equal(feed().edges.length, n);
  },
};

export const scalingWorkloads = Object.fromEntries(
  Object.entries(shapes).map(([name, run]) => [
    `scale-${name}`,
    async ({ core }, n) =>
      async () => {
        const time = (size) => (gc(), cpuOf(() => run(core.createClient, size)));
        const small = await time(n / 10);
        const cpu = await time(n);
        return { cpu, tenfold: cpu / small };
      },
  ]),
);
