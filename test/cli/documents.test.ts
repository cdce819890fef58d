import { describe, expect, it } from "vitest";
import { lines, useCli } from "./harness.ts";

const schema = { "s.graphql": "type Query { book(q: String): Book } type Book { id: ID!, title: String }" };
const places = (findings: string[]) => findings.map((finding) => finding.split(" ")[0]);

describe("documents", () => {
  const project = useCli();

  it("are reported with the place in the source file, an excerpt and the cure", async () => {
    const { run } = project({
      ...schema,
      "src/a.tsx": lines(
        "const Q = gql`",
        "  { book { title @identity } }",
        "`;",
        "export const A = () => <p>it's `</p>;",
      ),
    });
    expect(await run("check", "--schema", "s.graphql", "src/**/*.tsx")).toEqual({
      code: 1,
      stderr: "",
      stdout: lines(
        'src/a.tsx:2:18: error: @identity needs a non-null scalar, but "Book.title" is "String". (identity-type)',
        "  2 |   { book { title @identity } }",
        "    |                  ^",
        "  Make the field non-null, or mark another one.",
        "",
        "1 error, 0 warnings. Checked the schema, 1 operation and 0 fragments.",
      ),
    });
  });

  it("resolve fragments across files, and a clean run prints no location", async () => {
    const { run } = project({
      ...schema,
      "a.ts": "export const Q = gql`query Q { book { ...A ...B } } ${A} ${B}`;",
      "b.jsx": "export const A = graphql(`fragment A on Book { id }`, []); <p />;",
      "c.graphql": "fragment B on Book { title }",
      "empty.graphql": "# Nothing yet.\n",
      "node_modules/other/d.graphql": "{ zzz }",
    });
    expect(await run("check", "--schema", "s.graphql", ".")).toEqual({
      code: 0,
      stderr: "",
      stdout: "No problems. Checked the schema, 1 operation and 2 fragments.\n",
    });
  });

  it("are found in every form, at their exact column", async () => {
    const forms = [
      "gql`{ zzz }`;",
      "graphql(`{ zzz }`);",
      'gql("{\\n book(q: \\"\\u{1F600}\\u00e9\\") { zzz } }");',
      "tag`{ zzz }`;",
      "Tessera.gql`{ zzz }`;",
      "const a = /* GraphQL */ `{ zzz }`;",
      "gql<Data, { a: 1 }>`${Before.long.name} { zzz }`;",
      "graphql(`{ zzz }` as const);",
      "const b = <Data>gql`{ book { id } } ${A} fragment Z on Book { zzz }`;",
    ];
    const { check } = project({
      ...schema,
      "a.ts": lines(...forms, 'import { gql as tag } from "tessera-graphql";'),
    });
    expect(places((await check("--schema", "s.graphql", "a.ts")).findings)).toEqual(
      forms.map((form, index) => `a.ts:${index + 1}:${form.indexOf("zzz") + 1}`),
    );
  });

  it("are not found in comments, strings, other clients' calls or a server's type definitions", async () => {
    const { run } = project({
      ...schema,
      "a.js": lines(
        "const Only = gql`{ book { id } }`;",
        "// gql`{ zzz }`",
        'const text = "gql`{ zzz }`", pattern = /gql`{/;',
        "octokit.graphql(`{ zzz }`); graphql({ schema, source }); graphql(source);",
        "const typeDefs = gql`type Other { a: Int }`;",
      ),
    });
    expect(await run("check", "--schema", "s.graphql", "a.js")).toEqual({
      code: 0,
      stdout: "No problems. Checked the schema, 1 operation and 0 fragments.\n",
      stderr: "",
    });
  });

  it("are found beside any TypeScript that compiles", async () => {
    const { check } = project({
      ...schema,
      "a.tsx": lines(
        "gql`{ zzz }`;",
        'import type { Row } from "./types";',
        "export function Row<const T,>(props: T) { return <List<T> {...props} />; }",
        "type Identity = <T>(value: T) => T;",
        "@sealed export class Store { @tracked accessor size = 1 satisfies number; }",
      ),
    });
    expect(places((await check("--schema", "s.graphql", "a.tsx")).findings)).toEqual(["a.tsx:1:7"]);
  });

  it("are found beside type parameters that look like JSX, and JSX that looks like them", async () => {
    const forms = [
      "const f = <T extends object>(list: T[]) => list[0];",
      'const f = <T = "a">(value: T) => value;',
      "const f = <const T extends A<B<C>>>(value: T) => <p>it's</p>;",
      "const f = async <T extends { id: string }, K>(value: T): Promise<K> => load(value);",
      "const f = () => <T extends X>(a: T) => <U extends Y>(b: U) => <a />;",
      "const f = <List row={<T extends X>(a: T) => <b />}>{<T,>(a: T) => a}</List>;",
      "const f = < // Why.\n Élan /* So. */ extends X>(a: Élan) => a;",
      "const f = function* <T extends X>(a: T) {};",
      "interface Call { <T>(value: T): T }",
      "export default function f(a: 1): void; export default function f(a) {}",
      'const e = [<T extends>a</T>, <T extends="a" />, <T extends />, <a><T extends X>b</T></a>];',
      "const less = a <b, c = 1;",
    ];
    const files = forms.map(
      (form, index) => [`src/${index + 10}.tsx`, lines("gql`{ zzz }`;", form)] as const,
    );
    const { check } = project({ ...schema, ...Object.fromEntries(files) });
    expect(places((await check("--schema", "s.graphql", "src")).findings)).toEqual(
      files.map(([name]) => `${name}:1:7`),
    );
  });

  it("that are built at run time get a warning, and cannot be persisted", async () => {
    const { check, run } = project({ ...schema, "a.ts": "gql`{ book { ${fields} } }`;" });
    expect(await check("--schema", "s.graphql", "a.ts")).toEqual({
      code: 0,
      findings: [
        "a.ts:1:14 warning: This document is built at run time, so it cannot be checked or persisted. Pass values as variables, and interpolate only whole fragments, between definitions.",
      ],
    });
    expect(
      (await run("generate", "--schema", "s.graphql", "--out", "o.ts", "--manifest", "m.json", "a.ts")).code,
    ).toBe(1);
  });

  it("with syntax errors do not hide the mistakes of the others", async () => {
    const { check } = project({
      ...schema,
      "a.ts": lines("gql`{ book {`;", "gql`{ zzz }`;"),
      "b.ts": "gql`{ book }`; const = 1;",
      "c.graphql": "{ book ! }",
    });
    const { code, findings } = await check("--schema", "s.graphql", "*.ts", "c.graphql");
    expect([code, ...places(findings)]).toEqual([1, "a.ts:1:13", "a.ts:2:7", "b.ts:1:22", "c.graphql:1:8"]);
    expect(findings[0]).toContain("Syntax Error: Expected Name, found <EOF>.");
  });

  it("may repeat a fragment, but not give its name to another", async () => {
    const { check } = project({
      ...schema,
      "a.graphql": "fragment F on Book { id }",
      "b.graphql": "fragment F on Book {\n  id\n}",
      "c.graphql": "fragment F on Book { title }",
    });
    expect((await check("--schema", "s.graphql", "*.graphql")).findings).toEqual([
      'c.graphql:1:10 error: There are two different fragments named "F". Rename one of them.',
    ]);
  });

  it("are found in folders with spaces, brackets and parentheses, less the excluded ones", async () => {
    const bad = "gql`{ zzz }`";
    const { check } = project({
      ...schema,
      "app/(a b)/[id]/page.tsx": bad,
      "app/(a b)/[id]/page.test.tsx": bad,
    });
    for (const patterns of [["app/(a b)/[id]/page.tsx"], ["app/(a b)/**/*.tsx", "!**/*.test.tsx"]]) {
      expect((await check("--schema", "s.graphql", ...patterns)).findings).toEqual([
        expect.stringContaining("app/(a b)/[id]/page.tsx:1:7 error"),
      ]);
    }
  });

  it.each([
    ["a BOM", (text: string) => Buffer.from(`\uFEFF${text}`)],
    ["CRLF", (text: string) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    [
      "UTF-16 as PowerShell writes it",
      (text: string) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
    ],
    ["big-endian UTF-16", (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["UTF-16 without a BOM", (text: string) => Buffer.from(text, "utf16le")],
  ])("and schemas give the same result with %s", async (_, encode) => {
    const files = {
      "s.graphql": lines(
        "type Query { book(q: String): Book }",
        "type Book { id: ID!, isbn: ID! @identity }",
      ),
      "a.ts": lines("gql`query A {", '  book(q: """é', 'x""") { id isbn }', "}`;"),
      "b.graphql": lines("query B { book { id @identity } }"),
    };
    const generate = async (contents: Record<string, string | Uint8Array>) => {
      const { run, read } = project(contents);
      const result = await run(
        "generate",
        "--schema",
        "s.graphql",
        "--out",
        "o.ts",
        "--manifest",
        "m.json",
        "a.ts",
        "b.graphql",
      );
      return [result, read("o.ts"), read("m.json")];
    };
    const encoded = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, encode(text)]));
    expect(await generate(encoded)).toEqual(await generate(files));
  });

  it("in Flow say which parser to install", async () => {
    const { check } = project({ ...schema, "a.js": "const a: ?string = gql`{ zzz }`;" });
    expect((await check("--schema", "s.graphql", "a.js")).findings).toEqual([
      expect.stringContaining("npm install --save-dev @babel/parser"),
    ]);
  });
});

describe("documents, with Babel's parser installed", () => {
  const project = useCli({ babel: true });

  it("are found in Flow", async () => {
    const text = "const a: ?string = gql`${A} { zzz }`, b: ?string = gql('{ zzz }');";
    const { check } = project({ ...schema, "a.js": text });
    expect(places((await check("--schema", "s.graphql", "a.js")).findings)).toEqual([
      `a.js:1:${text.indexOf("zzz") + 1}`,
      `a.js:1:${text.lastIndexOf("zzz") + 1}`,
    ]);
  });
});
