// The smallest form of each fault that the generated cases have found.
import { createClient, TesseraError } from "tessera-graphql/core";
import type { Client } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { collect, manualClient, settle } from "../support/manual.ts";
import type { ManualRequest } from "../support/manual.ts";

/** A client whose server gives these responses in turn, each a list of payloads. */
function answering(...responses: object[][]) {
  return createClient({
    masking: false,
    async *transport() {
      yield* responses.shift()!;
    },
  });
}

const A = (fields: object) => ({ __typename: "A", ...fields });

describe("a type condition that a marker has answered stays answered", () => {
  const query = "{ p { ... on I { id } } }";
  const marked = A({ id: "1", _is0: "A", _is0_I: "A" });

  it("when the object takes the place of an id-less one", async () => {
    const client = answering([{ data: { p: A({ y: 1 }) } }], [{ data: { p: marked } }]);
    await client.query("{ p { y } }");
    expect((await client.query(query)).data).toEqual({ p: A({ id: "1" }) });
  });

  it("after a payload with that marker was refused", async () => {
    const client = answering([{ data: { p: marked } }], [{ data: { p: marked, y: 1 } }]);
    const both = "{ p { ... on I { id } } y }";
    await expect(client.query(both)).rejects.toMatchObject({ code: "MISSING_DATA" });
    expect((await client.query(both)).data).toEqual({ p: A({ id: "1" }), y: 1 });
  });
});

describe("one response that selects a field twice is cached whole", () => {
  async function expectCached(query: string, payloads: object[], expected: object) {
    const client = answering(payloads);
    expect((await client.query(query)).data).toEqual(expected);
    expect(client.store.readQuery(query)).toEqual(expected);
  }

  it("when one selection streams its id-less items", () =>
    expectCached(
      "{ p { y } streamed: p @stream { x } }",
      [
        { data: { p: [A({ y: 1 })], streamed: [] }, hasNext: true },
        { incremental: [{ path: ["streamed", 0], items: [A({ x: 2 })] }], hasNext: false },
      ],
      { p: [A({ y: 1 })], streamed: [A({ x: 2 })] },
    ));

  it("when a streamed selection lies between two others", () =>
    expectCached(
      "{ p { y } streamed: p @stream { x } last: p { z } }",
      [
        { data: { p: [A({ y: 1 })], streamed: [], last: [A({ z: 3 })] }, hasNext: true },
        { incremental: [{ path: ["streamed", 0], items: [A({ x: 2 })] }], hasNext: false },
      ],
      { p: [A({ y: 1 })], streamed: [A({ x: 2 })], last: [A({ z: 3 })] },
    ));

  it("when a list inside its items is still streaming", () =>
    expectCached(
      "{ first: p { x z } p { z @stream } }",
      [
        { data: { first: [A({ x: 1, z: [7] })], p: [A({ z: [] })] }, hasNext: true },
        { incremental: [{ path: ["p", 0, "z", 0], items: [7] }], hasNext: false },
      ],
      { first: [A({ x: 1, z: [7] })], p: [A({ z: [7] })] },
    ));

  it("and goes on streaming scalars meanwhile", () =>
    expectCached(
      "{ streamed: p @stream { x } p { y } z @stream }",
      [
        { data: { streamed: [], p: [A({ y: 1 })], z: [] }, hasNext: true },
        {
          incremental: [
            { path: ["streamed", 0], items: [A({ x: 2 })] },
            { path: ["z", 0], items: [7] },
          ],
          hasNext: false,
        },
      ],
      { streamed: [A({ x: 2 })], p: [A({ y: 1 })], z: [7] },
    ));

  it("when an object is reached again below itself", async () => {
    const data = { a: A({ id: "1", p: [A({ id: "1", p: [A({ x: 1 })] })] }) };
    const query = "{ a { id p { id p { x } } } }";
    await expectCached(query, [{ data }], data);
    const client = answering([{ data: { a: A({ id: "1", p: [A({ y: 2 })] }) } }], [{ data }]);
    await client.query("{ a { id p { y } } }");
    await client.query(query);
    expect(client.store.readQuery(query)).toEqual(data);
  });

  it("when a single link leads back to its own object, with the key only further down", async () => {
    const query = "{ p { p { p { id p { id } } z } id } }";
    const data = { p: A({ id: "7", p: A({ z: 1, p: A({ id: "7", p: A({ id: "7" }) }) }) }) };
    const client = answering([{ data: { p: A({}) } }], [{ data }]);
    await client.query("{ p { __typename } }");
    await client.query(query);
    expect(client.store.readQuery(query)).toEqual(data);
  });

  it("when a deferred key shows that an id-less object is one that came by another path", () =>
    expectCached(
      "{ a { id list { x } } b { list { y } } ... @defer { b { id } } }",
      [
        { data: { a: A({ id: "1", list: [A({ x: 1 })] }), b: A({ list: [A({ y: 2 })] }) }, hasNext: true },
        { incremental: [{ path: [], data: { b: A({ id: "1" }) } }], hasNext: false },
      ],
      { a: A({ id: "1", list: [A({ x: 1 })] }), b: A({ id: "1", list: [A({ y: 2 })] }) },
    ));
});

it.each(["{ sound: p { x } broken: p { y } }", "{ broken: p { y } sound: p { x } }"])(
  "gives the server's own answer to %s, and caches the null that an error left under one selection",
  async (query) => {
    const data = { sound: A({ x: 1 }), broken: null };
    const client = answering([{ data, errors: [{ message: "y failed", path: ["broken", "y"] }] }]);
    expect((await client.query(query)).data).toEqual(data);
    expect(client.store.readQuery(query)).toEqual(data);
  },
);

it("keeps the error of a null when a later part has the same field without it", async () => {
  const client = answering(
    [
      { data: { p: null }, errors: [{ message: "z failed", path: ["p", "z"] }], hasNext: true },
      { incremental: [{ path: [], data: { sound: A({ x: 1 }) } }], hasNext: false },
    ],
    [{ data: { p: A({ y: 2 }) } }],
  );
  await client.query("{ p { z } ... @defer { sound: p { x } } }");
  expect((await client.query("{ p { y } }")).data).toEqual({ p: A({ y: 2 }) });
});

it("merges id-less items whose only difference is a list that is still streaming", async () => {
  const first = { p: [A({ x: 1, z: [7] })] };
  const client = answering(
    [{ data: first }],
    [
      { data: { p: [A({ y: 2, z: [] })] }, hasNext: true },
      { incremental: [{ path: ["p", 0, "z", 0], items: [7] }], hasNext: false },
    ],
  );
  await client.query("{ p { x z } }");
  await client.query("{ p { y z @stream } }");
  expect(client.store.readQuery("{ p { x z } }")).toEqual(first);
});

it("gives a query its whole list while a later query is still streaming the same one", async () => {
  const { client, requests } = manualClient();
  const whole = client.query("{ z }");
  const streamed = client.query("{ z @stream }");
  await settle();
  await requests[1]!.respond({ z: [] }, { hasNext: true });
  await requests[0]!.respond({ z: [1, 2] });
  await requests[1]!.send({ incremental: [{ path: ["z", 0], items: [1, 2] }], hasNext: false });
  expect((await whole).data).toEqual({ z: [1, 2] });
  expect((await streamed).data).toEqual({ z: [1, 2] });
});

describe("when a later query displaces an id-less object before its deferred part arrives", () => {
  const query = "{ p { ... @defer { y } } }";

  async function race(requests: ManualRequest[], client: Client) {
    const other = client.query("{ p { id } }");
    await settle();
    await requests[0]!.respond({ p: A({}) }, { hasNext: true });
    await requests[1]!.respond({ p: A({ id: "1" }) });
    await requests[0]!.send({ incremental: [{ path: ["p"], data: { y: 1 } }], hasNext: false });
    await other;
  }

  it("a query still gets its deferred fields", async () => {
    const { client, requests } = manualClient();
    const result = client.query(query);
    await race(requests, client);
    expect((await result).data).toEqual({ p: A({ y: 1 }) });
  });

  it("a watcher gets them, with one refetch at most", async () => {
    const { client, requests } = manualClient();
    const { current, stop } = collect(client.watch(query));
    await race(requests, client);
    await requests[2]?.respond({ p: A({ y: 1 }) });
    expect(current().data).toEqual({ p: A({ y: 1 }) });
    expect(requests.length).toBeLessThanOrEqual(3);
    stop();
  });
});

it("never stores a payload that makes its own snapshot unreadable", async () => {
  const client = answering([{ data: { __typename: {}, x: 1 } }]);
  await client.query("{ __typename x }").catch((error) => expect(error).toBeInstanceOf(TesseraError));
  expect(() => answering().store.restore(client.store.extract())).not.toThrow();
});

describe("a damaged snapshot is refused, or does no harm", () => {
  function restored(records: unknown[], ...responses: object[][]) {
    const client = answering(...responses);
    try {
      client.store.restore({ ...client.store.extract(), records });
    } catch (error) {
      expect(error).toMatchObject({ code: "PROTOCOL" });
    }
    return client;
  }

  it("when it has a link where a scalar belongs", () => {
    expect(restored([["", "", { x: { link: 0 } }]]).store.readQuery("{ x }")).toBeUndefined();
  });

  it("when it marks the root as evicted", () => {
    const { store } = restored([["", "", { x: 1, $: true }]]);
    expect(() => answering().store.restore(store.extract())).not.toThrow();
  });

  it("when a stored error is not one", () => {
    const client = restored([["", "", { x: null, "!x": { json: { errors: [null] } } }]]);
    expect(client.watch("{ x }", { fetchPolicy: "cache-only" }).getSnapshot().errors).toEqual([]);
  });

  it("when two places share one id-less record", async () => {
    const data = { p: A({ x: 1 }), q: A({ x: 2 }) };
    const records = [
      ["", "", { p: { link: 1 }, q: { link: 1 } }],
      [0, "p", A({})],
    ];
    expect((await restored(records, [{ data }]).query("{ p { x } q { x } }")).data).toEqual(data);
  });
});

describe("a stream", () => {
  it("keeps its items when the first payload has to be written a second time", async () => {
    const client = answering(
      [{ data: { p: A({ x: 1 }) } }],
      [
        { data: { p: A({ id: "1" }), q: [] }, hasNext: true },
        { incremental: [{ path: ["q", 0], items: [A({ x: 2 })] }], hasNext: false },
      ],
    );
    await client.query("{ p { x } }");
    const query = "{ q @stream { x } p { id } }";
    await client.query(query);
    expect(client.store.readQuery(query)).toEqual({ p: A({ id: "1" }), q: [A({ x: 2 })] });
  });

  it("that failed does not pass for the whole list in a selection without @stream", async () => {
    const errors = [{ message: "down", path: ["z", 1] }];
    const client = answering([
      { data: { z: [1] }, hasNext: true },
      { incremental: [{ path: ["z", 1], items: null, errors }], hasNext: false },
    ]);
    expect((await client.query("{ z @stream }")).data).toEqual({ z: [1] });
    expect(client.store.readQuery("{ z }")).toBeUndefined();
  });
});

it("tells a watcher of a field whose object proved, further down, to be a stored record", async () => {
  const client = answering(
    [{ data: { p: A({ id: "1", p: A({ id: "2" }) }) } }],
    [{ data: { p: A({ id: "1", p: A({ p: A({ id: "1", p: A({ id: "2" }) }) }) }) } }],
  );
  await client.query("{ p { id p { id } } }");
  const query = "{ p { id p { p { id p { id } } } } }";
  const { data } = await client.query(query);
  expect(client.store.readQuery(query)).toEqual(data);
});
