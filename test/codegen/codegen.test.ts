import { buildSchema, parse, validate } from "graphql";
import { describe, expect, it } from "vitest";
import {
  documentRules,
  type GenerateOptions,
  generateSchemaModule,
  type SchemaModule,
  IdentityTypeRule,
  plugin,
  schemaRules,
} from "tessera-graphql/codegen";

const build = (sdl: string) => buildSchema(sdl, { assumeValidSDL: true });
const schema = build(`
  type Query { book: Book, seat: Seat }
  type Book { isbn: ID! @identity, title: String }
  type Seat { row: Int! }
  extend type Seat @typePolicy(keyFields: "row")
`);

describe("the rules", () => {
  it("run one by one in graphql's validate", () => {
    const [error, ...others] = validate(schema, parse("{ book { title @identity } }"), [IdentityTypeRule]);
    expect(others).toEqual([]);
    expect(error?.toJSON()).toEqual({
      message:
        '@identity needs a non-null scalar, but "Book.title" is "String". Make the field non-null, or mark another one.',
      locations: [{ line: 1, column: 16 }],
      extensions: {
        severity: "error",
        rule: "identity-type",
        cure: "Make the field non-null, or mark another one.",
      },
    });
  });

  it("tell warnings from errors", () => {
    const problems = validate(
      schema,
      parse("{ book { __id isbn @identity(scope: GLOBAL) } }"),
      documentRules,
    );
    expect(problems.map(({ extensions }) => [extensions["rule"], extensions["severity"]])).toEqual([
      ["no-auto-id", "error"],
      ["no-wider-scope", "warning"],
    ]);
  });

  it("check a schema", () => {
    const problems = validate(build("type Query { id: ID @identity }"), parse("{ __typename }"), schemaRules);
    expect(problems.map(({ extensions }) => extensions["rule"])).toEqual(["identity-type"]);
  });
});

describe("the generator", () => {
  it("lists an interface only when all its implementations have one key, which it has too", () => {
    const text = generateSchemaModule(
      build(`
        type Query { a: Same }
        interface Same { id: ID! } interface Mixed { id: ID! } interface Lacking { name: ID }
        type A implements Same & Mixed & Lacking { id: ID! @identity, name: ID }
        type B implements Mixed { id: ID! }
      `),
    );
    expect(text).toContain('keys: {\n    A: { fields: ["id"] },\n    Same: { fields: ["id"] },\n  },');
  });

  it("refuses a schema that breaks a rule, and says where", () => {
    expect(() => generateSchemaModule(build("type Query { id: ID @identity }"))).toThrow(
      /:1:21: @identity needs a non-null scalar/,
    );
  });
});

async function moduleOf(sdl: string, options: GenerateOptions = {}): Promise<SchemaModule> {
  const text = generateSchemaModule(build(sdl), { ...options, format: "javascript" });
  return (await import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(text)}`)).default;
}

describe("a default key", () => {
  const sdl = `
    type Query implements Thing { id: ID!, a: Plain }
    interface Thing { id: ID } interface Coded @typePolicy(keyFields: "code") { code: ID! }
    type Plain implements Thing { id: ID! }
    type Nullable implements Thing { id: ID }
    type Own { id: ID!, isbn: ID! @identity }
    type Inherited implements Coded { id: ID!, code: ID! }
    type Listed { id: [ID] } type Nested { id: Plain } type Asking { id(kind: Int!): ID } type Without { a: ID }`;

  it("goes to each type but a root that has no key, and can select that field as one value", async () => {
    expect((await moduleOf(sdl, { defaultKey: "id" })).keys).toEqual({
      Coded: { fields: ["code"] },
      Inherited: { fields: ["code"] },
      Nullable: { fields: ["id"] },
      Own: { fields: ["isbn"] },
      Plain: { fields: ["id"] },
      Thing: { fields: ["id"] },
    });
  });

  it("does not stay on the schema", () => {
    const shared = build(sdl);
    expect(plugin(shared, [], { defaultKey: "id" })).toContain('Plain: { fields: ["id"] }');
    expect(plugin(shared)).not.toContain("Plain: {");
  });

  it("is refused when no type has it", () => {
    expect(() => plugin(build(sdl), [], { defaultKey: "ID" })).toThrow(
      'is "ID", but no type has such a field',
    );
    expect(() => plugin(build(sdl), [], { defaultKey: ["id"] as never })).toThrow("is not a string");
  });
});

describe("the module's node", () => {
  const types =
    "interface Entity { id: ID! } type A implements Entity { id: ID! } type B { id: ID! } union Any = B | A";

  it.each([
    ["node(id: ID!): Entity", "Entity"],
    ["node(id: ID, preview: Boolean! = false): Any!", "Any"],
    ["node: Entity", undefined],
    ["node(nodeId: ID!): Entity", undefined],
    ["node(id: Int!): Entity", undefined],
    ["node(id: ID!, tenant: ID!): Entity", undefined],
    ["node(id: ID!): [Entity]", undefined],
    ["node(id: ID!): A", undefined],
  ])("for %s is %s", async (field, expected) => {
    expect((await moduleOf(`${types} type Query { ${field} }`)).node).toBe(expected);
  });

  it("keeps its members when no document reaches it", async () => {
    const sdl = `${types} type Query { node(id: ID!): Any, count: Int }`;
    const { node, possibleTypes } = await moduleOf(sdl, { documents: [parse("{ count }")] });
    expect({ node, possibleTypes }).toEqual({ node: "Any", possibleTypes: { Any: ["A", "B"] } });
  });
});

describe("the module's odd keys", () => {
  const sdl = `
    type Query { any: Any, draft: Draft, a: A }
    union Any = A | Counted
    interface Loose { id: ID }
    type A implements Loose { id: ID! @identity, name: String }
    type B { id: ID! @identity, name: Int }
    type C { id: ID!, code: ID! @identity }
    type Counted { id: Int! @identity }
    type Draft { id: [ID!]! }
    input Filter { id: String }`;
  const prunedTo = async (text: string) => (await moduleOf(sdl, { documents: [parse(text)] })).oddKeys;

  it("are the types, keyed or not, whose field of a key's name has an uncommon type", async () => {
    expect((await moduleOf(sdl)).oddKeys).toEqual({ id: ["Counted", "Draft", "Loose"] });
  });

  it("are pruned, but judged by the whole schema", async () => {
    expect(await prunedTo("{ any { __typename } draft { id } }")).toEqual({ id: ["Counted", "Draft"] });
    expect(await prunedTo("{ a { name } }")).toEqual({});
  });

  it("cover compound and default keys, and settle a tie whatever the order", async () => {
    const types = [
      'type Query { a: A } type A @typePolicy(keyFields: "row no") { row: Int!, no: Int! }',
      "type B { id: ID!, row: String! }",
      "type C { id: Int!, no: Int! }",
    ];
    for (const ordered of [types, types.toReversed()]) {
      const { oddKeys } = await moduleOf(ordered.join(" "), { defaultKey: "id" });
      expect(oddKeys).toEqual({ id: ["C"], row: ["B"] });
    }
  });
});

describe("the module's lists", () => {
  const sdl = `
    scalar Point
    interface Shape { corners: [Point!]! }
    type Area implements Shape { corners: [Point!]!, rings: [[Point]!], centre: Point, names: [String], parts: [Area] }
    input Within { points: [Point!] }
    type Query { area(within: Within): Area, count: Int }`;
  const prunedTo = async (text: string) => (await moduleOf(sdl, { documents: [parse(text)] })).lists;

  it("have the depth of each list of custom scalars", async () => {
    expect((await moduleOf(sdl)).lists).toEqual({
      Area: { corners: 1, rings: 2 },
      Shape: { corners: 1 },
      Within: { points: 1 },
    });
  });

  it("are there whenever a custom scalar is, and pruned with the fields", async () => {
    expect(await prunedTo("{ area { rings } }")).toEqual({ Area: { rings: 2 } });
    expect(await prunedTo("{ area { centre } }")).toEqual({});
    expect(await prunedTo("{ count }")).toBeUndefined();
  });
});

describe("the GraphQL Code Generator plugin", () => {
  it("writes the schema module in the language of the output file", () => {
    expect(plugin(schema, [], {}, { outputFile: "a.ts" })).toBe(generateSchemaModule(schema));
    expect(plugin(schema, [], {}, { outputFile: "a.js" })).toBe(
      generateSchemaModule(schema, { format: "javascript" }),
    );
    expect(() => plugin(schema, [], {}, { outputFile: "a.json" })).toThrow(
      'Cannot write a schema module to "a.json".',
    );
  });

  it("prunes to the documents only when asked", () => {
    const files = [{ document: parse("{ book { title } }") }];
    expect(plugin(schema, files, {})).toContain('Seat: { fields: ["row"] }');
    expect(plugin(schema, files, { prune: true })).not.toContain("Seat");
    expect(() => plugin(schema, [], { prune: true })).toThrow("there are no documents");
  });
});

it("refuses a format that it does not write", () => {
  const generate = () => generateSchemaModule(build("type Query { a: Int }"), { format: "js" as never });
  expect(generate).toThrow('There is no format "js". Use one of typescript, javascript, commonjs.');
});
