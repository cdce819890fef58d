import { join } from "node:path";
import { json } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { buildSchema, graphqlSync, introspectionFromSchema } from "graphql";
import { createSchema, createYoga } from "graphql-yoga";
import { describe, expect, it } from "vitest";
import { lines, root, serve, useCli } from "./harness.ts";

const remote = `
  scalar JSON
  type Query { book(filter: JSON! = { a: 1 }, old: Int @deprecated): Book }
  type Book { isbn: String!, title: String }
`;
const local = {
  "local.graphql": 'extend type Book @typePolicy(keyFields: "isbn")',
  "d.graphql": "{ book(old: 1) { title } }",
};
const introspection = introspectionFromSchema(buildSchema(remote));
const generate = (source: string) => [
  "generate",
  "--schema",
  source,
  "--schema",
  "local.graphql",
  "--out",
  "o.mjs",
];

const modern = `
  directive @tag(name: String) repeatable on FIELD
  input By @oneOf { id: ID, title: String }
  type Query { count(by: By, old: Int @deprecated): Int }
`;

/** A server that refuses an introspection query with any of these words, as one that predates them does. */
function serveWithout(unknown: readonly string[]) {
  const schema = buildSchema(modern);
  return serve(async (request, response) => {
    const { query } = (await json(request)) as { query: string };
    const word = unknown.find((each) => query.includes(each));
    const result = word
      ? { errors: [{ message: `Unknown: ${word}` }] }
      : graphqlSync({ schema, source: query });
    response.writeHead(word ? 400 : 200).end(JSON.stringify(result));
  });
}

describe.each(["graphql", "graphql-16"] as const)("schema sources, with %s", (graphql) => {
  const project = useCli({ graphql });

  it.each([
    ["s.graphql", remote],
    ["bare.json", JSON.stringify(introspection)],
    ["wrapped.json", Buffer.from(`\uFEFF${JSON.stringify({ data: introspection })}`, "utf16le")],
    ["type-defs.ts", `export const typeDefs = /* GraphQL */ \`${remote}\`;`],
  ])("a local file adds a key to %s", async (name, content) => {
    const { run, load } = project({ ...local, [name]: content });
    expect(await run(...generate(name), "d.graphql")).toMatchObject({ code: 0 });
    expect((await load("o.mjs")).keys).toEqual({ Book: { fields: ["isbn"] } });
  });

  it("a local file puts @identity on an introspected field by repeating it", async () => {
    const { run, load } = project({
      "s.json": JSON.stringify(introspection),
      "local.graphql": "extend type Book { isbn: String! @identity(scope: GLOBAL) }",
    });
    await run(...generate("s.json"));
    expect((await load("o.mjs")).keys).toEqual({ Book: { fields: ["isbn"], scope: "GLOBAL" } });
  });

  it("files may each define part of a type, but not disagree on a field", async () => {
    const { check } = project({
      "a.graphql": "extend type Query { a: Book } type Book { id: ID }",
      "b.graphql": "extend type Query { b: Int } type Book { id: Int, title: String }",
      "d.gql": "{ a { id title } b }",
    });
    expect((await check("--schema", "*.graphql", "d.gql")).findings).toEqual([
      'b.graphql:1:42 error: "Book.id" is defined as both "ID" and "Int". Give it the same type in every source.',
    ]);
  });

  it("a URL is introspected with the given headers", async () => {
    const yoga = createYoga({ schema: createSchema({ typeDefs: remote }), logging: false });
    const { url } = await serve((request, response) => {
      if (request.headers.authorization === "Bearer a:b") void yoga(request, response);
      else response.writeHead(401).end("<html>");
    });
    const { run, runWith, load } = project({
      ...local,
      ".graphqlrc.yml": lines(
        "schema:",
        `  - ${url}:`,
        "      headers:",
        "        Authorization: Bearer ${TOKEN}",
      ),
    });
    expect(await run(...generate(`${url}?key=secret`))).toMatchObject({
      code: 2,
      stderr: `tessera-graphql: "${url}" answered with HTTP 401 and no schema. Pass credentials with --header "Authorization: …".\n`,
    });
    expect(await run(...generate(url), "d.graphql", "--header", "Authorization: Bearer a:b")).toMatchObject({
      code: 0,
    });
    expect((await load("o.mjs")).keys).toEqual({ Book: { fields: ["isbn"] } });
    expect(await runWith({ env: { TOKEN: "a:b" } }, "check", "d.graphql")).toMatchObject({ code: 0 });
  });

  it("a URL's @oneOf gives warnings, errors under --strict, and leaves other errors as they are", async () => {
    const { url } = await serveWithout([]);
    const { check } = project({
      "a.graphql": '{ count(by: { id: 1, title: "Emma" }) }',
      "b.graphql": "{ count(by: { isbn: 1 }) }",
    });
    expect(await check("--schema", url, "a.graphql")).toEqual({
      code: 0,
      findings: [expect.stringMatching(/^a.graphql:1:13 warning: .*OneOf/)],
    });
    expect((await check("--schema", url, "a.graphql", "--strict")).code).toBe(1);
    expect((await check("--schema", url, "a.graphql", "b.graphql")).code).toBe(1);
  });

  it.each([
    [[], '{ count(old: 1) @tag(name: "a") @tag(name: "b") }'],
    [["isOneOf"], "{ count(old: 1) @tag @tag }"],
    [["isOneOf", "isRepeatable"], "{ count(old: 1) @tag }"],
    [["isOneOf", "args(includeDeprecated"], "{ count @tag @tag }"],
    [["isOneOf", "isRepeatable", "args(includeDeprecated"], "{ count @tag }"],
  ])("a URL that does not know %j gives all that it does know", async (unknown, text) => {
    const { url } = await serveWithout(unknown);
    expect(await project({ "d.graphql": text }).check("--schema", url, "d.graphql")).toEqual({
      code: 0,
      findings: [],
    });
  });

  it("a directive stays repeatable when a local file declares it again", async () => {
    const { check } = project({
      "a.graphql": modern,
      "b.graphql": "directive @tag on QUERY",
      "d.gql": "{ count @tag @tag }",
    });
    expect(await check("--schema", "*.graphql", "d.gql")).toEqual({ code: 0, findings: [] });
  });

  it("a URL that redirects or cannot be reached gets a clear message, and the output stays", async () => {
    const { url, close } = await serve((_, response) =>
      response.writeHead(302, { location: "/login" }).end(),
    );
    const { run, read } = project({ ...local, "o.mjs": "before" });
    expect((await run(...generate(url))).stderr).toContain(`redirects to "${new URL("/login", url).href}".`);
    await close();
    expect(await run(...generate(url))).toMatchObject({
      code: 2,
      stderr: `tessera-graphql: Cannot reach "${url}": connect ECONNREFUSED ${new URL(url).host}. Check the URL and that the server is running.\n`,
    });
    expect(read("o.mjs")).toBe("before");
  });

  it.each(["schema.graphql", "schema.json"])("GitHub's %s works as it is published", async (name) => {
    const { run, read, load } = project({
      "local.graphql": 'extend interface Node @typePolicy(keyFields: "id")',
      "d.graphql": "{ viewer { login createdAt } }",
    });
    const source = join(root, "node_modules/@octokit/graphql-schema", name);
    expect(await run(...generate(source))).toMatchObject({ code: 0, stdout: "No problems. Wrote o.mjs.\n" });
    const module = await load("o.mjs");
    expect(module.keys["Repository"]).toEqual({ fields: ["id"] });
    expect(module.fields["Repository"]).toMatchObject({ createdAt: "DateTime", owner: "RepositoryOwner" });
    expect(gzipSync(read("o.mjs")).length).toBeLessThan(35_000);

    await run(...generate(source), "--prune", "d.graphql");
    // The members of what `node(id:)` gives are never pruned.
    const members = `Node: ${JSON.stringify(module.possibleTypes["Node"]).replaceAll(",", ", ")}`;
    expect(read("o.mjs")).toContain(members);
    expect(gzipSync(read("o.mjs").replace(members, "")).length).toBeLessThan(500);
  });
});
