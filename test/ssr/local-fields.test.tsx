// @vitest-environment jsdom
import type { ReactNode } from "react";
import { text } from "node:stream/consumers";
import { renderToPipeableStream } from "react-dom/server";
import { createClient, gql, useFragment, useQuery, type Client } from "tessera-graphql";
import { createBrowserPage, createServerPage, StreamProvider } from "tessera-graphql/ssr";
import { describe, expect, it } from "vitest";
import { hydrate } from "../next/support.tsx";

const book = { __typename: "Book", id: "1", title: "Emma" };
const Picked = gql<any>`
  fragment Picked on Book {
    picked @client
  }
`;
const Shelf = gql<any>`
  query Shelf {
    book {
      id
      title
      picked @client
      ...Picked
    }
    open @client {
      id
      title
    }
  }
  ${Picked}
`;
const Theme = gql<any>`
  query Theme {
    theme @client
  }
`;

const newClient = () =>
  createClient({
    transport: async () => ({ data: { book } }),
    fields: { "Book.picked": { initial: false }, "Query.theme": { initial: "light" } },
  });

/** Renders on a server, and hydrates in a browser that has written local fields already, as `persist` does. */
async function visit(app: ReactNode, write: (client: Client) => void) {
  const page = createServerPage(newClient());
  const html = await new Promise<string>((resolve, reject) => {
    const stream = renderToPipeableStream(<StreamProvider page={page}>{app}</StreamProvider>, {
      onShellReady: () => resolve(text(stream.pipe(page.injectNode()))),
      onShellError: reject,
    });
  });
  const client = newClient();
  write(client);
  const start = () => <StreamProvider page={createBrowserPage(client)}>{app}</StreamProvider>;
  const { main, errors } = await hydrate(`<main>${html}</main>`, start);
  return { served: /<p>(.*?)<\/p>/.exec(html)?.[1], shown: main.textContent, errors };
}

describe("a local field that the browser has written before it hydrates", () => {
  it("causes no mismatch in a query or a fragment", async () => {
    function Page() {
      const { data } = useQuery(Shelf);
      const { picked } = useFragment(Picked, data.book);
      return <p>{[data.book.picked, picked, data.open?.title].join()}</p>;
    }
    const picked = { ...book, picked: true };
    expect(
      await visit(<Page />, ({ store }) => store.writeQuery(Shelf, { data: { book: picked, open: book } })),
    ).toEqual({ served: "false,false,", shown: "true,true,Emma", errors: [] });
  });

  it("causes no mismatch in a query that has only local fields", async () => {
    const Page = () => <p>{useQuery(Theme).data.theme}</p>;
    expect(
      await visit(<Page />, ({ store }) => store.writeQuery(Theme, { data: { theme: "dark" } })),
    ).toEqual({ served: "light", shown: "dark", errors: [] });
  });
});
