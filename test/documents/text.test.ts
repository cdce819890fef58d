import { parse, print, visit } from "graphql";
import { gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { book, failureOf, reading } from "../support/reading.ts";

const Title = gql`
  fragment Title on Book {
    title
  }
`;
const text = "query Shelf { books { id title } }";

describe("the forms of a document", () => {
  it.each([
    ["a string", text],
    ["a String object", new String(text)],
    ["a DocumentNode from graphql", parse(text)],
    ["the result of gql", gql(text)],
    [
      "a string with a byte order mark, comments and commas",
      "\uFEFF# a\r\nquery Shelf { books { id, title, } } # b",
    ],
  ])("takes %s", async (_, document) => {
    const { load, last } = reading();
    const data = { books: [book("1", { title: "Emma" })] };
    expect(await load(document, data)).toEqual(data);
    expect(last()).toMatchObject({ operationName: "Shelf", kind: "query", incremental: false });
  });

  it("sends one text for every form, and leaves the given tree alone", async () => {
    const tree = parse(text);
    const texts = await Promise.all(
      [text, tree, gql(text)].map(async (each) => (await reading().sent(each)).query),
    );
    expect(new Set(texts).size).toBe(1);
    expect(print(tree)).toBe(print(parse(text)));
  });

  it("sends a fragment once, however it was repeated", async () => {
    const Row = gql`
      fragment Row on Book {
        ...Title
      }
      ${Title}
    `;
    const copy = "fragment Title on Book {\n title }";
    const { query } = await reading().sent(gql`
      {
        books {
          ...Row
          ...Title
        }
      }
      ${Row}
      ${Title}
      ${copy}
    `);
    expect(query.match(/fragment Title/g)).toHaveLength(1);
  });

  it("means the first definition, and sends no other operation or unused fragment", async () => {
    const request = await reading().sent("query A { a } query B { b { ...F } } fragment F on B { c }");
    expect(request.operationName).toBe("A");
    expect(parse(request.query).definitions).toHaveLength(1);
  });
});

describe("the text that is sent", () => {
  it("asks for __typename everywhere but at the root", async () => {
    const { query } = await reading().sent("{ me { shelf { name } } }");
    const typed: boolean[] = [];
    visit(parse(query), {
      SelectionSet: ({ selections }) =>
        void typed.push(selections.some((each: any) => each.name.value === "__typename" && !each.alias)),
    });
    expect(typed).toEqual([false, true, true]);
  });

  it("loses the client's directives and keeps the server's", async () => {
    const { query } = await reading().sent(`
      query Q @live { books(first: 1) @connection(key: "k") { isbn @identity(scope: GLOBAL) @upper(a: 1) ...F @unmask } }
      fragment F on Book @unmask { title }`);
    expect(query).not.toMatch(/@identity|@connection|@unmask/);
    expect(query).toMatch(/@live.*@upper\(a: ?1\)/);
  });

  it.each([
    String.raw`"quote \" slash \\ line \n tab \t nul \u0000 é 📚"`,
    `"""\n  block "quoted" \\""" \\n\n    indented\n  """`,
    `"""ends in a quote" """`,
    `"# not a comment, {  two  spaces }"`,
    `""`,
    `[1, -2.5e10, 12345678901234567890, "a", "", true, null, ENUM, [], {}]`,
    `{a: {b: [{c: ""}]}, d: -0}`,
  ])("keeps the meaning of the literal %s", async (literal) => {
    const { start, last } = reading();
    const argument = (source: string) => {
      const plain = visit(parse(source), { StringValue: (node) => ({ ...node, block: false }) }) as any;
      return print(plain.definitions[0].selectionSet.selections[0].arguments[0].value);
    };
    await start(`{ f(a: ${literal}) }`);
    expect(argument(last().query!)).toBe(argument(`{ f(a: ${literal}) }`));
  });

  it("loses @defer, @stream and the variables that only they use under incremental: false", async () => {
    const request = await reading({ incremental: false }).sent(
      `query ($late: Boolean!, $n: Int!) { books @stream(initialCount: $n) { id ... @defer(if: $late) { title } } }`,
      { late: true, n: 1 },
    );
    expect(request.query).not.toMatch(/@defer|@stream|\$late|\$n/);
    expect(request.query).toContain("title");
    expect(request).toMatchObject({ incremental: false });
    expect(request.variables).toEqual({});
  });

  it("is marked incremental when only a nested fragment defers", async () => {
    const document = gql`
      {
        books {
          ...Row
        }
      }
      fragment Row on Book {
        ...Title @defer
      }
      ${Title}
    `;
    expect((await reading().sent(document)).incremental).toBe(true);
  });

  it("depends on each client's options, when two clients share a document", async () => {
    const document = gql`
      {
        books {
          ... @defer {
            title
          }
        }
      }
    `;
    expect((await reading({ incremental: false }).sent(document)).query).not.toContain("@defer");
    expect((await reading().sent(document)).query).toContain("@defer");
    expect((await reading({ autoId: "__id" }).sent(document)).query).toContain("__id");
    expect((await reading().sent(document)).query).not.toContain("__id");
  });
});

describe("a faulty document", () => {
  it.each([
    ["a syntax error", "{\n books { id ", /line 2/],
    ["an empty text", "", /./],
    ["an unknown fragment", "{ books { ...Missing } }", /Missing/],
    ["a fragment that spreads itself", "{ b { ...A } } fragment A on B { next { ...A } }", /\bA\b/],
    [
      "a longer cycle",
      "{ b { ...A } } fragment A on B { ...C } fragment C on B { ... @defer { ...A } }",
      /\b[AC]\b/,
    ],
    [
      "two fragments of one name",
      "{ b { ...Twin } } fragment Twin on B { x } fragment Twin on B { y }",
      /Twin/,
    ],
    ["a fragment in place of a query", Title, /fragment/i],
    ["a mutation in place of a query", "mutation M { touch }", /mutat/i],
    ["a missing required variable", "query ($id: ID!) { book(id: $id) { id } }", /\$id/],
    ["undefined", undefined, /undefined/],
    ["null", null, /document/],
    ["no definitions", { kind: "Document", definitions: [] }, /./],
    ["a schema", "type Query { a: Int }", /./],
  ])("rejects with DOCUMENT and sends nothing: %s", async (_, document, message) => {
    const { client, requests } = reading();
    const promise = client.query(document as never);
    const error = await failureOf(() => promise);
    expect(error.code).toBe("DOCUMENT");
    expect(error.message).toMatch(message);
    expect(requests).toHaveLength(0);
  });

  it("is refused with LIMIT when nested too deeply", async () => {
    for (const depth of [300, 50_000]) {
      const document = `{${"a{".repeat(depth)}b${"}".repeat(depth)}}`;
      expect((await failureOf(() => reading().client.query(document))).code).toBe("LIMIT");
    }
  });

  it("cannot be altered by an interpolated value", async () => {
    const value = '") { secret } x: book(id: "';
    expect((await failureOf(() => gql`{ book(id: "${value}") { id } }`)).code).toBe("DOCUMENT");
  });
});

it("reads a document whose fragments each spread the next one twice", async () => {
  const levels = Array.from(
    { length: 14 },
    (_, n) => `fragment F${n} on Book { ...F${n + 1} ... { ...F${n + 1} } }`,
  );
  const document = `{ book { id ...F0 } } ${levels.join(" ")} fragment F14 on Book { title }`;
  const data = { book: book("1", { title: "Emma" }) };
  expect(await reading({ masking: false }).load(document, data)).toEqual(data);
});
