import { Cover, Covers, Retitle, Selected, Selection, Title } from "#documents";
import type { Prop } from "#documents";
import { gql, useFragment, useQuery, useRefetchableFragment } from "tessera-graphql";
import type { Client, ResultOf, VariablesOf } from "tessera-graphql";
import { describe, expectTypeOf, it } from "vitest";

declare const client: Client;
declare const covers: ResultOf<typeof Covers>;
declare const prop: Prop<typeof Cover>;
const book = covers.books[0]!;

describe("a fragment with arguments", () => {
  it("adds nothing to its operation's variables", () => {
    expectTypeOf<keyof VariablesOf<typeof Covers>>().toEqualTypeOf<"width">();
    useQuery(Covers, { variables: { width: 1 } });
    // @ts-expect-error No width.
    useQuery(Covers);
  });

  it("is masked, and read through a spread with or without arguments", () => {
    expectTypeOf(useFragment(Cover, book).cover).toEqualTypeOf<string>();
    expectTypeOf(useFragment(Cover, covers.book)?.cover).toEqualTypeOf<string | undefined>();
    expectTypeOf(client.store.readFragment(Cover, book, { variables: { size: 1 } })?.cover).toEqualTypeOf<
      string | undefined
    >();
    // @ts-expect-error It is masked.
    expectTypeOf(book.cover);
  });
});

describe("useRefetchableFragment", () => {
  it("reads as useFragment does, and takes any arguments", () => {
    const [data, refetch] = useRefetchableFragment(Cover, prop);
    expectTypeOf(data.cover).toEqualTypeOf<string>();
    expectTypeOf(refetch({ size: 128 })).toEqualTypeOf<Promise<void>>();
    void refetch();
    expectTypeOf(useRefetchableFragment(Cover, covers.book)[0]?.cover).toEqualTypeOf<string | undefined>();
    const [length] = useRefetchableFragment(Cover, book, { select: ({ cover }) => cover.length });
    expectTypeOf(length).toEqualTypeOf<number>();
    // @ts-expect-error It does not spread Title.
    useRefetchableFragment(Title, book);
  });

  it("checks arguments whose types are written by hand", () => {
    const Typed = gql<{ cover: string }, { size: number; format: string }>("");
    const [, refetch] = useRefetchableFragment(Typed, book);
    void refetch({ size: 1 });
    // @ts-expect-error Not a number.
    void refetch({ size: "big" });
    // @ts-expect-error Misspelt.
    void client.refetchFragment(Typed, book, { variables: { sise: 1 } });
  });
});

describe("client.refetchFragment", () => {
  it("gives a ref for the fragment, without the object's fields", async () => {
    const ref = await client.refetchFragment(Cover, book, { variables: { size: 128 } });
    expectTypeOf(useFragment(Cover, ref).cover).toEqualTypeOf<string>();
    expectTypeOf(ref).toExtend<Prop<typeof Cover>>();
    void client.refetchFragment(Cover, ref);
    // @ts-expect-error It has no fields.
    expectTypeOf(ref.id);
    // @ts-expect-error It does not spread Title.
    void client.refetchFragment(Title, book);
  });

  it("takes a ref written by hand", async () => {
    const ref = await client.refetchFragment(Cover, { __typename: "Book", id: "1" });
    expectTypeOf(useFragment(Cover, ref).cover).toEqualTypeOf<string>();
  });
});

it("types a @client field from the schema's extension", () => {
  const row = useQuery(Selection).data.books[0]!;
  expectTypeOf(useFragment(Selected, row).selected).toEqualTypeOf<boolean>();
  client.store.writeFragment(Selected, row, { selected: true });
  // @ts-expect-error Not a boolean.
  client.store.writeFragment(Selected, row, { selected: "yes" });
});

it("lets an optimistic object have an id that its mutation does not select", () => {
  void client.mutate(Retitle, { optimistic: { rename: { __typename: "Book", id: "1", title: "Emma" } } });
  void client.mutate(Retitle, { optimistic: { rename: { _id: 1, title: "Emma" } } });
  // @ts-expect-error Not a key.
  void client.mutate(Retitle, { optimistic: { rename: { isbn: "1", title: "Emma" } } });
  // @ts-expect-error The root has none.
  void client.mutate(Retitle, { optimistic: { id: "1" } });
});
