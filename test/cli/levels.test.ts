import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { root, useCli } from "./harness.ts";

const schema = { "s.graphql": "type Query { book: Book } type Book { id: ID! }" };
const generate = ["generate", "--schema", "s.graphql", "--out", "o.ts", "--manifest", "m.json", "*.gql"];

describe("a search that finds nothing", () => {
  const project = useCli();

  it("warns when the files hold no document, and fails under --strict", async () => {
    const { check } = project({ ...schema, "src/a.ts": "export const Shelf = `{ zzz }`;" });
    expect(await check("--schema", "s.graphql", "src")).toEqual({
      code: 0,
      findings: [expect.stringMatching(/^src:.* warning: No operation or fragment was found/)],
    });
    expect((await check("--schema", "s.graphql", "src", "--strict")).code).toBe(1);
  });

  it("is no finding when no documents were named", async () => {
    expect(await project(schema).run("check", "--schema", "s.graphql", "--strict")).toEqual({
      code: 0,
      stdout: "No problems. Checked only the schema: no documents were named.\n",
      stderr: "",
    });
  });

  it("warns of each glob or folder without files, and reads the others", async () => {
    const { run } = project({
      ...schema,
      "src/a.graphql": "{ book { id } }",
      "styles/a.css": "",
      ".graphqlrc.json": JSON.stringify({
        schema: ["s.graphql", "api/*.graphql"],
        documents: ["src/**/*.tsx", "styles", "src/**/*.graphql", "!**/*.test.ts"],
      }),
    });
    const { code, stdout } = await run("check");
    expect(code).toBe(0);
    expect(stdout.match(/^.*(?=: warning: This pattern matches no file)/gm)).toEqual([
      "api/*.graphql",
      "src/**/*.tsx",
      "styles",
    ]);
    expect(stdout).toContain("0 errors, 3 warnings. Checked the schema, 1 operation");
  });
});

describe("--rule and --strict", () => {
  const project = useCli();
  const files = { ...schema, "a.gql": "query A { book { id } }", "b.gql": "fragment Unused on Book { zzz }" };

  it("let generate pass an error that is switched off or lowered", async () => {
    const { run, read } = project(files);
    expect((await run(...generate)).code).toBe(1);
    expect((await run(...generate, "--rule", "fields-on-correct-type=off")).stdout).toBe(
      "No problems. Wrote o.ts. Wrote m.json.\n",
    );
    expect(read("m.json")).toContain("query A");
    expect(await run(...generate, "--strict", "--rule", "fields-on-correct-type=warn")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("0 errors, 1 warning."),
    });
  });

  it.each([[["--strict"]], [["--rule", "tada-unmask=error"]]])(
    "make a warning an error with %j",
    async (flags) => {
      const { run, path } = project({ ...files, "b.gql": "fragment F on Book @_unmask { id }" });
      expect(await run(...generate, ...flags)).toMatchObject({
        code: 1,
        stdout: expect.stringContaining("1 error, 0 warnings. Nothing was written."),
      });
      expect(existsSync(path("o.ts"))).toBe(false);
    },
  );

  it("lower a schema's errors only while the schema can be built", async () => {
    const { check, write } = project({ "s.graphql": "type Query @key { a: Int }" });
    const args = ["--schema", "s.graphql", "--rule", "valid-schema=off"];
    expect(await check(...args)).toEqual({ code: 0, findings: [] });
    write({ "s.graphql": "type Query { a: Gone }" });
    expect(await check(...args)).toEqual({
      code: 1,
      findings: [expect.stringContaining('Unknown type "Gone"')],
    });
  });

  it("never let a manifest lose an operation in silence", async () => {
    const { run } = project({ ...schema, "a.gql": "{ ...Gone }" });
    expect(await run(...generate, "--rule", "known-fragment-names=off")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("The client would refuse it too"),
    });
  });

  it("know each rule of the manual, and each rule that has a file", async () => {
    const manual = readFileSync(join(root, "docs/cli.md"), "utf8");
    const findings = manual.slice(manual.indexOf("## Findings"), manual.indexOf("### Levels"));
    const documented = findings.match(/(?<=^\| `)[a-z-]+/gm)!;
    const written = readdirSync(join(root, "src/codegen/rules")).map((name) => name.replace(".ts", ""));
    expect(documented).toEqual(expect.arrayContaining(written.filter((name) => name !== "index")));
    const flags = documented.flatMap((rule) => ["--rule", `${rule}=error`]);
    expect(await project(schema).check("--schema", "s.graphql", ...flags)).toEqual({ code: 0, findings: [] });
  });
});
