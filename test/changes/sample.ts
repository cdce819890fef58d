import { gql } from "tessera-graphql/core";
import { email, page } from "./support.ts";

/** What `snapshot-v1.json` was extracted from: these options, and this response to this query. */
export const options = { identity: { Seat: ["row", "number"], Stats: false } };

export const Sample = gql`
  query Sample {
    viewer {
      id
      name
      friend {
        id
        friend {
          id
        }
      }
      settings {
        theme
        tags {
          name
        }
      }
    }
    book(isbn: "0-1", filter: { tags: ["a", "図"], old: false }) {
      isbn @identity
      title
    }
    planet {
      code @identity(scope: GLOBAL)
      name
    }
    thing {
      __id
      name
    }
    seat {
      row
      number
      free
    }
    stats {
      id
      count
    }
    search {
      ... on Named {
        name
      }
      ... on Email {
        id
        subject
      }
    }
    feed(first: 2) @connection(key: "Sample_feed") {
      edges {
        cursor
        node {
          id
          subject
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
    }
    grid
    json
    nothing
  }
`;

export const Broken = gql`
  query Broken {
    viewer {
      id
      avatar
    }
  }
`;
export const avatarError = { message: "No avatar", path: ["viewer", "avatar"], extensions: { code: "GONE" } };

const user = (id: string | number, rest: object) => ({ __typename: "User", id, ...rest });

export const sample = {
  viewer: user(0, {
    name: 'Ada "図書館📚" </script>',
    friend: user("2", { friend: user(0, {}) }),
    settings: { __typename: "Settings", theme: "dark", tags: [{ __typename: "Tag", name: "x" }, null] },
  }),
  book: { __typename: "Book", isbn: "0-1", title: "Emma" },
  planet: { __typename: "Planet", code: "P3", name: "Earth" },
  thing: { __typename: "Thing", __id: "T", name: "Spoon" },
  seat: { __typename: "Seat", row: "A", number: 7, free: false },
  stats: { __typename: "Stats", id: "s", count: 0 },
  search: [{ __typename: "Droid", name: "R2" }, email("a")],
  feed: {
    __typename: "EmailConnection",
    edges: page("ab").edges,
    pageInfo: { __typename: "PageInfo", hasNextPage: true, endCursor: "b" },
  },
  grid: [[1, 2.5], [], null],
  json: { link: 1, json: [{ __typename: "Email", id: "a" }], empty: {} },
  nothing: null,
};
