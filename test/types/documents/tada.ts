// GraphQL Code Generator reads its documents from this file too.
import { graphql } from "./graphql.ts";

export type { FragmentOf as Prop } from "gql.tada";

export const Reviews = graphql(`
  fragment Reviews on Book {
    reviews {
      id
      stars
    }
  }
`);

export const Title = graphql(`
  fragment Title on Book {
    title
  }
`);

export const BookRow = graphql(
  `
    fragment BookRow on Book {
      id
      title
      ...Reviews @defer
    }
  `,
  [Reviews],
);

export const DroidDetails = graphql(`
  fragment DroidDetails on Droid {
    primaryFunction
  }
`);

export const Name = graphql(`
  fragment Name on Character {
    name
  }
`);

export const Shelf = graphql(
  `
    query Shelf($shelf: ID!, $first: Int) {
      books(shelf: $shelf, first: $first) {
        id
        ...BookRow
      }
    }
  `,
  [BookRow],
);

export const Titles = graphql(`
  query Titles($first: Int) {
    books(first: $first) {
      id
      title
    }
  }
`);

export const Lent = graphql(
  `
    query Lent {
      lent {
        id
        ...Title
      }
      book(id: "1") {
        id
        ...Title
      }
    }
  `,
  [Title],
);

export const Later = graphql(
  `
    query Later($wanted: Boolean! = true) {
      books {
        id
        ...Title @include(if: $wanted)
        ...Reviews @defer
      }
      hero {
        __typename
        ...DroidDetails @defer
      }
    }
  `,
  [Title, Reviews, DroidDetails],
);

export const Inline = graphql(`
  query Inline {
    books {
      id
      ... @defer {
        title
      }
    }
  }
`);

export const Scalars = graphql(`
  query Scalars {
    books {
      isbn
      published
      notes
      place
      tags
    }
  }
`);

export const Hero = graphql(
  `
    query Hero {
      hero {
        __typename
        id
        ...Name
        ...DroidDetails
        ... on Human {
          height
        }
      }
    }
  `,
  [Name, DroidDetails],
);

export const Search = graphql(
  `
    query Search {
      search {
        ...Title
        ... on Character {
          name
        }
        ... on Droid {
          primaryFunction
        }
      }
    }
  `,
  [Title],
);

export const Catalog = graphql(`
  query Catalog($after: String) {
    catalog(first: 2, after: $after) @connection {
      edges {
        node {
          id
          title
        }
      }
    }
  }
`);

export const Rename = graphql(`
  mutation Rename($id: ID!, $title: String!) {
    rename(id: $id, title: $title) {
      id
      title
    }
  }
`);

export const Shuffle = graphql(
  `
    mutation Shuffle {
      shuffle {
        id
        ...Title
      }
    }
  `,
  [Title],
);

export const ReviewAdded = graphql(`
  subscription ReviewAdded($book: ID!) {
    reviewAdded(book: $book) {
      id
      stars
    }
  }
`);

export const Cover = graphql(`
  fragment Cover on Book
  @refetchable(queryName: "CoverQuery")
  @argumentDefinitions(size: { type: "Int!", defaultValue: 64 }, format: { type: "String" }) {
    cover(size: $size, format: $format)
  }
`);

export const Covers = graphql(
  `
    query Covers($width: Int!) {
      book(id: "1") {
        id
        ...Cover @arguments(size: $width)
      }
      books {
        id
        ...Cover
      }
    }
  `,
  [Cover],
);

export const Selected = graphql(`
  fragment Selected on Book {
    selected @client
  }
`);

export const Selection = graphql(
  `
    query Selection {
      books {
        id
        ...Selected
      }
    }
  `,
  [Selected],
);

export const Retitle = graphql(`
  mutation Retitle {
    rename(id: "1", title: "Emma") {
      title
    }
  }
`);
