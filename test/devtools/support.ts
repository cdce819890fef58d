import { gql, observe } from "tessera-graphql/core";
import type { ClientEvent } from "tessera-graphql/core";
import { manualClient } from "../support/manual.ts";

export const Stock = gql`
  fragment Stock on Book {
    stock {
      count
    }
  }
`;
export const Blurb = gql`
  fragment Blurb on Book {
    blurb
  }
`;
export const Title = gql`
  fragment Title on Book {
    title
  }
`;
export const Titles = gql`
  query Titles {
    books {
      id
      ...Title
    }
  }
  ${Title}
`;
export const Shelf = gql`
  query Shelf {
    books {
      id
      ...Title
      ...Stock @defer
      ...Blurb @defer
    }
  }
  ${Title}
  ${Stock}
  ${Blurb}
`;
export const Rename = gql`
  mutation Rename($title: String!) {
    rename(title: $title) {
      id
      title
    }
  }
`;

export const book = (id: string, title: string) => ({ __typename: "Book", id, title });
export const stock = (count: number) => ({ stock: { __typename: "Stock", count } });
export const emma = { __typename: "Book", id: "1" };

/** The first payload of `Shelf` for one book. */
export const opening = {
  data: { books: [book("1", "Emma")] },
  pending: [
    { id: "s", path: ["books", 0] },
    { id: "b", path: ["books", 0] },
  ],
  hasNext: true,
};

export const part = (id: string, data: object, hasNext = true) => ({
  incremental: [{ id, data }],
  completed: [{ id }],
  hasNext,
});

export function observed(options: object = {}) {
  const { client, requests } = manualClient(options);
  const events: ClientEvent[] = [];
  const stop = observe(client, (event) => events.push(event));
  const of = <Type extends ClientEvent["type"]>(type: Type) =>
    events.filter((event): event is Extract<ClientEvent, { type: Type }> => event.type === type);
  const causes = () => of("request").map(({ cause }) => [cause.kind, cause.path].filter(Boolean).join(" "));
  return { client, requests, events, stop, of, causes };
}
