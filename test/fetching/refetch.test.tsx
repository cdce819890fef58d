// @vitest-environment jsdom
import { startTransition } from "react";
import {
  gql,
  offsetPages,
  TesseraError,
  useFragment,
  usePagination,
  useQuery,
  useRefetchableFragment,
} from "tessera-graphql";
import { fixture } from "tessera-graphql/testing";
import { describe, expect, it, vi } from "vitest";
import { collect } from "../support/manual.ts";
import { captureErrors, show, step } from "../support/react.tsx";
import { failureOf } from "../support/reading.ts";
import { forum, idsOf, moduleOf, quiet } from "./forum.ts";

const Comments = gql<any>(`fragment Comments($sort: Sort! = NEW, $text: String) on Post {
  comments(sort: $sort, text: $text, first: 2) @connection { nodes { id } }
}`);
const Post = gql<any>("query Post($id: ID! = 1) { post(id: $id) { id title ...Comments } }", Comments);
const Posts = gql<any>("query Posts { posts { id title ...Comments } }", Comments);
const top = { variables: { sort: "TOP" } };
const read = (client: any, ref: object) => idsOf(client.store.readFragment(Comments, ref).comments.nodes);

describe("client.refetchFragment", () => {
  it("asks for the fragment alone, and gives a ref beside the old one", async () => {
    const { connect, requests } = forum();
    const client = connect();
    const { post } = (await client.query(Post, { headers: { a: "b" } })).data;
    const ref = await client.refetchFragment(Comments, post, top);
    expect([read(client, post), read(client, ref)]).toEqual(["1ab,1ac", "1b,1ad"]);
    expect(requests[1]).toMatchObject({ operationName: "CommentsRefetch", headers: { a: "b" } });
    expect(requests[1]!.query).not.toContain("title");

    const again = await client.refetchFragment(Comments, ref, { variables: { text: "a" } });
    expect(read(client, again)).toBe("1ad,1ac");
    expect(requests[2]!.query).toBe(requests[1]!.query);
  });

  it("below a list, goes by the path and leaves the list alone", async () => {
    const { connect, posts } = forum();
    const client = connect();
    const watcher = collect(client.watch(Posts));
    await quiet();
    posts.reverse();
    const ref = await client.refetchFragment(Comments, watcher.current().data.posts[0], top);
    expect(read(client, ref)).toBe("1b,1ad");
    expect(idsOf(watcher.current().data.posts)).toBe("1,2,3");
  });

  it("finds a row on a later page", async () => {
    const client = forum().connect();
    const Feed = gql("{ feed(first: 2) @connection { edges { node { id ...Comments } } } }", Comments);
    await client.loadNext((await client.query(Feed)).data.feed);
    const ref = await client.refetchFragment(Comments, client.store.readQuery(Feed).feed.edges[2].node, top);
    expect(read(client, ref)).toBe("3b,3ad");
    expect(client.store.readQuery(Feed).feed.edges).toHaveLength(3);
  });

  it.each([
    ["feed", "{ feed(first: 2) @connection { edges { node { id ...Comments } } } }"],
    ["slice", "query ($offset: Int! = 0) { slice(offset: $offset, limit: 2) { id ...Comments } }"],
  ])("finds a row that an added one has pushed off the first page of %s", async (field, text) => {
    const { connect, posts, post } = forum();
    const client = connect({ fields: { "Query.slice": offsetPages() } });
    const { data } = await client.query(gql(text, Comments));
    posts.unshift(post("4"));
    const added = await client.query(Post, { variables: { id: "4" } });
    client.store.list(client.store.root, field).prepend(added.data.post);
    const rows = data.slice ?? data.feed.edges.map(({ node }: any) => node);
    expect(read(client, await client.refetchFragment(Comments, rows[0], top))).toBe("1b,1ad");
    const ref = await client.refetchFragment(Comments, rows[1], { variables: { text: "d" } });
    expect(read(client, ref)).toBe("2ad");
  });

  it("starts afresh the lists of its own row, and of no other", async () => {
    const client = forum({ withNode: true }).connect();
    const { posts } = (await client.query(Posts)).data;
    for (const post of posts) await client.loadNext(client.store.readFragment(Comments, post).comments);
    await Promise.all([posts[0], posts[2]].map((post) => client.refetchFragment(Comments, post)));
    expect(posts.map((post: object) => read(client, post))).toEqual(["1ab,1ac", "2ab,2ac,2ad,2b", "3ab,3ac"]);
  });

  it("below a local field goes through node(id:), as does a page", async () => {
    const client = forum({ withNode: true }).connect();
    const { post } = (await client.query(Post)).data;
    client.store.writeQuery("{ open @client { id } }", { data: { open: post } });
    const { open } = (await client.query(gql("{ open @client { id ...Comments } }", Comments))).data;
    await client.loadNext(client.store.readFragment(Comments, open).comments);
    expect(read(client, open)).toBe("1ab,1ac,1ad,1b");
    expect(read(client, await client.refetchFragment(Comments, open, top))).toBe("1b,1ad");
  });

  it("goes through node(id:) where the schema module has it, and pages from there", async () => {
    const { connect, requests } = forum({ withNode: true });
    const client = connect({ schema: await moduleOf(true) });
    const ref = await client.refetchFragment(Comments, (await client.query(Posts)).data.posts[1], top);
    expect(requests[1]!.query).toContain("{ node(id: $id) {");
    await client.loadNext(client.store.readFragment(Comments, ref).comments);
    expect(read(client, ref)).toBe("2b,2ad,2ac,2ab");
  });

  it("takes a ref from a mutation or written by hand, if the server has node(id:)", async () => {
    const client = forum({ withNode: true }).connect();
    const { like } = (await client.mutate(gql("mutation { like(id: 2) { id ...Comments } }", Comments))).data;
    expect(read(client, await client.refetchFragment(Comments, like, top))).toBe("2b,2ad");
    expect(read(client, await client.refetchFragment(Comments, { __typename: "Post", id: "3" }, top))).toBe(
      "3b,3ad",
    );
    const without = forum().connect({ schema: await moduleOf(false) });
    const error = await failureOf(() => without.refetchFragment(Comments, { __typename: "Post", id: "3" }));
    expect(error.message).toContain("no way to fetch");
  });

  it("changes an operation's variable for the fragment, and not for the way there", async () => {
    const Count = gql("fragment Count on Query { count(sort: $sort) }");
    const Cover = gql("fragment Cover on Post { comments(text: $text) { nodes { id } } }");
    const client = forum().connect();
    const { data } = await client.query(gql("query ($sort: Sort) { ...Count }", Count), {
      variables: { sort: "NEW" },
    });
    expect(client.store.readFragment(Count, await client.refetchFragment(Count, data, top)).count).toBe(
      "by TOP",
    );

    const Ids = gql("fragment Ids on Comments { nodes { id } }");
    const Both = gql(
      "query ($text: String, $id: ID!) { post(id: $id) { id comments(text: $text) { ...Ids } ...Cover } }",
      Cover,
      Ids,
    );
    const { post } = (await client.query(Both, { variables: { text: "b", id: "2" } })).data;
    const ref = await client.refetchFragment(Cover, post, { variables: { text: "d" } });
    expect(idsOf(client.store.readFragment(Cover, ref).comments.nodes)).toBe("2ad");
  });

  it("sends the whole query if a manifest lacks its text", async () => {
    const { connect, transport, requests } = forum();
    const listed = (request: any) =>
      request.operationName === "Sorted"
        ? transport(request)
        : Promise.reject(new TesseraError("DOCUMENT", "Not listed."));
    const reported: unknown[] = [];
    const client = connect({ transport: listed, onError: (error: unknown) => reported.push(error) });
    const Sorted = gql("query Sorted($by: Sort! = NEW) { post { id ...Comments(sort: $by) } }", Comments);
    const { post } = (await client.query(Sorted)).data;
    expect(read(client, await client.refetchFragment(Comments, post, top))).toBe("1b,1ad");
    expect(requests[1]!.variables).toEqual({ by: "TOP" });
    expect(reported).toEqual([]);
    expect(
      (await failureOf(() => client.refetchFragment(Comments, post, { variables: { text: "a" } }))).message,
    ).toBe("Not listed.");
  });

  it("rejects an unknown argument, an object that has gone, and a fixture", async () => {
    const { connect, posts } = forum();
    const client = connect();
    const { data } = await client.query(Posts);
    const refusal = async (ref: object, options: object) =>
      (await failureOf(() => client.refetchFragment(Comments, ref, options))).message;
    expect(await refusal(data.posts[0], { variables: { order: 1 } })).toContain('has no argument "order"');
    posts.shift();
    expect(await refusal(data.posts[0], top)).toContain("did not bring its object");
    expect(await refusal(fixture(Comments, { comments: { nodes: [] } }), top)).toContain(
      "A fixture has no server",
    );
  });
});

describe("useRefetchableFragment", () => {
  async function page() {
    const server = forum({ held: true });
    const hook: any = {};
    function Search({ post }: any) {
      const [{ comments }, refetch] = useRefetchableFragment(Comments, post);
      Object.assign(hook, { refetch }, usePagination(comments));
      return <>{idsOf(comments.nodes)}</>;
    }
    const Plain = ({ post }: any) => <>|{idsOf(useFragment(Comments, post).comments.nodes)}</>;
    function Page({ id = "1" }) {
      const { post } = useQuery(Post, { variables: { id } }).data;
      return (
        <>
          <Search post={post} />
          <Plain post={post} />
        </>
      );
    }
    const { text, replace, retry } = await show(<Page />, {
      strict: true,
      tools: { client: server.connect() } as any,
    });
    const answer = (index = -1) => step(() => server.requests.at(index)!.answer());
    await answer();
    return { ...server, hook, text, answer, retry, open: (id: string) => replace(<Page id={id} />) };
  }

  it("suspends for new arguments, which are this component's alone", async () => {
    const { hook, text, answer, requests } = await page();
    await step(() => void hook.refetch({ sort: "TOP" }));
    expect(text()).toBe("…");
    await answer();
    expect(text()).toBe("1b,1ad|1ab,1ac");
    expect(requests).toHaveLength(2);
  });

  it("keeps the old data in a transition, adds up changes, and never shows a late answer", async () => {
    const { hook, text, answer } = await page();
    await step(() => startTransition(() => void hook.refetch({ sort: "TOP" })));
    await step(() => startTransition(() => void hook.refetch({ text: "a" })));
    expect(text()).toBe("1ab,1ac|1ab,1ac");
    await answer(2);
    expect(text()).toBe("1ad,1ac|1ab,1ac");
    await answer(1);
    expect(text()).toBe("1ad,1ac|1ab,1ac");
  });

  it("pages under its new arguments, and starts them afresh on the next refetch", async () => {
    const { hook, text, answer } = await page();
    await step(() => void hook.refetch({ sort: "TOP", text: "a" }));
    await answer();
    await step(() => void hook.loadNext());
    await answer();
    expect([text(), hook.hasNext]).toEqual(["1ad,1ac,1ab|1ab,1ac", false]);
    await step(() => void hook.refetch());
    expect(text()).toBe("1ad,1ac,1ab|1ab,1ac");
    await answer();
    expect(text()).toBe("1ad,1ac|1ab,1ac");
  });

  it("goes back to the parent's arguments with another object", async () => {
    const { hook, text, answer, open } = await page();
    await step(() => void hook.refetch({ sort: "TOP" }));
    await answer();
    await open("2");
    await answer();
    expect(text()).toBe("2ab,2ac|2ab,2ac");
    await open("1");
    await step(() => void hook.refetch({ text: "d" }));
    await answer();
    expect(text()).toBe("1ad|1ab,1ac");
  });

  it("throws to the boundary the reason that its promise has, when the object has gone", async () => {
    const { connect, posts, requests } = forum();
    let refetch: any;
    function Row({ post }: any) {
      [, refetch] = useRefetchableFragment(Comments, post);
      return null;
    }
    const Page = () => <Row post={useQuery(Posts).data.posts[0]} />;
    captureErrors();
    const { text } = await show(<Page />, { tools: { client: connect() } as any });
    await step(quiet);
    posts.shift();
    await step(() => void refetch({ sort: "TOP" }));
    await step(quiet);
    expect([text(), requests.length]).toEqual(["[MISSING_DATA]", 2]);
    expect(String(vi.mocked(console.error).mock.calls)).toContain("did not bring its object");
  });

  it("throws a failure to the boundary, and rejects its promise", async () => {
    captureErrors();
    const { hook, text, requests, retry } = await page();
    let failure: any;
    await step(() => void hook.refetch({ sort: "TOP" }).catch((error: unknown) => (failure = error)));
    await step(() => requests[1]!.fail());
    expect([text(), failure.code]).toEqual(["[NETWORK]", "NETWORK"]);
    await retry();
    expect(text()).toBe("1ab,1ac|1ab,1ac");
  });
});
