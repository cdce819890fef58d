import { gql } from "tessera-graphql";

// The tests answer these by hand, so they need no schema.

export const Blurb = gql<{ blurb: string }>`
  fragment Blurb on Book {
    blurb
    sequel {
      id
      title
    }
  }
`;
export const Price = gql<{ price: string }>`
  fragment Price on Book {
    price
  }
`;

export const Lab = gql<
  { book: { id: string; title: string; pages?: number; tags: string[] } },
  { run: string }
>`
  query Lab($run: ID!) {
    book(id: $run) {
      id
      title
      tags @stream(initialCount: 1)
      ... @defer(label: "pages") {
        pages
      }
      ...Blurb @defer(label: "blurb")
      ...Price @defer(label: "price")
    }
  }
  ${Blurb}
  ${Price}
`;

export const LabTitle = gql<{ book: { title: string } }, { run: string }>`
  query LabTitle($run: ID!) {
    book(id: $run) {
      id
      title
    }
  }
`;

export const LabEdit = gql<object, { run: string }>`
  mutation LabEdit($run: ID!) {
    edit(id: $run) {
      id
      title
      price
    }
  }
`;
