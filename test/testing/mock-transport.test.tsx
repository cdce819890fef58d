// @vitest-environment jsdom
import { render, screen } from "@testing-library/react";
import { createClient, gql, retry, TesseraProvider, useQuery } from "tessera-graphql";
import type { Transport } from "tessera-graphql";
import { mockTransport } from "tessera-graphql/testing";
import { expect, it } from "vitest";
import { BookRow, Boundary, forbidWarnings, quietly, reviews, Row } from "./library.tsx";

forbidWarnings();

const Book = gql<{ book: object }>`
  query Book($id: ID) {
    book(id: $id) {
      id
      ...BookRow
    }
  }
  ${BookRow}
`;
const book = { __typename: "Book", id: "1", title: "Emma" };
const text = () => document.body.textContent;

function show(transport: Transport) {
  const Page = () => <Row book={useQuery(Book, { variables: { id: "1" } }).data.book} />;
  render(
    <TesseraProvider client={createClient({ transport })}>
      <Boundary>
        <Page />
      </Boundary>
    </TesseraProvider>,
    quietly,
  );
}

it("shows each part once its answer is awaited, with no act in the test", async () => {
  const transport = mockTransport();
  show(retry(transport));
  const request = await transport.next();
  expect(request).toMatchObject({ operationName: "Book", variables: { id: "1" }, incremental: true });
  expect(text()).toBe("waiting");
  await request.respond({ book }, { hasNext: true });
  expect(text()).toBe("Emmawaiting");
  await request.send({ incremental: [{ path: ["book"], data: { reviews } }], hasNext: false });
  expect(text()).toBe("EmmaWitty");
  await expect(request.respond({ book })).rejects.toThrow("has ended");
});

it("lets a test wait with findBy instead", async () => {
  const transport = mockTransport();
  show(transport);
  const request = await transport.next("Book");
  void request.respond({ book }, { hasNext: true });
  void request.send({ incremental: [{ path: ["book"], data: { reviews } }], hasNext: false });
  expect((await screen.findByText("Witty")).tagName).toBe("P");
});

it("fails a request, or the rest of one", async () => {
  const transport = mockTransport();
  show(transport);
  const request = await transport.next();
  await request.respond({ book }, { hasNext: true });
  await request.fail(new Error("Cable cut"));
  expect(text()).toContain("EmmaThe request failed: Cable cut");
});

it("gives requests by name in any order, and shows what came when none matches", async () => {
  const transport = mockTransport();
  const client = createClient({ transport });
  const awaited = transport.next("B");
  const results = [
    client.query("query A($n: Int) { a(n: $n) }", { variables: { n: 1 } }),
    client.query("query B { b }"),
  ];
  await (await awaited).respond({ b: 2 });
  await expect(transport.next("C", { timeout: 0 })).rejects.toThrow(
    'query A with variables {"n":1}\nquery A($n: Int) { a(n: $n) }',
  );
  await (await transport.next()).respond({ a: 1 });
  expect((await Promise.all(results)).map(({ data }) => data)).toEqual([{ a: 1 }, { b: 2 }]);
  await expect(transport.next(undefined, { timeout: 0 })).rejects.toThrow("The requests so far: query A");
});

it("answers by operation name, and fails an unexpected request with its text", async () => {
  const transport = mockTransport({
    A: { data: { a: 1 } },
    B: ({ variables }) => ({ data: { b: variables.n } }),
    C: "manual",
  });
  const { query } = createClient({ transport });
  expect((await query("query A { a }")).data).toEqual({ a: 1 });
  expect((await query("query B($n: Int) { b(n: $n) }", { variables: { n: 2 } })).data).toEqual({ b: 2 });
  const manual = query("query C { c }");
  await (await transport.next()).respond({ c: 3 });
  expect((await manual).data).toEqual({ c: 3 });
  await expect(query("query constructor { d }")).rejects.toThrow(
    /Unexpected request.*\nquery constructor \{ d \}\n.*answers for A, B, C/,
  );
  expect(transport.requests.map((each) => each.operationName)).toEqual(["A", "B", "C", "constructor"]);
});

it("sends a subscription's events, and shows when the client leaves", async () => {
  const transport = mockTransport();
  const watcher = createClient({ transport }).subscribe("subscription { count }");
  const counts: unknown[] = [];
  const stop = watcher.subscribe(({ data }) => data && counts.push(data.count));
  const request = await transport.next();
  await request.respond({ count: 1 });
  await request.respond({ count: 2 });
  stop();
  await request.respond({ count: 3 });
  expect([counts, request.signal.aborted]).toEqual([[1, 2], true]);
});
