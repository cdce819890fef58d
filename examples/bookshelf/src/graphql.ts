import { initGraphQLTada } from "gql.tada";
import type { introspection } from "../generated/graphql-env.d.ts";

/** Parses a document, and infers its data and variables from the schema. */
export const graphql = initGraphQLTada<{ introspection: introspection; scalars: { ID: string } }>();

export type { FragmentOf } from "gql.tada";
