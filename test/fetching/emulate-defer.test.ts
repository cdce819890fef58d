import { createHash } from "node:crypto";
import { auth, emulateDefer, gql, persistedQueries, retry } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { collect } from "../support/manual.ts";
import { failureOf } from "../support/reading.ts";
import { forum, idsOf, quiet } from "./forum.ts";

const Likes = gql("fragment Likes on Post { likes }");
const Views = gql("fragment Views on Post { views }");
const Posts = gql("query Posts { posts { id title ...Likes @defer ...Views @defer } }", Likes, Views);

/** A page whose requests are answered by hand, with a reader for each part of each row. */
async function page(maxRequests?: number, options: object = {}) {
  const server = forum({ held: true });
  const client = server.emulating(options, maxRequests);
  const query = collect(client.watch(Posts));
  await quiet();
  const readers = new Map<unknown, ReturnType<typeof collect>[]>();
  const shown = (fragment: unknown) => {
    if (!readers.has(fragment))
      readers.set(
        fragment,
        query.current().data.posts.map((post: object) => collect(client.watchFragment(fragment, post))),
      );
    return readers
      .get(fragment)!
      .map(({ current }) => current().data?.likes ?? current().data?.views ?? current().status);
  };
  return { ...server, client, query, shown };
}

async function finalData(
  text: string,
  change: (server: ReturnType<typeof forum>) => void,
  options: object = {},
) {
  const server = forum({ held: true });
  const result = server.emulating({ masking: false, ...options }).query(text);
  await quiet();
  await server.requests[0]!.answer();
  change(server);
  for (const request of server.requests.slice(1)) await request.answer();
  return result;
}

describe("a query", () => {
  it("goes as one request without its parts, and at once one for each spread", async () => {
    const { requests, query, shown } = await page();
    expect(requests.map((request) => [request.incremental, request.query!.split("\n")[0]])).toEqual([
      [
        false,
        "query Posts { posts { id title ... on Post { _part0: __typename } ... on Post { _part1: __typename } __typename _is0: __typename ... on Post { _is0_Post: __typename } } }",
      ],
      [
        false,
        "query Posts { posts { id ...Likes __typename _is0: __typename ... on Post { _is0_Post: __typename } } }",
      ],
      [
        false,
        "query Posts { posts { id ...Views __typename _is0: __typename ... on Post { _is0_Post: __typename } } }",
      ],
    ]);
    await requests[2]!.answer();
    expect(query.current().status).toBe("pending");
    await requests[0]!.answer();
    expect([query.current().status, shown(Likes), shown(Views)]).toEqual([
      "partial",
      ["pending", "pending", "pending"],
      [100, 200, 300],
    ]);
    await requests[1]!.answer();
    expect([query.current().status, shown(Likes)]).toEqual(["complete", [10, 20, 30]]);
  });

  it("matches rows by identity, keeps the main answer's list, and fails a row that the part lacks", async () => {
    const { requests, query, shown, posts, post } = await page();
    await requests[0]!.answer();
    posts.splice(0, 3, posts[2]!, post("4"), posts[0]!);
    await requests[1]!.answer();
    expect(idsOf(query.current().data.posts)).toBe("1,2,3");
    expect([shown(Likes), shown(Views)]).toEqual([
      [10, "failed", 30],
      ["pending", "pending", "pending"],
    ]);
  });

  it("fails one row's fragment alone, and retries it narrowly", async () => {
    const { requests, shown, broken, client, query } = await page();
    broken.add("likes 2");
    for (const request of requests) await request.answer();
    expect([shown(Likes), shown(Views)]).toEqual([
      [10, "failed", 30],
      [100, 200, 300],
    ]);
    expect(query.current().errors).toMatchObject([{ message: "No likes 2", path: ["posts", 1, "likes"] }]);

    broken.clear();
    client.resetErrors();
    await quiet();
    for (const request of requests.slice(3)) await request.answer();
    expect(shown(Likes)).toEqual([10, 20, 30]);
    expect(requests.slice(3).filter((request) => /title|views/.test(request.query!))).toEqual([]);
  });

  it("fails only the fragment whose request is lost", async () => {
    const { requests, shown } = await page();
    await requests[1]!.fail();
    await requests[0]!.answer();
    expect([shown(Likes), shown(Views)]).toEqual([
      ["failed", "failed", "failed"],
      ["pending", "pending", "pending"],
    ]);
  });

  it("shares a request past maxRequests, and asks again for a part that another's error took along", async () => {
    const { requests, shown, broken } = await page(2);
    expect(requests).toHaveLength(2);
    broken.add("likes 2");
    for (const request of requests) await request.answer();
    expect([shown(Likes), shown(Views)]).toEqual([
      [10, "failed", 30],
      [100, 200, 300],
    ]);
  });

  it("aborts all its requests when it is stopped, and its parts' when the main one fails", async () => {
    const stopped = await page();
    await stopped.requests[0]!.answer();
    stopped.query.stop();
    expect(stopped.requests.slice(1).map(({ signal }) => signal.aborted)).toEqual([true, true]);
    const failed = await page();
    await failed.requests[0]!.fail();
    expect(failed.query.current().error.code).toBe("NETWORK");
    expect(failed.requests.slice(1).map(({ signal }) => signal.aborted)).toEqual([true, true]);
  });

  it("sends no request for a part that its variables switch off or leave out", async () => {
    const { emulating, requests } = forum();
    const text =
      "query ($late: Boolean, $shown: Boolean!) { post { id ... @defer(if: $late) { likes } ... @include(if: $shown) @defer { views } } }";
    const { data } = await emulating().query(text, { variables: { late: false, shown: false } });
    expect([data.post.likes, requests.length]).toEqual([10, 1]);
    const all = await emulating().query(text, { variables: { shown: true } });
    expect([all.data.post.likes, all.data.post.views, requests.length]).toEqual([10, 100, 4]);
  });
});

describe("a part finds its object", () => {
  it("under a link that the main answer has too, with errors at their true paths", async () => {
    const text = "{ posts { id author { id name } ... @defer { views author { bio } } } }";
    const { data, errors } = await finalData(text, ({ posts, broken }) => {
      posts.reverse();
      broken.add("views 3");
    });
    expect(data.posts.map(({ author, views }: any) => [author.bio, views])).toEqual([
      ["Bio 1", 100],
      ["Bio 2", 200],
      ["Bio 3", null],
    ]);
    expect(errors.map(({ path }: any) => path)).toEqual([["posts", 2, "views"]]);
  });

  it("on an edge, by its node", async () => {
    const { data } = await finalData("{ feed { edges { node { id } ... @defer { rank } } } }", ({ posts }) =>
      posts.reverse(),
    );
    expect(data.feed.edges.map(({ rank, node }: any) => [node.id, rank])).toEqual([
      ["1", 1],
      ["2", 2],
      ["3", 3],
    ]);
  });

  it("on an edge whose node only the part selects, by position", async () => {
    const { data, errors } = await finalData(
      "{ feed(first: 2) { edges { rank ... @defer { node { id } } } } }",
      () => {},
    );
    expect([errors, idsOf(data.feed.edges.map(({ node }: any) => node))]).toEqual([[], "1,2"]);
  });

  it("by position only in an id-less list of equal length, and otherwise by the client's keys", async () => {
    const text = "{ post { id tags { name ... @defer { uses } } } }";
    const usesOf = ({ data }: any) => data.post.tags.map(({ uses }: any) => uses);
    const grow = ({ posts }: any) => posts[0].tags.unshift({ name: "new", uses: 9 });
    expect(usesOf(await finalData(text, () => {}))).toEqual([1, 2]);
    expect(usesOf(await finalData(text, grow))).toEqual([undefined, undefined]);
    expect(usesOf(await finalData(text, grow, { identity: { Tag: ["name"] } }))).toEqual([1, 2]);
  });

  it("inside another part, whichever is answered first", async () => {
    const server = forum({ held: true });
    const result = server.emulating().query("{ ... @defer { posts { id ... @defer { likes } } } }");
    await quiet();
    for (const request of server.requests.toReversed()) await request.answer();
    expect((await result).data.posts.map(({ likes }: any) => likes)).toEqual([10, 20, 30]);
  });

  it("although only the part has its key", async () => {
    const text =
      "query ($no: Boolean = false) { post { id ... @defer(if: $no) { author { name } } ... @defer { author { id bio } } } }";
    expect((await finalData(text, () => {})).data.post.author).toMatchObject({
      name: "User 1",
      bio: "Bio 1",
    });
  });

  it("although another part's error has nulled a link that they share", async () => {
    const text = "{ post { id ... @defer { author { bio } } ... @defer { author { name } } } }";
    const { data } = await finalData(text, ({ broken }) => broken.add("bio 1"));
    expect(data.post.author.name).toBe("User 1");
  });
});

describe("an error below a link that no other part needs nulls just the link, if the other is", () => {
  it.each([
    ["switched off around the field", "... @defer { views author { ... @defer(if: $no) { bio } } }"],
    ["inside the failing one", "... @defer { views author { bio ... @defer { name } } }"],
    ["skipped", "... @defer { views author { bio } } ... @defer { author @include(if: $no) { name } }"],
  ])("%s", async (_, parts) => {
    const text = `query ($no: Boolean = false) { post { id @skip(if: $no) ${parts} } }`;
    const { data, errors } = await finalData(text, ({ broken }) => broken.add("bio 1"));
    expect([data.post.views, data.post.author, errors.length]).toEqual([100, null, 1]);
  });
});

it("sends a mutation once and whole, and drops @stream", async () => {
  const { emulating, requests } = forum();
  const client = emulating();
  expect((await client.mutate("mutation { like(id: 1) { id ... @defer { likes } } }")).data.like.likes).toBe(
    10,
  );
  expect((await client.query("{ posts @stream { id } }")).data.posts).toHaveLength(3);
  expect(requests).toHaveLength(2);
});

it("retries and signs each request by itself", async () => {
  const { transport, connect, requests } = forum();
  let lost = 0;
  const flaky = (request: any) =>
    request.query.includes("likes") && !lost++ ? Promise.reject(new Error("offline")) : transport(request);
  const signed = auth(retry(flaky, { delay: 0 }), { token: () => "t", refresh() {} });
  const { data, errors } = await connect({ transport: emulateDefer(signed), masking: false }).query(Posts);
  expect([data.posts[0].likes, errors]).toEqual([10, []]);
  expect(requests.map(({ headers }) => headers!.authorization)).toEqual(["Bearer t", "Bearer t", "Bearer t"]);
});

it("says so if persistedQueries is outside it, or maxRequests is no count", async () => {
  const { transport, connect } = forum();
  const client = connect({ transport: persistedQueries(emulateDefer(transport)) });
  expect((await failureOf(() => client.query(Posts))).message).toContain("emulateDefer(persistedQueries(");
  expect((await failureOf(() => emulateDefer(transport, { maxRequests: 0 }))).code).toBe("DOCUMENT");
});

it("sends the whole text if that is all that a manifest has", async () => {
  const { transport, connect, requests } = forum();
  await connect({ incremental: false }).query(Posts);
  const whole = requests[0]!.query!;
  const manifest = { [createHash("sha256").update(whole).digest("hex")]: whole };
  const stored = (request: any) => transport({ ...request, query: manifest[request.documentId] });
  const client = connect({ transport: emulateDefer(persistedQueries(stored, { manifest })), masking: false });
  expect((await client.query(Posts)).data.posts[0].likes).toBe(10);
});

it("works on a request that no client made", async () => {
  const request = {
    query: '{ post { id ... @defer(label: "late") { likes } } }',
    variables: {},
    kind: "query",
    incremental: true,
    signal: new AbortController().signal,
  } as const;
  const payloads: unknown[] = [];
  for await (const payload of emulateDefer(forum().transport)(request) as AsyncIterable<unknown>)
    payloads.push(payload);
  expect(payloads).toEqual([
    {
      data: { post: { id: "1", __typename: "Post" } },
      pending: [{ id: "0", path: ["post"], label: "late" }],
      hasNext: true,
    },
    { incremental: [{ id: "0", data: { likes: 10 } }], completed: [{ id: "0" }], hasNext: false },
  ]);
});

it("is the cure that the error names, when a server rejects @defer", async () => {
  expect((await failureOf(() => forum().connect().query(Posts))).message).toContain("emulateDefer");
});
