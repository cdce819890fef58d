import { beforeAll, expect, it } from "vitest";
import { examples } from "../testing/examples.ts";
import { install, type App } from "./support.ts";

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

let app: App;

beforeAll(async () => {
  app = await install(
    {
      "@babel/preset-env": "7",
      "@testing-library/dom": "10",
      "@testing-library/react": "16",
      graphql: "16",
      jest: "30",
      "jest-environment-jsdom": "30",
      react: "19",
      "react-dom": "19",
    },
    { type: "commonjs" },
  );
  await app.write({
    "jest.config.cjs": examples()["jest.config.cjs"]!,
    "esm.json": JSON.stringify({ testEnvironment: "jsdom", transform: {}, testMatch: ["**/*.esm.mjs"] }),
    "kit.test.js": suite,
    "kit.esm.mjs": suite,
  });
  return () => app.remove();
});

async function jest(config: string, ...flags: string[]) {
  const command = [...flags, "node_modules/jest/bin/jest.js", "--json", "--runInBand", "--config", config];
  return JSON.parse(await app.run(process.execPath, command));
}

it("works in Jest with the manual's configuration", async () => {
  expect(await jest("jest.config.cjs")).toMatchObject({ numPassedTests: 3, success: true });
});

it("works in Jest's ES module mode with no transform", async () => {
  expect(await jest("esm.json", "--experimental-vm-modules")).toMatchObject({
    numPassedTests: 3,
    success: true,
  });
});
