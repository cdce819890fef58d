import { buildSchema, parse, validate } from "graphql";
import { describe, expect, it } from "vitest";
import {
  documentRules,
  generateSchemaModule,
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
