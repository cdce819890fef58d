import type { ArgumentNode, DirectiveNode } from "graphql";

/**
 * The directives that need no declaration. The scope is an opaque scalar, so that it cannot
 * collide with a type in the user's schema; `KnownScopeRule` checks its values.
 */
export const clientDirectives = `
  scalar TesseraIdentityScope
  directive @identity(scope: TesseraIdentityScope) on FIELD | FIELD_DEFINITION
  directive @typePolicy(keyFields: String!) on OBJECT | INTERFACE
  directive @connection(key: String, filters: [String]) on FIELD
  directive @client on FIELD
  directive @unmask on FRAGMENT_SPREAD | FRAGMENT_DEFINITION
  directive @_unmask on FRAGMENT_SPREAD | FRAGMENT_DEFINITION
  directive @arguments on FRAGMENT_SPREAD
  directive @argumentDefinitions on FRAGMENT_DEFINITION
  directive @refetchable(queryName: String, directives: [String!], preferFetchable: Boolean) on FRAGMENT_DEFINITION
  directive @relay(mask: Boolean, plural: Boolean) on FRAGMENT_SPREAD | FRAGMENT_DEFINITION
`;

type Annotated = { readonly directives?: readonly DirectiveNode[] | undefined } | null | undefined;

export function directiveOn(node: Annotated, name: string): DirectiveNode | undefined {
  return node?.directives?.find((directive) => directive.name.value === name);
}

export function argumentOf(directive: DirectiveNode, name: string): ArgumentNode | undefined {
  return directive.arguments?.find((argument) => argument.name.value === name);
}

export function isIncremental(directive: DirectiveNode): boolean {
  return directive.name.value === "defer" || directive.name.value === "stream";
}
