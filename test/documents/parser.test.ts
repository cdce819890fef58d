import { buildSchema, execute, GraphQLError, parse, print, validate, visit } from "graphql";
import type { DocumentNode } from "graphql";
import * as graphql16 from "graphql-16";
import { gql, TesseraError } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { compile, definitionOf, fragmentsOf } from "../../src/document/compile.ts";
import { print as printDefinition } from "../../src/document/print.ts";
import { Random, seeds } from "../proof/random.ts";
import { failureOf, reading } from "../support/reading.ts";
import { Author, mutated } from "./grammar.ts";

const reference = (text: string) => parse(text, { noLocation: true, experimentalFragmentArguments: true });

/** A tree without its absent and empty lists of parts, which parsers spell in different ways. */
const shapeOf = (tree: unknown) =>
  JSON.parse(
    JSON.stringify(tree, (key, value) =>
      ["arguments", "directives", "variableDefinitions"].includes(key) && !value?.length ? undefined : value,
    ),
  );

function ourVerdict(text: string): unknown {
  try {
    return shapeOf(gql(text));
  } catch (error) {
    if (error instanceof TesseraError && /line \d+, column \d+/.test(error.message)) return "refused";
    throw error;
  }
}

function referenceVerdict(text: string): unknown {
  try {
    const tree = reference(text);
    return tree.definitions.every((node) => "selectionSet" in node) ? shapeOf(tree) : "refused";
  } catch (error) {
    if (error instanceof GraphQLError) return "refused";
    throw error;
  }
}

/** What a server would make of the first definition: the fragments that it reaches, and the variables they use. */
function meaningOf(tree: DocumentNode): string[] {
  const reached = new Set([tree.definitions[0]!]);
  const used = new Set<string>();
  for (const definition of reached) {
    visit(definition, {
      VariableDefinition: () => false,
      Variable: ({ name }) => void used.add(name.value),
      FragmentSpread({ name }) {
        reached.add(tree.definitions.slice(1).find((node: any) => node.name.value === name.value)!);
      },
    });
  }
  const plain = [...reached].map((definition) =>
    visit(definition, {
      StringValue: (node, key) => (key === "description" ? null : { ...node, block: false }),
      VariableDefinition: ({ variable }) => (used.has(variable.name.value) ? undefined : null),
    }),
  );
  return plain.map((definition) => print(definition));
}

describe("beside graphql-js", () => {
  it("gives the same tree for generated documents", () => {
    for (const seed of seeds(400)) {
      const text = new Author(new Random("tree", seed), { fragmentArguments: true }).document();
      expect(shapeOf(gql(text)), `seed ${seed}`).toEqual(shapeOf(reference(text)));
    }
  });

  it("gives the same verdict and tree for mutated documents", () => {
    const verdicts = { refused: 0, accepted: 0 };
    for (const seed of seeds(300)) {
      const random = new Random("mutation", seed);
      const original = new Author(random, { fragmentArguments: true }).document();
      for (const text of random.times(10, 10, () => mutated(original, random))) {
        const expected = referenceVerdict(text);
        expect(ourVerdict(text), `seed ${seed}: ${JSON.stringify(text)}`).toEqual(expected);
        verdicts[expected === "refused" ? "refused" : "accepted"]++;
      }
    }
    expect(Math.min(verdicts.refused, verdicts.accepted)).toBeGreaterThan(seeds(300).length);
  });

  it("prints a text of the same meaning, and sends one text whichever parser read it", () => {
    for (const seed of seeds(300)) {
      const text = new Author(new Random("meaning", seed)).document();
      const printed = printDefinition(definitionOf(text)).text;
      expect(meaningOf(reference(printed)), `seed ${seed}`).toEqual(meaningOf(reference(text)));
      expect(compile(parse(text)).text, `seed ${seed}`).toBe(compile(text).text);
    }
  });

  it("gives a tree that graphql 16 and 17 print, validate and execute", () => {
    const sdl = "type Query { echo(text: String): String }";
    const document = gql(
      'query ($text: String = "hi") { ...Echo } fragment Echo on Query { echo(text: $text) }',
    );
    const rootValue = { echo: ({ text }: { text: string }) => text };
    for (const tools of [{ buildSchema, execute, print, parse, validate }, graphql16 as never]) {
      const schema = tools.buildSchema(sdl);
      expect(tools.validate(schema, tools.parse(tools.print(document)))).toEqual([]);
      expect(tools.validate(schema, document)).toEqual([]);
      expect(tools.execute({ schema, document, rootValue })).toEqual({ data: { echo: "hi" } });
    }
  });
});

describe("the text that is sent", () => {
  it.each([
    ["[falsePositive nullsFirst trueColour]", "[falsePositive, nullsFirst, trueColour]"],
    ['"""first\nsecond\n  third"""', String.raw`"first\nsecond\n  third"`],
    ['"""\r\n\t\tone\r\n\r\n\t\t\ttwo\r\n\t"""', String.raw`"one\n\n\ttwo"`],
    ['"""  kept\n   under"""', String.raw`"  kept\nunder"`],
    [String.raw`"""\""" \n"""`, String.raw`"\"\"\" \\n"`],
    [String.raw`"\u{1F4DA} \uD83D\uDCDA \/"`, '"📚 📚 /"'],
    [String.raw`"a raw${"\t"}tab and an escape\n"`, String.raw`"a raw\ttab and an escape\n"`],
  ])("has %j as %s", async (written, sent) => {
    const { start, last } = reading();
    await start(`{ f(a: ${written}) }`);
    expect(last().query).toBe(`query { f(a: ${sent}) }`);
  });

  it("is exactly what allow-lists hold", async () => {
    const { start, last } = reading();
    await start(`
      "Not sent." query Shelf("Nor this." $n: [Int!] = [1 2] @tag, $unused: ID, $on: Boolean = true) @live {
        rows: books(where: {n: $n kind: NEW, none: null}) { ...onSale @include(if: $on) ... @defer { id } isbn @defer }
      }
      fragment onSale on Book @mark { ...Price } fragment Price on Book { price(rate: 1.50e1) }`);
    expect(last().query!.split("\n")).toEqual([
      "query Shelf($n: [Int!] = [1, 2] @tag, $on: Boolean = true) @live { rows: books(where: {n: $n, kind: NEW, none: null}) " +
        "{ ...onSale @include(if: $on) ... @defer { id } isbn @defer __typename id _is0: __typename ... on Book { _is0_Book: __typename } } }",
      "fragment Price on Book { price(rate: 1.50e1) }",
      "fragment onSale on Book @mark { ...Price }",
    ]);
  });

  it("is compiled apart for leanText", () => {
    const text = "{ books { id } }";
    expect(compile(text, { leanText: true })).toBe(compile(text, { leanText: true }));
    expect(compile(text, { leanText: true })).not.toBe(compile(text, {}));
  });
});

describe("a syntax error", () => {
  it.each([
    ["{\n  books {", 'line 2, column 10: expected a field or "...", but found the end of the document'],
    ["{\r\n a\r b(c 1) }", 'line 3, column 6: expected ":", but found "1"'],
    ['{ a(b: """\n\n""", c: ) }', 'line 3, column 9: expected a value, but found ")"'],
    ["{ a\u00a0b }", 'line 1, column 4: expected a field, "..." or "}", but found U+00A0'],
    ["{ ..A }", 'line 1, column 3: expected a field or "...", but found "."'],
    ["{ a(b: 012) }", "line 1, column 8: the number is malformed"],
    ["{ a(b: 1.5x) }", "line 1, column 8: the number is malformed"],
    ['{ a(b: "c\n") }', "line 1, column 10: the string has no closing quote"],
    ['{ a(b: """c) }', "line 1, column 15: the block string has no closing quotes"],
    [String.raw`{ a(b: "\d+") }`, "line 1, column 9: the escape is unknown"],
    [String.raw`{ a(b: "\uD800") }`, String.raw`line 1, column 9: \uD800 is not a character`],
    [String.raw`{ a(b: "\u{110000}") }`, String.raw`line 1, column 9: \u{110000} is not a character`],
    ['{ a(b: "\ud800") }', "line 1, column 9: half of a surrogate pair"],
    ["query ($a: Int = $b) { a }", 'line 1, column 18: expected a constant value, but found "$"'],
    ["fragment on on Book { a }", `line 1, column 10: expected the fragment's name, but found "on"`],
    ["fragment A onBook { a }", 'line 1, column 12: expected "on", but found "onBook"'],
    ['"About" { a }', 'line 1, column 9: expected "query", "mutation", "subscription" or "fragment"'],
  ])("in %j says where it is and what is wrong", async (text, message) => {
    const error = await failureOf(() => gql(text));
    expect(error.code).toBe("DOCUMENT");
    expect(error.message).toContain(message);
  });

  it("is found in a template whose escape JavaScript cannot read either", async () => {
    // prettier-ignore
    const error = await failureOf(() => gql`{ file(path: "c:\users") }`);
    expect(error.message).toContain("line 1, column 17: the escape is unknown");
  });
});

describe("the limit on nesting", () => {
  const nest = (levels: number, open: string, middle: string, close: string) =>
    open.repeat(levels) + middle + close.repeat(levels);

  it.each<[string, (levels: number) => string]>([
    ["fields", (levels) => nest(levels, "{ a ", "", "}")],
    ["inline fragments", (levels) => nest(levels - 1, "{ ... ", "{ a }", "}")],
    ["lists", (levels) => `{ a(b: ${nest(levels, "[", "1", "]")}) }`],
    ["objects", (levels) => `{ a(b: ${nest(levels, "{c: ", "1", "}")}) }`],
    ["types", (levels) => `query ($b: ${nest(levels, "[", "J", "]!")}) { a(b: $b) }`],
  ])("allows 256 levels of %s, and no more", async (_, write) => {
    expect(definitionOf(write(256)).kind).toBe("query");
    for (const levels of [257, 100_000])
      expect((await failureOf(() => gql(write(levels)))).code).toBe("LIMIT");
  });

  it("does not apply to length", () => {
    const long = "x".repeat(1_000_000);
    const text = `${"# a\n".repeat(200_000)}{ ${long}(a: "${long}", b: """${"x\n".repeat(200_000)}""") }`;
    expect(gql(text).definitions).toHaveLength(1);
  });
});

describe("fragment arguments", () => {
  it("are read from any parser", async () => {
    const text =
      "{ book { ...Cover(size: 2) } } fragment Cover($size: Int = 64) on Book { cover(size: $size) }";
    for (const document of [text, gql(text), reference(text)]) {
      expect((await reading().sent(document)).query).toContain("fragment Cover on Book { cover(size: 2) }");
    }
  });

  it("are refused rather than dropped if the fragment has none, from any parser", async () => {
    const text = "{ book { ...Cover(size: 2) } } fragment Cover on Book { cover }";
    const { client, requests } = reading();
    for (const document of [text, gql(text), reference(text)]) {
      const error = await failureOf(() => client.query(document));
      expect(error).toMatchObject({
        code: "DOCUMENT",
        message: expect.stringMatching(/"Cover" has no argument "size"/),
      });
    }
    expect(requests).toHaveLength(0);
  });
});

describe("the fragments of a document", () => {
  const Key = "fragment Key on Book { id }";
  const Card = "fragment Card on Book { title ...Key }";
  const names = (document: Parameters<typeof fragmentsOf>[0]) =>
    fragmentsOf(document).map(({ name }) => name);

  it.each([
    ["a string", `${Key} ${Card} ${Key}`],
    ["a tree", parse(`${Key} ${Card} ${Key}`)],
    ["a persisted tree", { ...parse(`${Key} ${Card}`), documentId: "abc" }],
  ])("are listed once each and in order, for %s", (_, document) => {
    expect(names(document)).toEqual(["Key", "Card"]);
    expect(fragmentsOf(document)).toBe(fragmentsOf(document));
    expect(fragmentsOf(document)[0]).toBe(definitionOf(document));
    expect(fragmentsOf(document)[1]).toBe(definitionOf(`${Card} ${Key}`));
  });

  it("differ between documents that start with the same one", () => {
    expect(names(Key)).toEqual(["Key"]);
    expect(names(`${Key} fragment Other on Book { isbn }`)).toEqual(["Key", "Other"]);
  });

  it("leave out a later one that cannot be resolved", () => {
    expect(names(`${Key} fragment Loose on Book { ...Elsewhere } ${Card}`)).toEqual(["Key", "Card"]);
  });

  it("give way to an operation", () => {
    expect(names(`${Key} query Shelf { books { ...Key } }`)).toEqual(["Shelf"]);
  });
});
