import { fragmentEquals, gql, sameRefs } from "tessera-graphql/core";
import { fixture } from "tessera-graphql/testing";
import { describe, expect, it } from "vitest";
import { failureOf, reading } from "../support/reading.ts";
import { forum, idsOf } from "./forum.ts";

const spellings = {
  "the draft's": {
    Cover: gql("fragment Cover($size: Int = 64) on Post { cover(size: $size) }"),
    spread: (args: string) => `...Cover(${args})`,
  },
  "Relay's": {
    Cover: gql(
      'fragment Cover on Post @argumentDefinitions(size: { type: "Int", defaultValue: 64 }) { cover(size: $size) }',
    ),
    spread: (args: string) => `...Cover @arguments(${args})`,
  },
};

describe.each(Object.entries(spellings))("in %s spelling", (_, { Cover, spread }) => {
  const coverOf = (client: any, ref: object) => client.watchFragment(Cover, ref).getSnapshot().data.cover;

  it.each([
    ["a literal", `{ post { id ${spread("size: 2")} } }`, {}, "1@2"],
    ["no argument", "{ post { id ...Cover } }", {}, "1@64"],
    ["a variable", `query ($w: Int) { post { id ${spread("size: $w")} } }`, { w: 3 }, "1@3"],
    ["an unset variable", `query ($w: Int) { post { id ${spread("size: $w")} } }`, {}, "1@64"],
    ["a null variable", `query ($w: Int) { post { id ${spread("size: $w")} } }`, { w: null }, "1@null"],
    ["a variable's own default", `query ($w: Int = 5) { post { id ${spread("size: $w")} } }`, {}, "1@5"],
    [
      "an operation's variable of the same name",
      "query ($size: Int) { post { id c: cover(size: $size) ...Cover } }",
      { size: 9 },
      "1@64",
    ],
    [
      "an unset variable that is also used as it is",
      `query ($w: Int) { post { id c: cover(size: $w) ${spread("size: $w")} } }`,
      {},
      "1@64",
    ],
  ])("a ref has the value for %s", async (_name, text, variables, cover) => {
    const client = forum().connect();
    const { data } = await client.query(gql(text, Cover), { variables });
    expect(coverOf(client, data.post)).toBe(cover);
    expect(client.store.readFragment(Cover, data.post).cover).toBe(cover);
    if ("c" in data.post) expect(data.post.c).toBe(`1@${(variables as any).size}`);
  });

  it("two refs to one record keep their own arguments, through a snapshot too", async () => {
    const { connect, requests } = forum();
    const Both = gql(
      `{ small: post { id ${spread("size: 1")} } large: post { id ${spread("size: 2")} } }`,
      Cover,
    );
    const first = connect();
    await first.query(Both);
    const client = connect();
    client.store.restore(JSON.parse(JSON.stringify(first.store.extract())));
    const { small, large } = (await client.query(Both)).data;
    expect([coverOf(client, small), coverOf(client, large)]).toEqual(["1@1", "1@2"]);
    expect(requests).toHaveLength(1);
    expect(sameRefs({ ref: small }, { ref: large })).toBe(false);
    expect(fragmentEquals(Cover, small, large)).toBe(false);
    expect(fragmentEquals(Cover, small, client.store.readFragment(Cover, small))).toBe(true);
  });

  it("readFragment and writeFragment take arguments over the ref's", async () => {
    const client = forum().connect();
    const { store } = client;
    const { post } = (await client.query(gql(`{ post { id ${spread("size: 1")} } }`, Cover))).data;
    store.writeFragment(Cover, post, { cover: "seven" }, { variables: { size: 7 } });
    store.writeFragment(Cover, { __typename: "Post", id: "1" }, { cover: "usual" });
    expect(coverOf(client, post)).toBe("1@1");
    expect(store.readQuery("{ post { id a: cover(size: 7) b: cover(size: 64) } }").post).toMatchObject({
      a: "seven",
      b: "usual",
    });
    expect(store.readFragment(Cover, post, { variables: { size: 7 } }).cover).toBe("seven");
  });

  it("a fixture reads them", () => {
    const Card = gql(`fragment Card on Post { ${spread("size: 3")} }`, Cover);
    const client = forum().connect();
    expect(coverOf(client, fixture(Cover, { cover: "plain" }))).toBe("plain");
    const card = client.watchFragment(Card, fixture(Card, { cover: "nested" })).getSnapshot().data;
    expect(coverOf(client, card)).toBe("nested");
  });
});

const { Cover } = spellings["the draft's"];

it("passes an argument on, and a fragment without one sees the operation's variable", async () => {
  const Plain = gql("fragment Plain on Post { plain: cover(size: $size) }");
  const Card = gql(
    "fragment Card($size: Int, $titled: Boolean! = false) on Post { title @include(if: $titled) ...Cover(size: $size) ...Plain }",
    Cover,
    Plain,
  );
  const client = forum().connect({ masking: false });
  const { data } = await client.query(
    gql("query ($size: Int) { a: post { ...Card(size: 2, titled: true) } b: post(id: 2) { ...Card } }", Card),
    { variables: { size: 9 } },
  );
  expect(data).toEqual({
    a: { __typename: "Post", title: "Post 1", cover: "1@2", plain: "1@9" },
    b: { __typename: "Post", cover: "2@64", plain: "2@9" },
  });
});

it("pages a connection whose arguments are the fragment's", async () => {
  const Comments = gql(
    "fragment Comments($sort: Sort!, $n: Int = 2) on Post { comments(sort: $sort, first: $n) @connection { nodes { id } } }",
  );
  const client = forum().connect();
  const { data } = await client.query(gql("{ post { id ...Comments(sort: TOP) } }", Comments));
  const comments = () => client.store.readFragment(Comments, data.post).comments;
  await client.loadNext(comments());
  expect(idsOf(comments().nodes)).toBe("1b,1ad,1ac,1ab");
});

it("sends a label once, however many instances have it", async () => {
  const Late = gql('fragment Late($size: Int) on Post { ... @defer(label: "late") { cover(size: $size) } }');
  const { query } = await reading().sent(
    gql("{ a: post { ...Late(size: 1) } b: post { ...Late(size: 2) } }", Late),
  );
  expect(query.match(/@defer(\(.*?\))?/g)).toEqual(['@defer(label: "late")', "@defer"]);
});

it("does not send Relay's directives, and unmasks for `mask: false`", async () => {
  const Title = gql('fragment Title on Post @refetchable(queryName: "Again") @relay(plural: true) { title }');
  const { data } = await forum().connect().query(gql("{ post { ...Title @relay(mask: false) } }", Title));
  expect(data.post.title).toBe("Post 1");
});

it("says what to use for @required, if the server does not know it", async () => {
  const error = await failureOf(() => forum().connect().query("{ post @required(action: THROW) { id } }"));
  expect(error.message).toContain("throwOnFieldError");
});

it.each([
  [
    "{ post { ...F } } fragment F($n: Int!) on Post { cover(size: $n) }",
    'needs the argument "n" of type Int!',
  ],
  [
    "{ post { ...F(n: null) } } fragment F($n: Int! = 1) on Post { cover(size: $n) }",
    'needs the argument "n"',
  ],
  ["{ post { ...F(m: 1) } } fragment F($n: Int) on Post { cover(size: $n) }", 'has no argument "m"'],
  [
    "{ post { ...F(n: 1) @arguments(n: 2) } } fragment F($n: Int) on Post { cover(size: $n) }",
    'is given "n" twice',
  ],
  [
    '{ post { ...F } } fragment F on Post @argumentDefinitions(n: { type: "Int) { x" }) { id }',
    "faulty definition of $n",
  ],
  [
    '{ post { ...F } } fragment F on Post @argumentDefinitions(n: { type: "Int", provider: "p" }) { id }',
    "faulty definition of $n",
  ],
  [
    "{ post { ...F(n: 1) ...F(n: 2) } } fragment F($n: Int) on Post { cover(size: $n) }",
    "cover(size: 1) in F and cover(size: 2) in F clash",
  ],
  [
    "{ post { cover } post { ...F(n: 2) } } fragment F($n: Int) on Post { cover(size: $n) }",
    "cover and cover(size: 2) in F clash",
  ],
])("refuses %s", async (text, reason) => {
  const { connect, requests } = forum();
  expect(await failureOf(() => connect().query(text))).toMatchObject({
    code: "DOCUMENT",
    message: expect.stringContaining(reason),
  });
  expect(requests).toEqual([]);
});

it("stops arguments that double at each level", async () => {
  const levels = Array.from(
    { length: 40 },
    (_, at) => `fragment F${at}($x: J) on Post { ...F${at + 1}(x: [$x, $x]) }`,
  );
  const text = `{ post { ...F0(x: 1) } } ${levels.join(" ")} fragment F40($x: J) on Post { cover(size: $x) }`;
  expect((await failureOf(() => forum().connect().query(text))).code).toBe("LIMIT");
});

it("sees no clash with a field under a type that the object may never have", async () => {
  const Count = gql("fragment Count($sort: Sort = TOP) on Query { count(sort: $sort) }");
  const text = "{ ...Count post { id name: title ... on Node { ... on Author { name } } } }";
  expect((await forum().connect().query(gql(text, Count))).data.post.name).toBe("Post 1");
});
