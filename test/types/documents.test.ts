import { asFragment, asType, fragmentEquals } from "tessera-graphql/core";
import type { AnyDocument } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { collect, manualClient, settle } from "../support/manual.ts";
import * as codegenString from "./documents/codegen-string.ts";
import * as codegen from "./documents/codegen.ts";
import { graphql } from "./documents/graphql.ts";
import * as tada from "./documents/tada.ts";

const emma = { __typename: "Book", id: "1", title: "Emma" };
const reviews = [{ __typename: "Review", id: "r1", stars: 5 }];
const variables = { shelf: "new" };

// The type tests cover each tool's types; here the three run the same code.
const tools: [string, Record<keyof typeof tada, AnyDocument>][] = [
  ["gql.tada", tada],
  ["GraphQL Code Generator", codegen],
  ["GraphQL Code Generator in string mode", codegenString],
];

describe.each(tools)(
  "documents from %s",
  (_, { BookRow, DroidDetails, Hero, Name, Rename, ReviewAdded, Reviews, Shelf, Titles }) => {
    it("are sent with their fragments, masked, and filled in as deferred parts arrive", async () => {
      const { client, requests } = manualClient();
      const shelf = collect(client.watch(Shelf, { variables }));
      await settle();
      const request = requests[0]!;
      expect(request).toMatchObject({ operationName: "Shelf", variables, incremental: true });
      expect(request.query!.match(/fragment \w+/g)!.sort()).toEqual(["fragment BookRow", "fragment Reviews"]);

      await request.respond({ books: [emma] }, { pending: [{ id: "0", path: ["books", 0] }], hasNext: true });
      const [book] = shelf.current().data.books;
      expect(book).toEqual({ __typename: "Book", id: "1" });
      const row = collect(client.watchFragment(BookRow, book)).current().data;
      expect(row).toEqual(emma);
      const deferred = collect(client.watchFragment(Reviews, row));
      expect(deferred.current().status).toBe("pending");

      await request.send({
        incremental: [{ id: "0", data: { reviews } }],
        completed: [{ id: "0" }],
        hasNext: false,
      });
      expect(deferred.current().data).toEqual({ __typename: "Book", reviews });
      expect(fragmentEquals(BookRow, book, { ...emma, reviews })).toBe(true);
      expect(fragmentEquals(BookRow, book, { ...emma, reviews: [] })).toBe(false);
    });

    it("tell type cases apart", () => {
      const { store } = manualClient().client;
      store.writeQuery(Hero, { data: { hero: { __typename: "Human", id: "1", name: "Leia", height: 1.5 } } });
      const hero = store.readQuery(Hero)!.hero as object;
      expect(asFragment(hero, DroidDetails)).toBeUndefined();
      expect(asType(hero, "Human")).toEqual({ __typename: "Human", id: "1", height: 1.5 });
      expect(store.readFragment(Name, asFragment(hero, Name)!)).toEqual({
        __typename: "Human",
        name: "Leia",
      });
    });

    it("mutate, optimistically first", async () => {
      const { client, requests } = manualClient();
      client.store.writeQuery(Titles, { data: { books: [emma] } });
      const titles = collect(client.watch(Titles));
      const sent = client.mutate(Rename, {
        variables: { id: "1", title: "Draft" },
        optimistic: { rename: { ...emma, title: "Draft" } },
      });
      await settle();
      await requests[0]!.respond({ rename: { ...emma, title: "Final" } });
      await sent;
      expect(titles.seen.map(({ data }) => data.books[0].title)).toEqual(["Draft", "Final"]);
    });

    it("subscribe", async () => {
      const { client, requests } = manualClient();
      const events = collect(client.subscribe(ReviewAdded, { variables: { book: "1" } }));
      await settle();
      await requests[0]!.respond({ reviewAdded: reviews[0] });
      expect(events.current().data).toEqual({ reviewAdded: reviews[0] });
      events.stop();
    });
  },
);

it("gives the fields of a gql.tada fragment with `@_unmask @unmask`, as its type says", () => {
  const Stars = graphql(`
    fragment Stars on Review @_unmask @unmask {
      stars
    }
  `);
  const Query = graphql(
    `
      {
        books {
          reviews {
            id
            ...Stars
          }
        }
      }
    `,
    [Stars],
  );
  const { store } = manualClient().client;
  store.writeQuery(Query, { data: { books: [{ __typename: "Book", reviews }] } });
  const review = store.readQuery(Query)!.books[0]!.reviews[0]!;
  expect(review.stars).toBe(5);
  expect(store.readFragment(Stars, review)).toEqual({ __typename: "Review", stars: 5 });
});
