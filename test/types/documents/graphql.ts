import { initGraphQLTada } from "gql.tada";
import type { introspection } from "../generated/tada.d.ts";
import type { Isbn, Json, Point } from "./scalars.ts";

export const graphql = initGraphQLTada<{
  introspection: introspection;
  scalars: { ID: string; DateTime: Date; Isbn: Isbn; Json: Json; Point: Point };
}>();
