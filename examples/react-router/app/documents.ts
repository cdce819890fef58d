import { gql } from "tessera-graphql";

export const Reviews = gql<{ reviews: { id: string; text: string }[] }>`
  fragment Reviews on Book {
    reviews {
      id
      text
    }
  }
`;

export const BookRow = gql<{ id: string; title: string; starred: boolean }>`
  fragment BookRow on Book {
    id
    title
    starred
    ...Reviews @defer
  }
  ${Reviews}
`;

export const Shelf = gql<
  { viewer: { name: string }; shelf: { name: string; books: object[] } | null },
  { id: string }
>`
  query Shelf($id: ID!) {
    viewer {
      id
      name
    }
    shelf(id: $id) {
      id
      name
      books {
        ...BookRow
      }
    }
  }
  ${BookRow}
`;

export const Catalog = gql<{ books: object[] }>`
  query Catalog {
    books {
      ...BookRow
    }
  }
  ${BookRow}
`;

export const Star = gql<{ star: { id: string; starred: boolean } | null }, { id: string; starred: boolean }>`
  mutation Star($id: ID!, $starred: Boolean!) {
    star(id: $id, starred: $starred) {
      id
      starred
    }
  }
`;
