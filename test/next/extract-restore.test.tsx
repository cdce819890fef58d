// @vitest-environment jsdom
import { Suspense } from "react";
import { gql, TesseraProvider, useFragment, useQuery, type Client } from "tessera-graphql";
import { expect, it } from "vitest";
import { manualClient, settle } from "../support/manual.ts";
import { hydrate, renderToHtml } from "./support.tsx";

const Blurb = gql<{ blurb: string }>`
  fragment Blurb on Book {
    blurb
  }
`;
const Book = gql<{ book: { title: string } }>`
  query Book {
    book {
      id
      title
      ...Blurb @defer
    }
  }
  ${Blurb}
`;

function Page() {
  const { book } = useQuery(Book).data;
  return (
    <h1>
      {book.title}
      <Suspense fallback="…">
        <BlurbOf book={book} />
      </Suspense>
    </h1>
  );
}

const BlurbOf = ({ book }: { book: object }) => <small>{useFragment(Blurb, book).blurb}</small>;
const App = ({ client }: { client: Client }) => (
  <TesseraProvider client={client}>
    <Page />
  </TesseraProvider>
);

it("hydrates the output of renderToPipeableStream from a snapshot, with no request", async () => {
  const server = manualClient();
  const rendered = renderToHtml(<App client={server.client} />);
  await expect.poll(() => server.requests.length).toBe(1);
  await server.requests[0]!.respond(
    { book: { __typename: "Book", id: "1", title: "Emma" } },
    { hasNext: true },
  );
  await server.requests[0]!.send({
    incremental: [{ path: ["book"], data: { blurb: "</script>" } }],
    hasNext: false,
  });
  const html = await rendered;
  expect(html).toContain("<small>&lt;/script&gt;</small>");

  const browser = manualClient();
  browser.client.store.restore(JSON.parse(JSON.stringify(server.client.store.extract())));
  const { main, errors } = await hydrate(`<main>${html}</main>`, <App client={browser.client} />);
  await settle();
  expect([main.textContent, errors, browser.requests]).toEqual(["Emma</script>", [], []]);
  expect(server.requests).toHaveLength(1);
});
