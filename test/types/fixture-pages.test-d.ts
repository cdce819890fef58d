import type { TypedDocument } from "tessera-graphql";
import { fixture } from "tessera-graphql/testing";
import { it } from "vitest";
import { graphql } from "./documents/graphql.ts";

const Inferred = graphql(`
  fragment Inferred on Query {
    catalog(first: 2) @connection {
      edges {
        node {
          id
        }
      }
    }
  }
`);

declare const Generated: TypedDocument<{
  " $fragmentName"?: "GeneratedFragment";
  catalog: { nodes: { id: string }[]; pageInfo: { hasNextPage: boolean } };
}>;

it("a fixture takes the pageInfo of a connection, selected or not", () => {
  fixture(Inferred, { catalog: { edges: [] } });
  fixture(Inferred, { catalog: { edges: [], pageInfo: { hasNextPage: true, endCursor: "a" } } });
  fixture(Generated, { catalog: { nodes: [], pageInfo: { hasNextPage: true, endCursor: "a" } } });
  // @ts-expect-error It is a boolean.
  fixture(Inferred, { catalog: { edges: [], pageInfo: { hasNextPage: "yes" } } });
  // @ts-expect-error The selected field is missing.
  fixture(Generated, { catalog: { nodes: [], pageInfo: { endCursor: "a" } } });
  // @ts-expect-error A node is no connection.
  fixture(Inferred, { catalog: { edges: [{ node: { id: "1", pageInfo: {} } }] } });
});
