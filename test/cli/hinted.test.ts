import { describe, expect, it } from "vitest";
import { createClient } from "tessera-graphql/core";
import { lines, useCli } from "./harness.ts";

const schema = {
  "s.graphql": lines(
    "type Query { book: Book, seat: Seat }",
    "type Book { id: ID! @identity, title(size: Int): String }",
    "type Seat { id: ID! @identity, free: Boolean }",
  ),
};
const hinted = (name: string, text: string) => `export const ${name} = \`#graphql\n${text}\` as const;\n`;
const generate = [
  "generate",
  "--schema",
  "s.graphql",
  "--out",
  "o.mjs",
  "--manifest",
  "m.json",
  "--prune",
  "*.ts",
];

describe("a #graphql template", () => {
  const project = useCli();

  it("is a document, unless it holds type definitions or is no template", async () => {
    const { run } = project({
      ...schema,
      "a.ts": lines(
        hinted("Row", "fragment Row on Book { title }"),
        hinted("Shelf", "query Shelf { book { ...Row } } ${Row}"),
        hinted("typeDefs", "type Other { a: Int }"),
        'const others = ["#graphql\\n{ zzz }", `#graphql-tips\n{ zzz }`, `#graphql is fun`];',
      ),
    });
    expect((await run("check", "--strict", "--schema", "s.graphql", "a.ts")).stdout).toBe(
      "No problems. Checked the schema, 1 operation and 1 fragment.\n",
    );
  });

  it.each([
    ["an unknown field", hinted("A", "{ zzz }"), "a.ts:2:3 warning: Cannot query field"],
    ["a syntax error", hinted("A", "{ book ! }"), "a.ts:2:8 warning: Syntax Error"],
    ["an unknown fragment", hinted("A", "{ ...Gone }"), "a.ts:2:6 warning: Unknown fragment"],
    ["a run-time part", hinted("A", "{ ${field} }"), "a.ts:2:3 warning: This document is built at run time"],
    ["its text in the comment", "`#graphql { book { id } }`", "a.ts:1:2 warning: The rest of the line"],
    [
      "another's fragment name",
      hinted("A", "fragment Row on Seat { free }"),
      "a.ts:2:10 warning: There are two",
    ],
    [
      "a mistake that shows in a gql fragment",
      hinted("A", "{ book { ...Row } } ${Row}"),
      "b.ts:1:51 warning: Variable",
    ],
  ])("with %s fails a build only under --strict", async (_, text, finding) => {
    const { check, run, read } = project({
      ...schema,
      "a.ts": text,
      "b.ts": lines(
        "const Row = gql`fragment Row on Book { title(size:$size) }`;",
        "gql`query Good($size: Int) { book { ...Row } } ${Row}`;",
      ),
    });
    expect(await check("--schema", "s.graphql", "*.ts")).toEqual({
      code: 0,
      findings: [expect.stringContaining(finding)],
    });
    expect((await run(...generate, "--strict")).code).toBe(1);
    expect((await run(...generate)).code).toBe(0);
    expect(read("m.json")).toMatch(/query Good.*fragment Row on Book/);
  });

  it("does not soften the errors of other documents, or of a tagged template", async () => {
    const { check } = project({
      ...schema,
      "a.ts": lines(hinted("A", "{ zzz }"), "gql`#graphql\n{ zzz }`;"),
    });
    expect((await check("--schema", "s.graphql", "a.ts")).findings).toEqual([
      expect.stringContaining("a.ts:2:3 warning"),
      expect.stringContaining("a.ts:5:3 error"),
    ]);
  });

  it("that is broken fails a manifest that would have nothing else", async () => {
    const { run } = project({ ...schema, "a.ts": hinted("A", "{ book ! }") });
    expect(await run(...generate)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("Nothing was written."),
    });
  });

  it("is in the manifest as the client sends it", async () => {
    const text = "query Shelf { book { title } }";
    const { run, read, load } = project({ ...schema, "a.ts": hinted("Shelf", text) });
    await run(...generate);
    const sent: unknown[] = [];
    const transport = async ({ query }: { query?: string }) => {
      sent.push(query);
      return { data: { book: null } };
    };
    await createClient({ transport, schema: await load("o.mjs") }).query(`#graphql\n${text}`);
    expect(Object.values(JSON.parse(read("m.json")))).toEqual(sent);
  });

  it("that the files of release 0.1.0 lack does not fail --check", async () => {
    const { run, read, write } = project({ ...schema, "a.ts": "gql`{ book { title } }`" });
    await run(...generate);
    write({
      "o.mjs": read("o.mjs").replace("  oddKeys: {},\n", ""),
      "b.ts": hinted("B", "{ seat { free } }"),
    });
    const { code, stdout } = await run(...generate, "--check");
    expect([code, stdout.match(/^\S+ warning: An earlier release/gm)?.length]).toEqual([0, 2]);
    expect((await run(...generate, "--check", "--strict")).code).toBe(1);
  });
});
