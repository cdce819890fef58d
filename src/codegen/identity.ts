import {
  type DirectiveNode,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLInterfaceType,
  type GraphQLObjectType,
  type GraphQLSchema,
  isAbstractType,
  isInterfaceType,
  isIntrospectionType,
  isObjectType,
  Kind,
} from "graphql";
import type { IdentityScope } from "../document/schema-module.ts";
import { defaultKeyOf } from "./default-key.ts";
import { argumentOf, directiveOn } from "./directives.ts";

export type TypeWithFields = GraphQLObjectType | GraphQLInterfaceType;

/** From narrowest to widest. */
export const scopes: readonly IdentityScope[] = ["TYPE", "SERVICE", "GLOBAL"];

/** The key that a schema gives a type. */
export interface Key {
  readonly fields: readonly string[];
  readonly scope: IdentityScope | undefined;
}

/** A key, and the directive that declares it. */
export interface DeclaredKey extends Key {
  readonly directive: DirectiveNode;
}

export interface Mark {
  readonly field: GraphQLField<unknown, unknown>;
  readonly directive: DirectiveNode;
}

/** The scope of an `@identity`, or `undefined` when it names none that exists. */
export function scopeOf(directive: DirectiveNode): IdentityScope | undefined {
  const value = argumentOf(directive, "scope")?.value;
  if (!value) return "TYPE";
  return scopes.find((scope) => value.kind === Kind.ENUM && scope === value.value);
}

export function isWider(scope: IdentityScope | undefined, than: IdentityScope | undefined): boolean {
  return scope !== undefined && than !== undefined && scopes.indexOf(scope) > scopes.indexOf(than);
}

export function typesWithFields(schema: GraphQLSchema): TypeWithFields[] {
  return Object.values(schema.getTypeMap())
    .filter((type) => isObjectType(type) || isInterfaceType(type))
    .filter((type) => !isIntrospectionType(type));
}

export function objectTypesOf(
  schema: GraphQLSchema,
  type: GraphQLCompositeType,
): readonly GraphQLObjectType[] {
  return isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
}

/** The fields of a type that carry `@identity`. A valid type has at most one. */
export function marksOf(type: TypeWithFields): Mark[] {
  return Object.values(type.getFields()).flatMap((field) => {
    const directive = directiveOn(field.astNode, "identity");
    return directive ? [{ field, directive }] : [];
  });
}

/** The `@typePolicy(keyFields:)` written on the type itself. */
export function policyOf(type: TypeWithFields): DeclaredKey | undefined {
  for (const node of [type.astNode, ...type.extensionASTNodes]) {
    const directive = directiveOn(node, "typePolicy");
    const value = directive && argumentOf(directive, "keyFields")?.value;
    if (!directive || !value) continue;
    const names = value.kind === Kind.STRING ? value.value.split(/[\s,]+/).filter(Boolean) : [];
    return { fields: [...new Set(names)], scope: "TYPE", directive };
  }
  return undefined;
}

export function ownKeyOf(type: TypeWithFields): DeclaredKey | undefined {
  const [mark] = marksOf(type);
  if (!mark) return policyOf(type);
  return { fields: [mark.field.name], scope: scopeOf(mark.directive), directive: mark.directive };
}

// Types are immutable, and every selection on an interface asks about all its implementations.
const keys = new WeakMap<TypeWithFields, Key | undefined>();

/** A type's own key, or else the `@typePolicy` of one of its interfaces. */
function declaredKeyOf(type: TypeWithFields): Key | undefined {
  if (!keys.has(type)) keys.set(type, ownKeyOf(type) ?? type.getInterfaces().map(policyOf).find(Boolean));
  return keys.get(type);
}

/** The key that is declared for a type, or else the schema's default key. */
export function keyOf(schema: GraphQLSchema, type: TypeWithFields): Key | undefined {
  const declared = declaredKeyOf(type);
  if (declared || !isObjectType(type)) return declared;
  const field = defaultKeyOf(schema, type);
  return field === undefined ? undefined : { fields: [field], scope: "TYPE" };
}

export function sameFields(one: Pick<Key, "fields">, other: Pick<Key, "fields">): boolean {
  return one.fields.toSorted().join() === other.fields.toSorted().join();
}

export function quoteFields(key: Key): string {
  return `"${key.fields.join(" ")}"`;
}
