import { buildSchema, parse, validate } from "graphql";
import type { GraphQLSchema } from "graphql";
import { createClient } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { buildFirstModule, buildModule } from "../../src/codegen/build-module.ts";
import { generateDocument, printDocument, VARIABLES } from "../proof/documents.ts";
import { generateModel } from "../proof/model.ts";
import type { Model } from "../proof/model.ts";
import { Random, seeds } from "../proof/random.ts";
import { assemble, execute } from "../proof/server.ts";
import { book, failureOf, reading } from "../support/reading.ts";
import { evidenceFor, sightings, testedConditions, withKeys } from "./lean-oracle.ts";

/** The text that a client sends for a document, on one line. */
async function sent(document: string, options: object = {}): Promise<string> {
  let text: string | undefined;
  const settings = { leanText: true, gc: false as const, ...options };
  const client = createClient({
    ...settings,
    async *transport({ query }) {
      text = query;
      yield { errors: [{ message: "Only the text matters." }] };
    },
  });
  const variables = VARIABLES;
  const error = await failureOf(() =>
    document.startsWith("mutation")
      ? client.mutate(document, { variables })
      : client.query(document, { variables, fetchPolicy: "network-only" }),
  );
  if (text === undefined) throw error;
  return text.replaceAll("\n", " ");
}

const faults = (schema: GraphQLSchema, text: string) =>
  validate(schema, parse(text)).map(({ message }) => message);

/** The markers of these conditions, side by side. */
const marked = (index: number, ...types: string[]) =>
  [`_is${index}: __typename`, ...types.map((on) => `... on ${on} { _is${index}_${on}: __typename }`)].join(
    " ",
  );

describe("lean text without the schema module", () => {
  it("sends no marker for an ordinary page", async () => {
    const page = `{ book { id ...A ...B } }
      fragment A on Book { id title ...B author { ...C } } fragment B on Book { title } fragment C on Author { name }`;
    expect(await sent(page)).toBe(
      "query { book { id ...A ...B __typename } } fragment B on Book { title } fragment C on Author { name } " +
        "fragment A on Book { id title ...B author { ...C __typename } }",
    );
    expect(await sent(page, { leanText: false })).toContain(marked(0, "Author"));
  });

  it.each([
    ["... on Book { title } ... on Film { minutes }", ""],
    ["... on Book { title } ... on Film { title }", marked(0, "Book", "Film")],
    ["... on Book { title } ... on Film { title minutes }", marked(0, "Book")],
    ["id ... on Book { id }", marked(0, "Book")],
    ["id ... on Book { key: id }", ""],
    ["... on Book { __typename }", marked(0, "Book")],
    ["... on Book { title @include(if: true) }", marked(0, "Book")],
    ["... on Book @skip(if: false) { title }", marked(0, "Book")],
    ["title @skip(if: true) ... on Book { title }", marked(0, "Book")],
    ["... on Book @defer { title }", marked(0, "Book")],
    ["... on Book { ... @defer { title } }", marked(0, "Book")],
    ["... on Book { title @defer }", marked(0, "Book")],
    ["... on Book @defer { blurb } ... on Book { title }", ""],
    ["... on Book { tags @stream }", ""],
    ["... on Node { id ... on Book { title } }", ""],
    ["... on Node { ... on Book { title } }", marked(0, "Node")],
    ["... on Book { title } ... on Node { id ... on Book @defer { blurb } }", ""],
    ["... on Node { id ... on Book { title } } ... on Book @defer { blurb }", marked(0, "Book")],
    [
      "... on Node { id ... on Book { id } ... on Film { minutes } }",
      "_is0: __typename ... on Node { _is0_Node: __typename ... on Book { _is0_Book: __typename } }",
    ],
  ])("marks only what has no witness in { %s }", async (selections, markers) => {
    const added = `__typename ${markers}`.trim();
    expect(await sent(`{ item { ${selections} } }`)).toBe(`query { item { ${selections} ${added} } }`);
  });

  it("takes no witness from below a link, which may be null", async () => {
    expect(await sent("{ item { author { id } ... on Book { author { name } } } }")).toContain(
      marked(0, "Book"),
    );
  });

  it("counts the keys of every selection that merges into the object", async () => {
    expect(await sent("{ item { ... on Book { title } } ...Q } fragment Q on Query { item { title } }")).toBe(
      `query { item { ... on Book { title } __typename ${marked(0, "Book")} } ...Q } ` +
        "fragment Q on Query { item { title __typename } }",
    );
  });

  it("takes a witness from another selection of the object only if that always runs", async () => {
    const text = (directive: string) =>
      sent(`{ item { ... on Book @defer { blurb } } item ${directive} { ... on Book { title } } }`);
    expect(await text("")).not.toContain("_is");
    expect(await text("@skip(if: true)")).toContain(`{ blurb } __typename ${marked(0, "Book")} }`);
  });

  it("takes a witness from a deferred part only if the object comes with that part", async () => {
    const part = "... @defer { item { ... on Book { title } } }";
    expect(await sent(`{ ${part} }`)).not.toContain("_is");
    expect(await sent(`{ item { id } ${part} }`)).toContain(marked(0, "Book"));
  });

  it("marks a fragment's field if any use of the fragment needs it", async () => {
    const fragment = "fragment F on Shelf { item { ... on Book { title } } }";
    expect(await sent(`{ a { ...F } b { ...F } } ${fragment}`)).not.toContain("_is");
    expect(await sent(`{ a { ...F } b { ...F item { title } } } ${fragment}`)).toContain(
      `fragment F on Shelf { item { ... on Book { title } __typename ${marked(0, "Book")} } }`,
    );
  });

  it("counts the client's own additions", async () => {
    expect(await sent("{ item { ... on Book { __id } } }", { autoId: "__id" })).toContain(marked(0, "Book"));
    expect(await sent("{ list @connection { ... on Books { pageInfo { endCursor } } } }")).toContain(
      marked(0, "Books"),
    );
    expect(await sent("{ item { ... on Book @defer { id } } }")).toContain(marked(0, "Book"));
  });

  it("takes a witness from a @defer that is not sent", async () => {
    expect(await sent("{ item { ... on Book @defer { title } } }", { incremental: false })).toBe(
      "query { item { ... on Book { title } __typename } }",
    );
  });
});

describe("lean text with the schema module", () => {
  const library = buildSchema(`
    directive @defer on FRAGMENT_SPREAD | INLINE_FRAGMENT
    directive @identity on FIELD_DEFINITION
    interface Node { id: ID! }
    type Book implements Node { id(short: Boolean): ID! @identity, title: String, next: Book }
    type Film implements Node { id: ID! @identity, title: String }
    type Shop { id: ID! @identity }
    type Seat { id: Int! @identity, next: Note }
    type Note { id: String }
    union Work = Book | Film
    union Hit = Seat | Book | Film | Shop
    type Query { book: Book, node: Node, work: Work, hit: Hit }
  `);
  const schema = buildModule(library);

  async function expectAdded(module: object, field: string, selections: string, keys: string) {
    const text = await sent(`{ ${field} { ${selections} } }`, { schema: module });
    expect(text).toBe(`query { ${field} { ${selections} ${`__typename ${keys}`.trim()} } }`);
    expect(faults(library, text)).toEqual([]);
  }

  it.each([
    ["book", "title", "id"],
    ["book", "... on Book { id }", ""],
    ["book", "... on Node { id }", ""],
    ["book", "... on Node { ... on Film { id } }", "id"],
    ["book", "... on Book @include(if: true) { id }", "id"],
    ["book", "... @defer { id }", "id"],
    ["book", "id: title", "_Book_id: id"],
    ["book", "id(short: true)", "_Book_id: id"],
    ["node", "... on Book { id }", "id"],
    ["node", "... on Book { id } ... on Film { id }", ""],
    ["node", "... on Book { id: title }", "_Node_id: id"],
    ["work", "... on Book { title }", "... on Node { id }"],
    ["work", "... on Book { id }", "... on Film { id }"],
    ["hit", "... on Book { title }", "... on Node { id } ... on Seat { _Seat_id: id } ... on Shop { id }"],
    ["hit", "... on Seat { id }", "... on Node { _Node_id: id } ... on Shop { _Shop_id: id }"],
  ])("completes %s { %s } with: %s", (field, selections, keys) =>
    expectAdded(schema, field, selections, keys),
  );

  it.each([
    ["book", "title", "id"],
    ["node", "... on Book { title }", "id"],
    ["work", "... on Book { id }", "... on Film { _Film_id: id }"],
    [
      "hit",
      "... on Book { title }",
      "... on Node { id } ... on Seat { _Seat_id: id } ... on Shop { _Shop_id: id }",
    ],
  ])("with a module of release 0.1.0, completes %s { %s } with: %s", (field, selections, keys) =>
    expectAdded(buildFirstModule(library), field, selections, keys),
  );

  it("aliases a key that clashes with another selection of the object, at any use of its fragment", async () => {
    const text = await sent(
      "{ a: book { ...F } b: book { ...F next { id: title } } } fragment F on Book { next { title } }",
      { schema },
    );
    expect(text).toContain("fragment F on Book { next { title __typename _Book_id: id } }");
    expect(faults(library, text)).toEqual([]);
  });

  it("aliases a key beside a field of a type that the module does not know", async () => {
    const module = { ...schema, fields: { ...schema.fields, Seat: {} } };
    const text = await sent("{ hit { ... on Book { next { title } } ... on Seat { next { id } } } }", {
      schema: module,
    });
    expect(text).toContain("next { title __typename _Book_id: id }");
    expect(faults(library, text)).toEqual([]);
  });

  it("identifies an object by an added key, and by one in a masked spread, and shows neither", async () => {
    const { load, watch } = reading({ schema, leanText: true });
    const { watcher } = await watch("{ book { title } }", { book: book("1", { title: "Emma" }) });
    const data = await load("{ node { ...F } } fragment F on Book { id title }", {
      node: book("1", { title: "Persuasion" }),
    });
    expect(data).toEqual({ node: { __typename: "Book" } });
    expect(watcher.getSnapshot().data).toEqual({ book: { __typename: "Book", title: "Persuasion" } });
  });
});

describe("a server that refuses aliases", () => {
  async function messageFor(message: string) {
    const client = createClient({
      async *transport() {
        yield { errors: [{ message }] };
      },
    });
    return (await failureOf(() => client.query("{ a }"))).message;
  }

  it.each([
    "Syntax Error: Aliases limit of 15 exceeded, found 50.",
    "Maximum aliases limit exceeded in this operation",
    "Too many aliases (50). Maximum allowed is 15",
    "50 aliases found. Allowed: 15",
  ])("is cured by leanText when it says: %s", async (message) => {
    expect(await messageFor(message)).toContain("`leanText: true`");
  });

  it("is not confused with a conflict of fields", async () => {
    expect(await messageFor('Fields "a" conflict. Use different aliases on the fields.')).not.toContain(
      "leanText",
    );
  });
});

describe("generated documents", () => {
  function documentFor(model: Model, random: Random): string {
    for (;;) {
      const document = generateDocument(model, random, random.chance(0.08) ? "Mutation" : "Query");
      if (!faults(model.schema, printDocument(document, "standard")).length)
        return printDocument(document, "written");
    }
  }

  /** The objects of the first payload, and then those of the whole response. */
  async function run(model: Model, seed: number, text: string, seenThrough = text) {
    expect(faults(model.schema, text), text).toEqual([]);
    const payloads = await execute({ model, seed, errorRate: 0 }, text, VARIABLES);
    return [
      ...sightings(model.schema, seenThrough, payloads[0].data, false),
      ...sightings(model.schema, seenThrough, assemble(payloads).data, true),
    ];
  }

  const aliasesIn = (text: string) => text.match(/\b_(is\d|[A-Z]_)\w*:/g) ?? [];

  it("are valid without the module, and each object shows whether each condition holds", async () => {
    const verdicts = new Set<string>();
    for (const seed of seeds(400)) {
      const model = generateModel(seed >> 3);
      const document = documentFor(model, new Random("lean", seed));
      const text = await sent(document, { identity: model.identity });
      const usual = await sent(document, { identity: model.identity, leanText: false });
      expect(aliasesIn(text).length).toBeLessThanOrEqual(aliasesIn(usual).length);
      // The conditions around the client's early keys need no verdict, so the author's text says which do.
      const asWritten = await run(model, seed, text, document);
      for (const [index, sighting] of (await run(model, seed, text)).entries()) {
        for (const type of testedConditions(asWritten[index]!)) {
          const evidence = evidenceFor(type, sighting);
          const shown = new Set(evidence.map((key) => Object.hasOwn(sighting.object, key)));
          expect([...shown], `${type}, with seed ${seed}: ${text}`).toEqual([sighting.holds(type)]);
          verdicts.add(
            `${sighting.holds(type)} by ${evidence.some((key) => key.startsWith("_is")) ? "marker" : "witness"}`,
          );
        }
      }
    }
    expect(verdicts.size).toBe(4);
  }, 120_000);

  it.each([
    ["keys of one type", ["ID!"], buildModule],
    ["keys of several types", ["ID!", "ID!", "String!", "ID"], buildModule],
    ["a module of release 0.1.0", ["ID!", "ID!", "String!", "ID"], buildFirstModule],
  ])(
    "are valid with %s, and each object comes with its key",
    async (_, idTypes, build) => {
      let keyed = 0;
      for (const seed of seeds(250)) {
        const random = new Random("lean keys", seed);
        const model = withKeys(generateModel(seed >> 3), random, idTypes);
        const schema = build(model.schema);
        const document = documentFor(model, random);
        const text = await sent(document, { schema });
        if (idTypes.length === 1 && !/\bid: /.test(document)) expect(aliasesIn(text), text).toEqual([]);
        for (const { object, uses, holds } of await run(model, seed, text)) {
          if (!schema.keys[String(object.__typename)]) continue;
          const hasKey = uses.some(({ node, types, live, deferred }) => {
            if (node.kind !== "Field" || node.name.value !== "id") return false;
            return live && !deferred && types.every(holds) && (node.alias ?? node.name).value in object;
          });
          expect(hasKey, `seed ${seed}: ${text}`).toBe(true);
          keyed++;
        }
      }
      expect(keyed).toBeGreaterThan(0);
    },
    120_000,
  );
});

describe("large documents", () => {
  const chain = (count: number, body: (next: string) => string) =>
    `{ a { ...F0 } } fragment F${count} on A { x } ` +
    Array.from({ length: count }, (_, n) => `fragment F${n} on A { ${body(`...F${n + 1}`)} }`).join(" ");

  it.each([
    ["on one object", chain(13, (next) => `${next} ${next}`)],
    ["through fields", chain(13, (next) => `a { ${next} } b { ${next} }`)],
    ["under conditions", chain(13, (next) => `... on I { ${next} } ... on J { ${next} }`)],
  ])("compiles fragments that double 13 times %s", async (_, document) => {
    expect(await sent(document)).toContain("fragment F13 on A { x }");
  });
});
