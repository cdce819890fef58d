// The smallest form of each fault that the generated cases have found.
import { createClient, TesseraError } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";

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

  const errors = [{ message: "y failed", path: ["broken", "y"] }];
  const data = { sound: A({ x: 1 }), broken: null };

  it("when an error nulls the later selection only", () =>
    expectCached("{ sound: p { x } broken: p { y } }", [{ data, errors }], data));

  it("when an error nulls the earlier selection only", () =>
    expectCached("{ broken: p { y } sound: p { x } }", [{ data, errors }], data));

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
