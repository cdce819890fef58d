import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { lines, root, useCli } from "./harness.ts";

const sdl = "type Query { a: Int }";

describe("without graphql installed", () => {
  const project = useCli({ graphql: false });

  it("--help and --version work, and commands say what to install", async () => {
    const { run } = project({ "s.graphql": sdl });
    const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    expect(await run("--version")).toEqual({ code: 0, stdout: `${version}\n`, stderr: "" });
    expect(await run("generate", "--help")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("--manifest FILE"),
    });
    expect(await run("check", "--schema", "s.graphql")).toEqual({
      code: 2,
      stdout: "",
      stderr: 'tessera-graphql: The CLI needs the "graphql" package. Run: npm install --save-dev graphql\n',
    });
  });
});

describe("the CLI", () => {
  const project = useCli();

  it.each([
    ["", "No command given: use check or generate."],
    ["chek", 'Unknown command "chek"'],
    ["check --shema s.graphql", "Unknown option '--shema'."],
    ["check --schema", "Option '--schema <value>' argument missing."],
    ["check --schema=", "--schema is empty."],
    ["check", "There is no schema to read."],
    ["check --schema s.graphql --format xml", '--format is text or json, not "xml".'],
    ["check --schema s.graphql --out o.ts", "--out is an option of generate, not of check."],
    ["check --schema s.graphql --header secret", 'Write each --header as "Name: value".'],
    ["check --schema s.graphql --identity Book", "Write --identity as Type=field"],
    ["check --schema no.graphql", 'The schema file "no.graphql" does not exist.'],
    ["check --schema s.graphql no.ts", 'The document file "no.ts" does not exist.'],
    ["check --schema s.graphql src/**/*.ts", 'No document file matches "src/**/*.ts".'],
    ["check --schema s.graphql *.tsx *.gql", 'No document file matches "*.tsx", "*.gql".'],
    ["check --schema s.graphql d.graphql no.ts", 'The document file "no.ts" does not exist.'],
    ["check --schema s.graphql --rule scalar-leafs", "Write --rule as NAME=off, NAME=warn or NAME=error"],
    ["check --schema s.graphql --rule scalar-leafs=0", "Write --rule as NAME=off, NAME=warn or NAME=error"],
    [
      "check --schema s.graphql --rule scalar-leaves=off",
      '--rule names "scalar-leaves", which is not a rule.',
    ],
    ["check --schema s.graphql --rule no-unused-fragments=error", '--rule names "no-unused-fragments"'],
    ["check --schema s.graphql --rule syntax=off", 'The rule "syntax" cannot be lowered'],
    [
      "generate --schema s.graphql --out o.ts --manifest m.json d.graphql --rule unique-fragment-names=warn",
      'The rule "unique-fragment-names" cannot be lowered with --manifest',
    ],
    ["generate --schema s.graphql --out o.ts --manifest-format apollo", "--manifest-format needs --manifest"],
    [
      "generate --schema s.graphql --out o.ts --manifest m.json --manifest-format relay d.graphql",
      '--manifest-format is map or apollo, not "relay".',
    ],
    ["check --schema s.graphql --manifest-format apollo", "--manifest-format is an option of generate"],
    ["check --schema s.graphql a.vue", 'Cannot read documents from "a.vue".'],
    ["check --schema d.graphql", 'There are no type definitions in "d.graphql".'],
    ["check --schema broken.json", '"broken.json" is not valid JSON'],
    ["check --schema denied.json", '"denied.json" has no "__schema": "Denied".'],
    ["check --schema partial.json", '"partial.json" is not a valid introspection result'],
    ["check --schema latin.graphql", '"latin.graphql" is neither UTF-8 nor UTF-16: see line 2.'],
    ["generate --schema s.graphql", "generate needs --out FILE."],
    ["generate --schema s.graphql --out s.graphql", "--out must name a .ts"],
    ["generate --schema s.graphql --out o.ts --manifest d.graphql", "--manifest must name a .json file"],
    [
      "generate --schema s.graphql --out o.ts --manifest m.json",
      "--manifest needs documents, and there are none.",
    ],
    [
      "generate --schema s.graphql --no-schema-module --manifest m.json --default-key id d.graphql",
      "--default-key needs the schema module",
    ],
    ["generate --schema s.graphql --out a.ts a.ts", '"a.ts" is both an input and an output.'],
  ])('answers "%s" with one clear line and exit code 2', async (command, message) => {
    const { run } = project({
      "s.graphql": sdl,
      "d.graphql": "{ a }",
      "a.ts": "gql`{ a }`",
      "a.vue": "<script>gql`{ a }`</script>",
      "broken.json": "{",
      "denied.json": '{ "errors": [{ "message": "Denied" }] }',
      "partial.json": '{ "__schema": {} }',
      "latin.graphql": Buffer.from(`${sdl}\n# café`, "latin1"),
    });
    const { code, stdout, stderr } = await run(...command.split(" ").filter(Boolean));
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(stderr).toContain(`tessera-graphql: ${message}`);
    expect(stderr.trimEnd()).not.toContain("\n");
  });

  it("prints findings as JSON", async () => {
    const { run } = project({ "s.graphql": lines(sdl, "type A { a: ID! @identity, b: ID! @identity }") });
    expect(JSON.parse((await run("check", "--schema", "s.graphql", "--format", "json")).stdout)).toEqual({
      errors: 1,
      warnings: 0,
      findings: [
        {
          severity: "error",
          rule: "single-identity",
          message: '"A" has two identity fields, "a" and "b".',
          cure: 'Keep @identity on one of them. For a compound key, write @typePolicy(keyFields: "a b") on the type.',
          file: "s.graphql",
          line: 2,
          column: 35,
          excerpt: `2 | type A { a: ID! @identity, b: ID! @identity }\n  | ${" ".repeat(34)}^`,
          related: [{ file: "s.graphql", line: 2, column: 17 }],
        },
      ],
    });
  });

  it("keeps control characters in a file away from the terminal", async () => {
    const { run } = project({ "s.graphql": sdl, "d.graphql": "{ zzz } # \u001B[2J" });
    expect((await run("check", "--schema", "s.graphql", "d.graphql")).stdout).toContain("1 | { zzz } #  [2J");
  });

  describe("with a graphql-config file", () => {
    const files = { "api/s.graphql": sdl, "src/a.ts": "gql`{ zzz }`", "src/a.test.ts": "gql`{ zzz }`" };
    const config = JSON.stringify({
      schema: "api/*.graphql",
      documents: ["src/**/*.ts"],
      exclude: "**/*.test.ts",
    });
    const yaml = lines("schema: api/s.graphql", "documents:", "  - src/*.ts", '  - "!src/*.test.ts"');

    it.each([
      [".graphqlrc", yaml],
      [".graphqlrc.yml", yaml],
      [".graphqlrc.json", `\uFEFF${config}`],
      ["graphql.config.mjs", `export default ${config};`],
      ["graphql.config.cjs", `module.exports = ${config};`],
      ["graphql.config.ts", `const config: object = ${config}; export default config;`],
      ["package.json", `{ "graphql": ${config} }`],
    ])("reads %s, also from a folder below it", async (name, text) => {
      const { code, stdout } = await project({ ...files, [name]: text }).runWith({ cwd: "src" }, "check");
      expect(code).toBe(1);
      expect(stdout.match(/^\S+:\d+:\d+/gm)).toEqual(["a.ts:1:7"]);
    });

    it("checks every project, and generates for the chosen one", async () => {
      const { check, run } = project({
        ...files,
        "other.graphql": "type Query { zzz: Int }",
        ".graphqlrc.yml": lines(
          "projects:",
          "  one: { schema: other.graphql, documents: src/a.ts }",
          "  two: { schema: '${NOT_SET:api/s.graphql}', documents: src/a.test.ts }",
        ),
      });
      expect((await check()).findings).toEqual([expect.stringContaining("src/a.test.ts:1:7")]);
      expect((await run("generate", "--out", "o.ts")).stderr).toContain(
        "Choose one with --project: one, two.",
      );
      expect((await run("generate", "--out", "o.ts", "--project", "one")).code).toBe(0);
    });

    it.each([
      ["schema: [", 'Cannot read ".graphqlrc.yml"'],
      ["documents: a.ts", '".graphqlrc.yml" has no usable "schema".'],
      ["schema: ${NOT_SET}", "uses the variable NOT_SET, which is not set."],
    ])("explains what is wrong with %s", async (text, message) => {
      expect(await project({ ".graphqlrc.yml": text }).run("check")).toMatchObject({
        code: 2,
        stderr: expect.stringContaining(message),
      });
    });
  });
});
