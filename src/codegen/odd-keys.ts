import type { GraphQLSchema } from "graphql";
import { ensure } from "../support/collections.ts";
import { typesWithFields } from "./identity.ts";

/**
 * The object types and interfaces whose field of this name does not have the commonest type for that
 * name. Those without a key count too: a document can select their field beside another type's key.
 */
export function oddOwnersOf(schema: GraphQLSchema, fieldName: string): string[] {
  const ownersByType = new Map<string, string[]>();
  for (const owner of typesWithFields(schema)) {
    const field = owner.getFields()[fieldName];
    if (field) ensure(ownersByType, String(field.type), () => []).push(owner.name);
  }
  // A tie goes by the type's text, so that the order of the sources does not show in the output.
  const commonestFirst = [...ownersByType].sort(
    ([oneType, one], [otherType, other]) => other.length - one.length || (oneType < otherType ? -1 : 1),
  );
  return commonestFirst
    .slice(1)
    .flatMap(([, owners]) => owners)
    .sort();
}
