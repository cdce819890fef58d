import { parse } from "graphql";
import { asFragment, fragmentEquals, gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { book, reading, typed } from "../support/reading.ts";

const TEXT = `
  fragment Year on Book { year }
  fragment Byline on Author { name }
  fragment Card on Book { title ...Year author { id ...Byline } }`;
const author = typed("Author")({ id: "a", name: "Austen" });
const emma = book("1", { title: "Emma", year: 1815, author });

describe.each([
  ["a string", TEXT],
  ["a parsed document", parse(TEXT)],
  ["gql", gql(TEXT)],
])("several fragments in %s", (_, Fragments: any) => {
  async function loaded(selection: string) {
    const tools = reading();
    const data = await tools.load(`{ book { id ${selection} } } ${TEXT}`, { book: emma });
    return { ...tools, ref: data.book };
  }

  it("mean, at each level, the one that the ref was itself spread with", async () => {
    const { store, ref } = await loaded("...Card");
    const card = store.readFragment(Fragments, ref);
    expect(card).toMatchObject({ title: "Emma" });
    expect(store.readFragment(Fragments, card)).toEqual({ __typename: "Book", year: 1815 });
    expect(store.readFragment(Fragments, card.author)).toEqual({ __typename: "Author", name: "Austen" });
  });

  it("mean the first in the document when the ref was spread with two", async () => {
    const { store, ref } = await loaded("...Card ...Year");
    expect(store.readFragment(Fragments, ref)).toEqual({ __typename: "Book", year: 1815 });
  });

  it("mean the first for a ref that is written by hand", async () => {
    const { store } = await loaded("...Card");
    expect(store.readFragment(Fragments, book("1"))).toEqual({ __typename: "Book", year: 1815 });
  });

  it.each(["...Card @defer", "... on Book { ...Card }", "...Year @skip(if: true) ...Card"])(
    "mean the same to a watcher, through %s",
    async (selection) => {
      const { follow, ref } = await loaded(selection);
      expect(follow(Fragments, ref).current()).toMatchObject({ status: "ready", data: { title: "Emma" } });
    },
  );

  it("mean the same to writeFragment", async () => {
    const { store, ref } = await loaded("...Card");
    store.writeFragment(Fragments, ref, { title: "Persuasion", year: 1817, author });
    expect(store.readFragment("fragment F on Book { title year }", ref)).toMatchObject({
      title: "Persuasion",
      year: 1817,
    });
  });

  it("mean the same to asFragment", async () => {
    const { ref } = await loaded("...Card");
    expect(asFragment(ref, Fragments)).toBe(ref);
  });

  it("mean the same to fragmentEquals", async () => {
    const { load } = reading();
    const { books } = await load(`{ books { ...Card } } ${TEXT}`, {
      books: [emma, { ...emma, id: "2", title: "Sanditon" }],
    });
    expect(fragmentEquals(Fragments, books[0], books[1])).toBe(false);
  });
});

it("does not take a fragment's dependency for it where only the dependency applies", async () => {
  const text = "fragment Film on Film { minutes ...Titled } fragment Titled on Book { title }";
  const { load } = reading();
  const data = await load(`{ book { id ...Film ...Titled } } ${text}`, {
    book: book("1", { title: "Emma" }),
  });
  expect(asFragment(data.book, text)).toBeUndefined();
});
