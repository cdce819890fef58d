import { beforeAll, describe, expect, it } from "vitest";
import { examples } from "../testing/examples.ts";
import { entries, install, type App } from "./support.ts";

const suite = `
import { render, screen } from "@testing-library/react";
import { buildSchema } from "graphql";
import { createElement as h, Suspense } from "react";
import { createClient, gql, TesseraProvider, useFragment, useQuery } from "tessera-graphql";
import { fixture, mockTransport, schemaTransport } from "tessera-graphql/testing";

const Title = gql("fragment Title on Book { title }");
const Featured = gql("query Featured { featured { id ...Title } }", Title);
const Row = ({ book }) => h("h1", null, useFragment(Title, book).title);
const Page = () => h(Row, { book: useQuery(Featured).data.featured });
const schema = buildSchema("type Book { id: ID! title: String! } type Query { featured: Book }");
const show = (transport) =>
  render(h(TesseraProvider, { client: createClient({ transport }) }, h(Suspense, null, h(Page))));

console.error = (...message) => { throw new Error(message.join(" ")); };

test("fixture", () => {
  render(h(Row, { book: fixture(Title, { title: "Emma" }, { schema }) }));
  expect(screen.getByRole("heading").textContent).toBe("Emma");
});

test("mockTransport", async () => {
  const transport = mockTransport();
  show(transport);
  await (await transport.next()).respond({ featured: { __typename: "Book", id: "1", title: "Emma" } });
  expect(screen.getByRole("heading").textContent).toBe("Emma");
});

test("schemaTransport", async () => {
  show(schemaTransport(schema, { rootValue: { featured: { id: "1", title: "Emma" } } }));
  expect((await screen.findByRole("heading", {}, { timeout: 20000 })).textContent).toBe("Emma");
}, 30000);
`;

/** Each entry loads, and one that has `createClient` has the same one. */
const everyEntry = `
${entries.map((entry, index) => `import * as entry${index} from "${entry}";`).join("\n")}
import { createClient } from "tessera-graphql/core";

test("entries", () => {
  for (const entry of [${entries.map((_, index) => `entry${index}`).join()}] as Record<string, unknown>[]) {
    expect(Object.keys(entry).length).toBeGreaterThan(0);
    expect(entry.createClient ?? createClient).toBe(createClient);
  }
});`;

const typed = `
import { createClient, gql, TesseraError } from "tessera-graphql";
import { mockTransport } from "tessera-graphql/testing";

test("a typed query", async () => {
  const transport = mockTransport();
  const result = createClient({ transport }).query(gql<{ title: string }, {}>("query Title { title }"));
  await (await transport.next()).respond({ title: "Emma" });
  const title: string = (await result).data.title;
  expect(title).toBe("Emma");
});

test("a stack trace", async () => {
  const error = await createClient({ transport: () => Promise.reject("down") }).query("{ a }").catch((each) => each);
  expect(error).toBeInstanceOf(TesseraError);
  const [, path, line] = error.stack.match(/([^ (]+errors[.]ts):([0-9]+)/);
  expect(require("fs").readFileSync(path, "utf8").split("\\n")[line - 1]).toContain("new TesseraError(");
});`;

const mixed = `
import { createRequire } from "node:module";
import { createClient } from "tessera-graphql";

test("import and require", () => {
  expect(createRequire(import.meta.url)("tessera-graphql").createClient).toBe(createClient);
});`;

const presetEnv = ["@babel/preset-env", { targets: { node: "current" } }];
const config = (settings: object) => JSON.stringify({ testEnvironment: "jsdom", ...settings });

describe.each(["29", "30"])("Jest %s", (version) => {
  let app: App;

  beforeAll(async () => {
    app = await install(
      {
        "@babel/preset-env": "7",
        "@babel/preset-typescript": "7",
        "@testing-library/dom": "10",
        "@testing-library/react": "16",
        "@types/jest": version,
        "@types/react": "19",
        graphql: "16",
        jest: version,
        "jest-environment-jsdom": version,
        next: "16",
        react: "19",
        "react-dom": "19",
        "ts-jest": "29",
        typescript: "5.9",
      },
      { type: "commonjs", babel: { presets: [presetEnv, "@babel/preset-typescript"] } },
    );
    await app.write({
      "jest.config.cjs": examples()["jest.config.cjs"]!,
      "ts-jest.json": config({ preset: "ts-jest", testMatch: ["**/*.test.ts"] }),
      "tsconfig.json": JSON.stringify({
        compilerOptions: { strict: true, target: "es2022", module: "commonjs", esModuleInterop: true },
      }),
      // What the manual of 0.1 asked for.
      "transformed.json": config({
        transform: { "\\.m?js$": ["babel-jest", { presets: [presetEnv] }] },
        transformIgnorePatterns: ["/node_modules/(?!(.*/)?(tessera-graphql|eventsource-parser)/)"],
        testMatch: ["**/kit.test.js"],
      }),
      "esm.json": config({ transform: {}, testMatch: ["**/*.esm.mjs"] }),
      "kit.test.js": suite,
      "entries.test.ts": everyEntry,
      "typed.test.ts": typed,
      "kit.esm.mjs": suite,
      "mixed.esm.mjs": mixed,
    });
    return () => app.remove();
  });

  /** How many tests passed. It throws if one fails. */
  async function jest(settings: string, { flags = [] as string[], only = "." } = {}): Promise<number> {
    const options = ["--json", "--runInBand", "--cacheDirectory", "cache", "--config", settings, only];
    const output = await app.run(process.execPath, [...flags, "node_modules/jest/bin/jest.js", ...options]);
    return JSON.parse(output).numPassedTests;
  }

  const flags = ["--experimental-vm-modules"];

  it("loads every entry, with the manual's configuration", async () => {
    expect(await jest("jest.config.cjs")).toBe(6);
  });

  it("loads every entry and its types, with ts-jest", async () => {
    expect(await jest("ts-jest.json")).toBe(3);
  });

  it("works when it transforms the package", async () => {
    expect(await jest("transformed.json")).toBe(3);
  });

  it("works in ES module mode with no transform", async () => {
    expect(await jest("esm.json", { flags, only: "kit" })).toBe(3);
  });

  // Before these, Jest cannot require an ES module in any mode.
  it.runIf(version === "30" && parseInt(process.versions.node) >= 24)(
    "gives import and require one copy in ES module mode",
    async () => {
      expect(await jest("esm.json", { flags, only: "mixed" })).toBe(1);
    },
  );
});
