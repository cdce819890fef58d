import { parse, print } from "graphql";
import {
  asFragment,
  asType,
  gql,
  useFragment,
  useFragmentState,
  useMutation,
  useQuery,
  useSubscription,
} from "tessera-graphql";
import type { Client, ResultOf, TypedDocument } from "tessera-graphql";
import { describe, expectTypeOf, it } from "vitest";

declare const client: Client;
type Unknown = Record<string, unknown>;

describe("a document without types", () => {
  const Query = gql`
    {
      books {
        id
      }
    }
  `;
  const Fragment = gql`
    fragment Title on Book {
      title
    }
  `;

  it("gives unknown fields, never `any`", async () => {
    expectTypeOf(useQuery(Query).data).toEqualTypeOf<Unknown>();
    expectTypeOf(useQuery("{ books { id } }").data).toEqualTypeOf<Unknown>();
    expectTypeOf(useQuery(parse("{ books { id } }")).data).toEqualTypeOf<Unknown>();
    expectTypeOf((await client.query("{ books { id } }")).data.books).toBeUnknown();
    expectTypeOf(useMutation("mutation { shuffle { id } }")[1].data).toEqualTypeOf<Unknown | undefined>();
    expectTypeOf(useSubscription("subscription { tick }").data).toEqualTypeOf<Unknown | undefined>();
  });

  it("takes any variables, or none", () => {
    interface Variables {
      id: string;
    }
    const variables: Variables = { id: "1" };
    useQuery(Query, { variables });
    useQuery(Query, { variables: { id: 1 }, skip: true });
    void client.query("{ books { id } }", { variables });
    void client.mutate("mutation { shuffle { id } }");
    void useMutation(Query, { variables })[0]();
    void useMutation(Query)[0]({ variables, optimistic: { rename: { id: "1" } } });
    // @ts-expect-error Not an object.
    useQuery(Query, { variables: "id" });
  });

  it("takes any ref, and any data to write", () => {
    const { book } = useQuery(Query).data;
    expectTypeOf(useFragment(Fragment, book)).toEqualTypeOf<Unknown>();
    expectTypeOf(useFragment(Fragment, [{}])).toEqualTypeOf<Unknown[]>();
    expectTypeOf(
      useFragment("fragment Title on Book { title }", {} as object | null),
    ).toEqualTypeOf<Unknown | null>();
    expectTypeOf(asType({} as Unknown, "Book")).toEqualTypeOf<Unknown | undefined>();
    expectTypeOf(asFragment({} as Unknown, Fragment)).toEqualTypeOf<Unknown | undefined>();
    client.watchFragment(Fragment, {} as object);
    client.store.writeQuery(Query, { data: { books: [{ id: "1" }] } });
    client.store.writeFragment(Fragment, { __typename: "Book", id: "1" }, { title: "Emma" });
  });

  it("must still be a document", () => {
    // @ts-expect-error The options in its place.
    useQuery({ query: Query });
    // @ts-expect-error A failed import.
    useQuery(undefined);
  });
});

describe("`gql` with type arguments", () => {
  interface Book {
    id: string;
    title: string;
  }
  const Query = gql<{ book: Book | null }, { id: string }>("query ($id: ID!) { book(id: $id) { id title } }");
  const Title = gql<{ title: string }>("fragment Title on Book { title }");

  it("gives a document that graphql takes, and that an annotation can type", () => {
    expectTypeOf(print(Query)).toEqualTypeOf<string>();
    const Count: TypedDocument<{ count: number }> = gql("{ count }");
    expectTypeOf(useQuery(Count).data.count).toEqualTypeOf<number>();
  });

  it("has a cast as its equal, for a document from another parser", () => {
    const Parsed = parse("{ count }") as TypedDocument<{ count: number }, { id: string }>;
    expectTypeOf(useQuery(Parsed, { variables: { id: "1" } }).data).toEqualTypeOf<{ count: number }>();
    // @ts-expect-error No variables.
    useQuery(Parsed);
  });

  it("types data and variables", () => {
    expectTypeOf<ResultOf<typeof Query>["book"]>().toEqualTypeOf<Book | null>();
    const { book } = useQuery(Query, { variables: { id: "1" } }).data;
    expectTypeOf(useFragment(Title, book)).toEqualTypeOf<{ title: string } | null>();
    // @ts-expect-error No variables.
    useQuery(Query);
  });

  it("lets a write add __typename to data that an interface types", () => {
    const variables = { id: "1" };
    client.store.writeQuery(Query, {
      variables,
      data: { book: { __typename: "Book", id: "1", title: "Emma" } },
    });
    // @ts-expect-error No title.
    client.store.writeQuery(Query, { variables, data: { book: { id: "1" } } });
  });

  it("keeps a fragment's type when the ref is `any`", () => {
    const ref = JSON.parse("{}");
    expectTypeOf(useFragment(Title, ref)).toEqualTypeOf<{ title: string }>();
    expectTypeOf(useFragmentState(Title, ref).data).toEqualTypeOf<{ title: string } | undefined>();
  });
});
