import { describe, expect, it } from "vitest";
import { lines, useCli } from "./harness.ts";

const library = `
  directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
  directive @stream(if: Boolean! = true, label: String, initialCount: Int! = 0) on FIELD
  type Query { book: Book, books: [Book!]!, item: Item, author: Author, film: Film }
  type Mutation { add: Book }
  type Subscription { added: Book }
  union Item = Book | Film
  type Book { id: ID!, isbn: String!, title: String, tags: [String!]!, author: Author! }
  type Film { id: ID!, code: String! @identity(scope: SERVICE), author: Author! }
  type Author { name: String!, email: String! }
`;

describe.each(["graphql", "graphql-16"] as const)("with %s", (graphql) => {
  const project = useCli({ graphql });
  const checkSchema = (...sdl: string[]) =>
    project({ "s.graphql": lines(...sdl, "type Query { a: Int }") }).check("--schema", "s.graphql");
  const checkDocument = (text: string, flags: string[] = [], schema = library) =>
    project({ "s.graphql": schema, "d.graphql": text }).check("--schema", "s.graphql", "d.graphql", ...flags);
  const clean = { code: 0, findings: [] };
  const errors = (...findings: string[]) => ({ code: 1, findings });
  const warnings = (...findings: string[]) => ({ code: 0, findings });

  describe("a schema", () => {
    it("may mark only a non-null scalar that needs no argument", async () => {
      expect(
        await checkSchema(
          "type A { id: ID @identity }",
          "type B { ids: [ID!]! @identity }",
          "type C { a: A! @identity }",
          "type D { id(as: Int!): ID! @identity }",
          "type E { code: Code! @identity } scalar Code",
        ),
      ).toEqual(
        errors(
          's.graphql:1:17 error: @identity needs a non-null scalar, but "A.id" is "ID". Make the field non-null, or mark another one.',
          's.graphql:2:22 error: @identity needs a non-null scalar, but "B.ids" is "[ID!]!". Mark a field of a type such as ID! or String! instead.',
          's.graphql:3:16 error: @identity needs a non-null scalar, but "C.a" is "A!". Mark a field of a type such as ID! or String! instead.',
          's.graphql:4:28 error: The client cannot select "D.id" by itself: it requires the argument "as". Give the argument a default, or mark another field.',
        ),
      );
    });

    it("may give a type only one identity, extensions included", async () => {
      expect(
        await checkSchema(
          "type A { a: ID! @identity }",
          "extend type A { b: ID! @identity }",
          'type B @typePolicy(keyFields: "b") { a: ID! @identity, b: ID! }',
        ),
      ).toEqual(
        errors(
          's.graphql:2:24 error: "A" has two identity fields, "a" and "b". Keep @identity on one of them. For a compound key, write @typePolicy(keyFields: "a b") on the type.',
          's.graphql:3:8 error: "B" has two identities: @identity on "a", and @typePolicy on "b". Remove one of them.',
        ),
      );
    });

    it("must repeat an interface's identity, and may widen its scope but not narrow it", async () => {
      expect(
        await checkSchema(
          "interface N { id: ID! @identity(scope: SERVICE) }",
          "type A implements N { id: ID! }",
          "type B implements N { id: ID!, b: ID! @identity(scope: SERVICE) }",
          "type C implements N { id: ID! @identity }",
          "type D implements N { id: ID! @identity(scope: GLOBAL) }",
          "interface E implements N { id: ID! }",
        ),
      ).toEqual(
        errors(
          's.graphql:2:23 error: "A" does not repeat the @identity of "N.id". Write @identity(scope: SERVICE) on "A.id", and on no other field of the type.',
          's.graphql:3:23 error: "B" does not repeat the @identity of "N.id". Write @identity(scope: SERVICE) on "B.id", and on no other field of the type.',
          's.graphql:4:31 error: "C.id" narrows the scope of "N.id" from SERVICE to TYPE. Write @identity(scope: SERVICE). An implementation may only widen the scope.',
          's.graphql:6:28 error: "E" does not repeat the @identity of "N.id". Write @identity(scope: SERVICE) on "E.id", and on no other field of the type.',
        ),
      );
    });

    it("may use only the three scopes, even if it declares more", async () => {
      expect(
        await checkSchema(
          "type A { id: ID! @identity(scope: SELECTION) }",
          'type B { id: ID! @identity(scope: "TYPE") }',
          "enum IdentityScope { SELECTION TYPE SERVICE GLOBAL }",
          "directive @identity(scope: IdentityScope = TYPE) on FIELD_DEFINITION",
        ),
      ).toEqual(
        errors(
          "s.graphql:1:35 error: Unknown identity scope SELECTION. Use TYPE, SERVICE or GLOBAL. If the value is unique only within its list, remove @identity: the object is then stored under its parent.",
          's.graphql:2:35 error: Unknown identity scope "TYPE". Write TYPE, SERVICE or GLOBAL in place, without quotes.',
        ),
      );
    });

    it("may name in @typePolicy only fields that can be keys", async () => {
      expect(
        await checkSchema(
          'type A @typePolicy(keyFields: "no list other arg") { list: [ID], other: B, arg(a: Int!): ID }',
          'type B @typePolicy(keyFields: "a { id }") { a: A }',
          'type C @typePolicy(keyFields: "row, kind") { row: Int, kind: Kind! } enum Kind { X }',
          "type D implements I & J { a: ID, b: ID }",
          'interface I @typePolicy(keyFields: "a") { a: ID } interface J @typePolicy(keyFields: "b") { b: ID }',
        ),
      ).toEqual(
        errors(
          's.graphql:1:31 error: @typePolicy names "no", but "A" has no such field. Correct the name, or remove it from keyFields.',
          's.graphql:1:31 error: "A.list" cannot be a key: it is "[ID]". Name only fields that hold one scalar or enum value.',
          's.graphql:1:31 error: "A.other" cannot be a key: it is "B". Name only fields that hold one scalar or enum value.',
          's.graphql:1:31 error: "A.arg" cannot be a key: it requires the argument "a". Give the argument a default, or name another field.',
          `s.graphql:2:31 error: The keyFields of "B" are not a string of field names. Name the type's own fields, as in keyFields: "row number". Nested fields cannot be keys.`,
          's.graphql:4:6 error: "D" inherits two keys from its interfaces, "a" and "b". Choose one with a @typePolicy on "D".',
        ),
      );
    });

    it("may declare our directives, or others of the same names", async () => {
      expect(
        await checkSchema(
          "directive @identity(scope: IdentityScope = TYPE) on FIELD | FIELD_DEFINITION",
          "enum IdentityScope { TYPE SERVICE GLOBAL }",
          'directive @typePolicy(keyFields: String! = "", connectionFields: String) on OBJECT | UNION',
          "directive @connection(name: String) on FIELD_DEFINITION",
          'type A @typePolicy(connectionFields: "b") { id: ID! @identity(scope: GLOBAL), b: Int @connection(name: "b") }',
        ),
      ).toEqual(clean);
    });

    it("gets standard validation too", async () => {
      expect(await checkSchema("type A { id: ID! @identiy }", "extend type B { b: C }")).toEqual(
        errors(
          's.graphql:1:18 error: Unknown directive "@identiy". Correct the name, or declare the directive in a schema source.',
          expect.stringMatching(/^s.graphql:2:13 error: Cannot extend type "B"/),
          expect.stringMatching(/^s.graphql:2:20 error: Unknown type "C"/),
        ),
      );
    });
  });

  describe("a document", () => {
    it("may mark only a non-null scalar", async () => {
      expect(
        await checkDocument(
          lines("query A { book { title @identity } }", "query B { book @identity { id } }"),
        ),
      ).toEqual(
        errors(
          'd.graphql:1:24 error: @identity needs a non-null scalar, but "Book.title" is "String". Make the field non-null, or mark another one.',
          'd.graphql:2:16 error: @identity needs a non-null scalar, but "Query.book" is "Book". Mark a field of a type such as ID! or String! instead.',
        ),
      );
    });

    it("may mark one field per object, through fragments and merged fields too", async () => {
      expect(
        await checkDocument(
          lines(
            "query A { book { id @identity ...F author { name @identity } } }",
            "fragment F on Book { isbn @identity author { email @identity } }",
          ),
        ),
      ).toEqual(
        errors(
          'd.graphql:1:50 error: This selection of "Author" has two identity fields, "email" and "name". Keep @identity on one of them. For a compound key, use @typePolicy in the schema.',
          'd.graphql:2:27 error: This selection of "Book" has two identity fields, "id" and "isbn". Keep @identity on one of them. For a compound key, use @typePolicy in the schema.',
        ),
      );
    });

    it("may mark a field twice, and other fields in nested objects and in cases that exclude each other", async () => {
      expect(
        await checkDocument(`{ item {
          ... on Book { isbn @identity, again: isbn @identity, author { name @identity } }
          ... on Film { code @identity, author { email @identity } }
        } }`),
      ).toEqual(clean);
    });

    it("may use only the three scopes", async () => {
      expect(await checkDocument("{ book { id @identity(scope: WORLD) } }")).toEqual(
        errors("d.graphql:1:30 error: Unknown identity scope WORLD. Use TYPE, SERVICE or GLOBAL."),
      );
    });

    it("may defer and stream only if the schema declares it, or the client strips it", async () => {
      const text = "{ ... @defer { a @stream } }";
      const cure =
        "If a server plugin adds it, declare it in a --schema file or check against the URL. Otherwise wrap the transport in `emulateDefer` and pass --emulate-defer here, or have the client strip it: pass `incremental: false` to createClient and --no-incremental here.";
      expect(await checkDocument(text, [], "type Query { a: [Int] }")).toEqual(
        errors(
          `d.graphql:1:7 error: The schema does not declare @defer, so the server would reject it. ${cure}`,
          `d.graphql:1:18 error: The schema does not declare @stream, so the server would reject it. ${cure}`,
        ),
      );
      expect(await checkDocument(text, ["--no-incremental"], "type Query { a: [Int] }")).toEqual(clean);
    });

    it("needs labels that are literal and unique within an operation", async () => {
      expect(
        await checkDocument(
          lines(
            'query A { book { ...F @defer(label: "x") } }',
            'fragment F on Book { tags @stream(label: "x") }',
            "query B($l: String) { ... @defer(label: $l) { book { id } } }",
            'query C { ... @defer(label: "x") { book { id } } }',
          ),
        ),
      ).toEqual(
        errors(
          'd.graphql:2:27 error: The label "x" is used twice in one operation. Rename one of them, or remove it: the client needs none.',
          "d.graphql:3:27 error: The label of @defer must be a literal string, not $l. Write the label in quotes, or remove it: the client needs none.",
        ),
      );
    });

    it("may not defer at the root of a mutation or subscription", async () => {
      expect(
        await checkDocument(
          lines(
            "mutation A { ...F }",
            "fragment F on Mutation { ... @defer { add { id } } }",
            "subscription B { ... @defer { added { id } } }",
            "mutation C { add { ... @defer { id } } }",
          ),
        ),
      ).toEqual(
        errors(
          "d.graphql:2:30 error: @defer cannot be used at the root of a mutation. Remove it, or move it into the selection of a root field.",
          "d.graphql:3:22 error: @defer cannot be used at the root of a subscription. Remove it.",
        ),
      );
    });

    it("may select __id only with --auto-id, and then on any type", async () => {
      expect(await checkDocument("{ book { __id } }")).toEqual(
        errors(
          'd.graphql:1:10 error: Standard servers reject the field "__id". Select a key field instead. If your server answers __id on every type, pass --auto-id.',
        ),
      );
      expect(await checkDocument("{ __id book { __id } item { key: __id } }", ["--auto-id"])).toEqual(clean);
    });

    it("is warned when it marks another field than the schema", async () => {
      expect(await checkDocument("{ film { id @identity } }")).toEqual(
        warnings(
          `d.graphql:1:13 warning: The schema identifies "Film" by "code", not by "id"; the schema's key is used. Remove this @identity.`,
        ),
      );
    });

    it("is warned when its scope is wider than the schema's, not when it is narrower", async () => {
      expect(
        await checkDocument(
          lines("query A { film { code @identity(scope: GLOBAL) } }", "query B { film { code @identity } }"),
        ),
      ).toEqual(
        warnings(
          `d.graphql:1:23 warning: The scope GLOBAL is wider than the schema's SERVICE for "Film.code"; the schema's is used. Remove the scope here, or widen it in the schema.`,
        ),
      );
    });

    it("is warned when it selects id beside another identity field", async () => {
      const cure = 'Use keyOf(object) for React keys. If "id" is the real identity, mark it instead.';
      expect(
        await checkDocument(
          lines(
            "query A { book { id isbn @identity } }",
            "query B { film { id code } }",
            "query C { book { id: isbn @identity } }",
          ),
        ),
      ).toEqual(
        warnings(
          `d.graphql:1:18 warning: "Book" is identified by "isbn", so the "id" beside it is an ordinary field. ${cure}`,
          `d.graphql:2:18 warning: "Film" is identified by "code", so the "id" beside it is an ordinary field. ${cure}`,
        ),
      );
    });

    it("is warned about @_unmask without @unmask", async () => {
      expect(
        await checkDocument(
          lines("fragment A on Book @_unmask { id }", "fragment B on Book @_unmask @unmask { id }"),
        ),
      ).toEqual(
        warnings(
          'd.graphql:1:20 warning: gql.tada erases @_unmask at run time, so "A" stays masked although its type says otherwise. Write "@_unmask @unmask".',
        ),
      );
    });

    it("may use the client's directives undeclared", async () => {
      expect(
        await checkDocument(
          '{ books @connection(key: "k", filters: ["a"]) { ...F @unmask } } fragment F on Book { id }',
        ),
      ).toEqual(clean);
    });

    it("gets standard validation, with a fragment's mistake reported once", async () => {
      expect(
        await checkDocument(
          lines(
            "query A { book { ...F ...G } }",
            "query B { book { ...F } }",
            "fragment F on Book { zzz ...F }",
          ),
        ),
      ).toEqual(
        errors(
          'd.graphql:1:26 error: Unknown fragment "G". Correct the name, or add the file that defines the fragment to the documents.',
          'd.graphql:3:22 error: Cannot query field "zzz" on type "Book". Select a field that the type has, or update the schema.',
          'd.graphql:3:26 error: Cannot spread fragment "F" within itself. Remove one of the spreads.',
        ),
      );
    });

    it("has all its mistakes reported, however many", async () => {
      const fields = Array.from({ length: 150 }, (_, index) => `zzz${index}`);
      expect((await checkDocument(`{ ${fields.join(" ")} }`)).findings).toHaveLength(150);
    });
  });
});
