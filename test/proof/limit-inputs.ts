// Run by limits.test.ts in a process of its own: `node limit-inputs.ts NAME` prints what came of that input.
import { isDeepStrictEqual } from "node:util";
import { createClient, gql, TesseraError } from "../../src/core.ts";
import type { Client } from "../../src/core.ts";

const DEEP = 10_000;

const nest = (levels: number, open: string, middle: string, close: string) =>
  open.repeat(levels) + middle + close.repeat(levels);
const deepObject = (levels = DEEP) => JSON.parse(nest(levels, '{"a":', "1", "}"));
const deepList = (levels = DEEP) => JSON.parse(nest(levels, "[", "", "]"));

/** A query over fragments F0 to F`count`, where `body` is given the spread of the next one. */
const chain = (count: number, body: (next: string) => string) =>
  `{ a { ...F0 } } fragment F${count} on A { x } ` +
  Array.from({ length: count }, (_, n) => `fragment F${n} on A { ${body(`...F${n + 1}`)} }`).join(" ");

/** Takes a client, and a list to which it adds the server's payloads. */
type Input = (client: Client, payloads: unknown[]) => unknown;

const answer =
  (query: string, make: () => unknown[]): Input =>
  (client, payloads) => (payloads.push(...make()), client.query(query));

const afterStream = (entry: object) =>
  answer("{ list @stream { x } ... @defer { x } }", () => [
    { data: { list: [] }, pending: [{ id: "0", path: ["list"] }], hasNext: true },
    { hasNext: false, ...entry },
  ]);

function deepTree(): object {
  let selectionSet: object | undefined;
  for (let level = 0; level < DEEP; level++)
    selectionSet = {
      kind: "SelectionSet",
      selections: [{ kind: "Field", name: { kind: "Name", value: "a" }, selectionSet }],
    };
  return {
    kind: "Document",
    definitions: [{ kind: "OperationDefinition", operation: "query", selectionSet }],
  };
}

const item = { __typename: "A", x: 1 };

export const INPUTS: Record<"LIMIT" | "PROTOCOL" | "accepted", Record<string, Input>> = {
  LIMIT: {
    "a document 10,000 fields deep": ({ query }) => query(nest(DEEP, "{ a ", "", "}")),
    "a document 257 fields deep": ({ query }) => query(nest(257, "{ a ", "", "}")),
    "a gql document 10,000 fields deep": ({ query }) => query(gql(nest(DEEP, "{ a ", "", "}"))),
    "a syntax tree 10,000 fields deep": ({ query }) => query(deepTree() as never),
    "10,000 nested inline fragments": ({ query }) => query(nest(DEEP, "{ ... ", "{ a }", "}")),
    "a chain of 10,000 spreads": ({ query }) => query(chain(DEEP, (next) => next)),
    "fragments that double on one object": ({ query }) => query(chain(60, (next) => `${next} ${next}`)),
    "fragments that double through fields": ({ query }) =>
      query(chain(60, (next) => `a { ${next} } b { ${next} }`)),
    "fragments that double under conditions": ({ query }) =>
      query(chain(60, (next) => `... on I { ${next} } ... on J @defer { ${next} }`)),
    "an argument 3,000 lists deep": ({ query }) => query(`{ a(b: ${nest(3000, "[", "", "]")}) }`),
    "an argument 3,000 objects deep": ({ query }) => query(`{ a(b: ${nest(3000, "{c: ", "1", "}")}) }`),
    "an argument 100,000 lists deep": ({ query }) => query(`{ a(b: ${nest(100_000, "[", "", "]")}) }`),
    "a default value 3,000 lists deep": ({ query }) =>
      query(`query ($b: J = ${nest(3000, "[", "", "]")}) { a(b: $b) }`),
    "a variable's type 100,000 lists deep": ({ query }) =>
      query(`query ($b: ${nest(100_000, "[", "J", "]")}) { a(b: $b) }`),
    "a variable 10,000 levels deep": ({ query }) =>
      query("query ($b: J) { a(b: $b) }", { variables: { b: deepObject() } }),
    "a variable that contains itself twice": ({ query }) => {
      const b: unknown[] = [];
      b.push(b, b);
      return query("query ($b: J) { a(b: $b) }", { variables: { b } });
    },
    "a JSON scalar 257 levels deep": answer("{ x json }", () => [{ data: { x: 1, json: deepObject(257) } }]),
    "a JSON scalar 10,000 objects deep": answer("{ x json }", () => [{ data: { x: 1, json: deepObject() } }]),
    "a JSON scalar 10,000 lists deep": answer("{ x json }", () => [{ data: { x: 1, json: deepList() } }]),
    "a deferred JSON scalar 10,000 levels deep": afterStream({
      incremental: [{ path: [], data: { x: deepObject() } }],
    }),
    "a written JSON scalar 10,000 levels deep": ({ store }) =>
      store.writeQuery("{ x json }", { data: { x: 1, json: deepObject() } }),
    "an id 10,000 levels deep": answer("{ a { id } }", () => [
      { data: { a: { ...item, id: deepObject() } } },
    ]),
    "objects in 10,000 nested lists": answer("{ x a { x } }", () => [{ data: { x: 1, a: deepList() } }]),
    "an error 10,000 levels deep": answer("{ x }", () => [
      { data: { x: 1 }, errors: [{ message: "no", extensions: deepObject() }] },
    ]),
    "a snapshot with a value 10,000 levels deep": ({ store }) =>
      store.restore({ ...store.extract(), records: [["", "", { x: 1, a: deepList() }]] }),
  },
  PROTOCOL: {
    "items at index 1,000,000,000": afterStream({ incremental: [{ path: ["list", 1e9], items: [item] }] }),
    "items one past the end": afterStream({ incremental: [{ path: ["list", 1], items: [item] }] }),
    "items at index 2^53": afterStream({ incremental: [{ path: ["list", 2 ** 53], items: [item] }] }),
    "items at a negative index": afterStream({ incremental: [{ path: ["list", -1], items: [item] }] }),
    "deferred data at index 1,000,000,000": answer("{ list { ... @defer { x } } }", () => [
      { data: { list: [{ __typename: "A" }] }, hasNext: true },
      { incremental: [{ path: ["list", 1e9], data: item }], hasNext: false },
    ]),
    "deferred data beyond the end of a stream": afterStream({
      incremental: [{ path: ["list", 1e9], data: item }],
    }),
    "a subPath beyond the end of a stream": afterStream({
      incremental: [{ id: "0", subPath: [1e9], data: item }],
    }),
    "a flat part beyond the end of a stream": afterStream({ path: ["list", 1e9], data: item }),
    "a snapshot whose version is 10,000 levels deep": ({ store }) =>
      store.restore({ ...store.extract(), version: deepObject() }),
  },
  accepted: {
    "a document 256 fields deep": answer(nest(255, "{ a ", "{ x }", "}"), () => [
      { data: JSON.parse(`{"a":${nest(254, '{"__typename":"A","a":', JSON.stringify(item), "}")}}`) },
    ]),
    "a JSON scalar 256 levels deep, and its snapshot": async ({ query, store }, payloads) => {
      payloads.push({ data: { json: deepObject(256), list: deepList(256) } });
      await query("{ json list }");
      store.restore(JSON.parse(JSON.stringify(store.extract())));
    },
    "fragments that double 14 times": answer(
      chain(14, (next) => `${next} ${next}`),
      () => [{ data: { a: item } }],
    ),
    "100 nested deferred fragments": answer(`{ a ${nest(100, "{ x ... @defer ", "{ x }", "}")} }`, () => [
      { data: { a: item } },
    ]),
  },
};

async function outcomeOf(input: Input) {
  const payloads: any[] = [];
  const client: Client = createClient({
    gc: false,
    async *transport() {
      for (const payload of payloads) {
        before = client.store.extract();
        yield payload;
      }
    },
  });
  let before = client.store.extract();
  try {
    await input(client, payloads);
    return { outcome: "accepted" };
  } catch (error) {
    const outcome = error instanceof TesseraError ? error.code : "another exception";
    return {
      outcome,
      message: String(error).slice(0, 300),
      untouched: isDeepStrictEqual(client.store.extract(), before),
    };
  }
}

if (process.argv[1] === import.meta.filename) {
  const all: Record<string, Input> = Object.assign({}, ...Object.values(INPUTS));
  console.log(JSON.stringify(await outcomeOf(all[process.argv[2]!]!)));
}
