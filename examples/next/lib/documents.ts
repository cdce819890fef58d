import { gql } from "tessera-graphql";

// Both sides import this module, so it has no "use client".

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

export const Title = gql<{ title: string }>`
  fragment Title on Book {
    title
  }
`;

export const Shelf = gql<
  { viewer: { name: string }; shelf: { name: string; books: { id: string }[] } | null },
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
        id
        ...BookRow
      }
    }
  }
  ${BookRow}
`;

export const Catalog = gql<{ books: { id: string; title: string }[] }>`
  query Catalog {
    books {
      id
      title
      ...Reviews @defer
    }
  }
  ${Reviews}
`;

export const Summary = gql<{ books: { id: string }[] }>`
  query Summary {
    books {
      id
      ...Title
      ...BookRow
    }
  }
  ${Title}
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
