// @vitest-environment jsdom
import { waitFor } from "@testing-library/react";
import { buildSchema } from "graphql";
import { createClient, emulateDefer, gql, useQuery } from "tessera-graphql";
import type { Transport } from "tessera-graphql";
import { schemaTransport } from "tessera-graphql/testing";
import { describe, expect, it } from "vitest";
import { manualClient } from "../support/manual.ts";
import { captureErrors, step } from "../support/react.tsx";
import { Part, ShelfPage, showWithPanel } from "./panel.tsx";
import { book, opening, part, stock } from "./support.ts";

const schema = buildSchema(`
  type Query { books: [Book!]! }
  type Book { id: ID!, title: String!, blurb: String!, stock: Stock! }
  type Stock { count: Int!, shelf: String! }
`);
const rootValue = { books: [{ id: "1", title: "Emma", blurb: "Matches", stock: { count: 3, shelf: "A" } }] };
const server = () => schemaTransport(schema, { rootValue });

async function withRule(
  client: ReturnType<typeof createClient>,
  page: React.ReactNode,
  name: string,
  rule: string,
) {
  captureErrors();
  const tools = await showWithPanel(client, page);
  await tools.press("Fragments");
  await tools.choose(name);
  await tools.press(rule);
  return { ...tools, becomes: (text: string) => waitFor(() => expect(tools.page()).toBe(text)) };
}

describe.each<[string, () => Transport]>([
  ["a server with @defer", server],
  ["emulateDefer", () => emulateDefer(server())],
  ["emulateDefer with shared requests", () => emulateDefer(server(), { maxRequests: 2 })],
])("with %s", (_, transport) => {
  it("holds one fragment until it is delivered", async () => {
    const client = createClient({ transport: transport() });
    const { press, becomes, shows, lists } = await withRule(client, <ShelfPage />, "Stock", "Hold");
    await press("reset the store");
    await becomes("[Emma][stock…][Matches]");
    await shows("td", "which is held");
    await lists(["Blurb@defer1 ready", "Stock@deferheld1 pending", "Title1 ready"]);
    await press("Deliver");
    await becomes("[Emma][3][Matches]");
    await press("Requests");
    await lists([expect.stringContaining("done")]);
  });

  it("fails one fragment, which a retry then brings", async () => {
    const client = createClient({ transport: transport() });
    const { press, becomes, shows } = await withRule(client, <ShelfPage />, "Blurb", "Fail");
    await press("reset the store");
    await becomes("[Emma][3][GRAPHQL]");
    await shows("td", "The devtools made Blurb fail.");
    await press("Deliver");
    await step(() => (client.resetErrors(), document.querySelector("button")!.click()));
    await becomes("[Emma][3][Matches]");
  });

  const Inner = gql`
    fragment Inner on Stock {
      shelf
    }
  `;
  const Outer = gql`
    fragment Outer on Book {
      stock {
        count
        ...Inner @defer
      }
    }
    ${Inner}
  `;
  const Beside = gql`
    fragment Beside on Book {
      stock {
        shelf
      }
      blurb
    }
  `;
  const Nested = gql`
    query Nested {
      books {
        id
        ...Outer @defer
        ...Beside @defer
      }
    }
    ${Outer}
    ${Beside}
  `;
  function NestedPage() {
    const [first] = (useQuery(Nested).data as any).books;
    return (
      <>
        <Part fragment={Outer} of={first} name="outer" />
        <Part fragment={Beside} of={first} name="beside" />
      </>
    );
  }

  it.each([
    ["Outer", "[outer…][A Matches]"],
    ["Beside", "[3][beside…]"],
  ])("holds %s, and not the fragment that shares a field with it", async (name, held) => {
    const client = createClient({ transport: transport() });
    const { press, becomes } = await withRule(client, <NestedPage />, name, "Hold");
    await press("reset the store");
    await becomes(held);
    await press("Deliver");
    await becomes("[3][A Matches]");
  });
});

describe("a held part", () => {
  async function held() {
    const { client, requests } = manualClient();
    const tools = await withRule(client, <ShelfPage />, "Stock", "Hold");
    await step(() => requests[0]!.send({ data: { books: [book("1", "Emma")] }, hasNext: true }));
    const incremental = [stock(3), { blurb: "Matches" }].map((data) => ({ path: ["books", 0], data }));
    await step(() => requests[0]!.send({ incremental, hasNext: false }));
    await step(() => requests[0]!.end());
    await tools.becomes("[Emma][stock…][Matches]");
    return tools;
  }

  it("can be failed", async () => {
    const { press, becomes } = await held();
    await press("Fail");
    await becomes("[Emma][GRAPHQL][Matches]");
  });

  it("arrives when the panel is removed", async () => {
    const { removePanel, becomes } = await held();
    await removePanel();
    await becomes("[Emma][3][Matches]");
  });

  it("is held again after a reload, and the closed panel says so", async () => {
    const first = await held();
    await first.unmount();
    const { client, requests } = manualClient();
    const { page, press, shows } = await showWithPanel(client, <ShelfPage />);
    await step(() => requests[0]!.send(opening));
    await step(() => requests[0]!.send(part("s", stock(3))));
    expect(page()).toBe("[Emma][stock…][blurb…]");
    await press("Close");
    await shows("button", "Holding Stock");
  });
});
