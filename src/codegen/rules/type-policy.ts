import {
  type ASTVisitor,
  getNullableType,
  isLeafType,
  isRequiredArgument,
  type ValidationContext,
} from "graphql";
import { argumentOf } from "../directives.ts";
import {
  type DeclaredKey,
  ownKeyOf,
  policyOf,
  quoteFields,
  sameFields,
  typesWithFields,
  type TypeWithFields,
} from "../identity.ts";
import { problem } from "../problem.ts";

/** `@typePolicy(keyFields:)` names fields that exist and can be keys, and a type inherits at most one policy. */
export function TypePolicyRule(context: ValidationContext): ASTVisitor {
  function report(policy: DeclaredKey, cause: string, cure: string): void {
    const value = argumentOf(policy.directive, "keyFields")?.value;
    context.reportError(problem("type-policy", value, cause, cure));
  }

  function checkFields(type: TypeWithFields, policy: DeclaredKey): void {
    if (policy.fields.length === 0 || policy.fields.some((name) => !/^\w+$/.test(name))) {
      return report(
        policy,
        `The keyFields of "${type.name}" are not a string of field names.`,
        `Name the type's own fields, as in keyFields: "row number". Nested fields cannot be keys.`,
      );
    }
    for (const name of policy.fields) {
      const field = type.getFields()[name];
      const required = field?.args.find(isRequiredArgument);
      if (!field) {
        report(
          policy,
          `@typePolicy names "${name}", but "${type.name}" has no such field.`,
          "Correct the name, or remove it from keyFields.",
        );
      } else if (!isLeafType(getNullableType(field.type))) {
        report(
          policy,
          `"${type.name}.${name}" cannot be a key: it is "${String(field.type)}".`,
          "Name only fields that hold one scalar or enum value.",
        );
      } else if (required) {
        report(
          policy,
          `"${type.name}.${name}" cannot be a key: it requires the argument "${required.name}".`,
          "Give the argument a default, or name another field.",
        );
      }
    }
  }

  function checkInherited(type: TypeWithFields): void {
    const [first, ...others] = type.getInterfaces().flatMap((parent) => policyOf(parent) ?? []);
    const other = first && others.find((policy) => !sameFields(policy, first));
    if (!other) return;
    context.reportError(
      problem(
        "type-policy",
        [type.astNode?.name, first.directive, other.directive],
        `"${type.name}" inherits two keys from its interfaces, ${quoteFields(first)} and ${quoteFields(other)}.`,
        `Choose one with a @typePolicy on "${type.name}".`,
      ),
    );
  }

  return {
    Document() {
      for (const type of typesWithFields(context.getSchema())) {
        const policy = policyOf(type);
        if (policy) checkFields(type, policy);
        if (!ownKeyOf(type)) checkInherited(type);
      }
    },
  };
}
