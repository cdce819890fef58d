import type { ValidationRule } from "graphql";
import { IdBesideIdentityRule } from "./id-beside-identity.ts";
import { IdentityTypeRule, SchemaIdentityTypeRule } from "./identity-type.ts";
import { IncrementalDeclaredRule } from "./incremental-declared.ts";
import { IncrementalLabelRule } from "./incremental-label.ts";
import { IncrementalRootRule } from "./incremental-root.ts";
import { InterfaceIdentityRule } from "./interface-identity.ts";
import { KnownScopeRule, SchemaKnownScopeRule } from "./known-scope.ts";
import { NoAutoIdRule } from "./no-auto-id.ts";
import { NoWiderScopeRule } from "./no-wider-scope.ts";
import { SameIdentityFieldRule } from "./same-identity-field.ts";
import { SchemaSingleIdentityRule, SingleIdentityRule } from "./single-identity.ts";
import { TadaUnmaskRule } from "./tada-unmask.ts";
import { TypePolicyRule } from "./type-policy.ts";

export {
  IdBesideIdentityRule,
  IdentityTypeRule,
  IncrementalDeclaredRule,
  IncrementalLabelRule,
  IncrementalRootRule,
  InterfaceIdentityRule,
  KnownScopeRule,
  NoAutoIdRule,
  NoWiderScopeRule,
  SameIdentityFieldRule,
  SchemaIdentityTypeRule,
  SchemaKnownScopeRule,
  SchemaSingleIdentityRule,
  SingleIdentityRule,
  TadaUnmaskRule,
  TypePolicyRule,
};

/**
 * Tessera's rules for operations and fragments. A warning has `extensions.severity === "warning"`.
 * @example
 * const problems = validate(schema, document, documentRules);
 */
export const documentRules: readonly ValidationRule[] = Object.freeze([
  IdentityTypeRule,
  SingleIdentityRule,
  KnownScopeRule,
  IncrementalDeclaredRule,
  IncrementalLabelRule,
  IncrementalRootRule,
  NoAutoIdRule,
  SameIdentityFieldRule,
  NoWiderScopeRule,
  IdBesideIdentityRule,
  TadaUnmaskRule,
]);

/**
 * Tessera's rules for a schema built from SDL. They inspect the schema, whatever the document is.
 * @example
 * const problems = validate(schema, parse("{ __typename }"), schemaRules);
 */
export const schemaRules: readonly ValidationRule[] = Object.freeze([
  SchemaIdentityTypeRule,
  SchemaSingleIdentityRule,
  SchemaKnownScopeRule,
  InterfaceIdentityRule,
  TypePolicyRule,
]);
