// Run by a fresh app's Vitest, where this file and the kit get different copies of graphql.
import { buildSchema, getNamedType, GraphQLError, isObjectType } from "graphql";
import { createClient } from "tessera-graphql";
import { schemaTransport } from "tessera-graphql/testing";
import { expect, test } from "vitest";

const schema = buildSchema(`
  scalar Shout
  enum Binding { PAPER CLOTH }
  input Filter { binding: Binding = CLOTH, and: [Filter!] }
  interface Named { name: Shout! }
  type Book implements Named { name: Shout! binding: Binding! sequel: Book }
  union Found = Book
  type Query { search(filter: Filter! = {}): [Found!]! secret: String kind: Book }
  type Subscription { count: Int! }
`);
const fields = schema.getQueryType().getFields();
fields.search.resolve = (_, { filter }) => [{ name: "emma", binding: filter.binding }];
fields.secret.resolve = () => {
  throw new GraphQLError("Sign in.", { extensions: { code: "UNAUTHENTICATED" } });
};
schema.getType("Found").resolveType = () => "Book";
const shout = (text) => text.toUpperCase();
Object.assign(schema.getType("Shout"), { serialize: shout, coerceOutputValue: shout });
const rootValue = {
  kind: (_args, _context, info) => ({ name: `${isObjectType(getNamedType(info.returnType))}` }),
  async *count() {
    yield { count: 1 };
  },
};
const client = createClient({ transport: schemaTransport(schema, { rootValue }) });

test("types of every kind keep their resolvers and defaults", async () => {
  const { data } = await client.query("{ search { ... on Named { name } ... on Book @defer { binding } } }");
  expect(data.search).toEqual([{ __typename: "Book", name: "EMMA", binding: "CLOTH" }]);
});

test("an error keeps its extensions", async () => {
  const { errors } = await client.query("{ secret }");
  expect(errors).toMatchObject([{ message: "Sign in.", extensions: { code: "UNAUTHENTICATED" } }]);
});

test("a resolver can look into its info", async () => {
  expect((await client.query("{ kind { name } }")).data.kind.name).toBe("TRUE");
});

test("a subscription gives its events", async () => {
  let last;
  for await (const { data } of client.subscribe("subscription { count }")) last = data;
  expect(last).toMatchObject({ count: 1 });
});
