import type { ASTVisitor, FieldNode, ValidationContext } from "graphql";
import { directiveOn } from "../directives.ts";
import { marksOf, policyOf, quoteFields, sameFields, typesWithFields } from "../identity.ts";
import { problem } from "../problem.ts";
import { eachObjectSelection } from "../selections.ts";

/** One selection, with all its fragments, marks at most one field with `@identity`. */
export function SingleIdentityRule(context: ValidationContext): ASTVisitor {
  const reported = new Set<FieldNode>();
  return eachObjectSelection(context, ([type], fields) => {
    const [first, ...others] = fields.filter((field) => directiveOn(field, "identity"));
    if (!type || !first) return;
    for (const other of others) {
      if (other.name.value === first.name.value || reported.has(other)) continue;
      reported.add(other);
      context.reportError(
        problem(
          "single-identity",
          [directiveOn(other, "identity"), directiveOn(first, "identity")],
          `This selection of "${type.name}" has two identity fields, "${first.name.value}" and "${other.name.value}".`,
          "Keep @identity on one of them. For a compound key, use @typePolicy in the schema.",
        ),
      );
    }
  });
}

/** One type declares at most one identity. */
export function SchemaSingleIdentityRule(context: ValidationContext): ASTVisitor {
  return {
    Document() {
      for (const type of typesWithFields(context.getSchema())) {
        const [first, ...others] = marksOf(type);
        if (!first) continue;
        for (const other of others) {
          context.reportError(
            problem(
              "single-identity",
              [other.directive, first.directive],
              `"${type.name}" has two identity fields, "${first.field.name}" and "${other.field.name}".`,
              `Keep @identity on one of them. For a compound key, write @typePolicy(keyFields: "${first.field.name} ${other.field.name}") on the type.`,
            ),
          );
        }
        const policy = policyOf(type);
        if (!policy || sameFields(policy, { fields: [first.field.name] })) continue;
        context.reportError(
          problem(
            "single-identity",
            [policy.directive, first.directive],
            `"${type.name}" has two identities: @identity on "${first.field.name}", and @typePolicy on ${quoteFields(policy)}.`,
            "Remove one of them.",
          ),
        );
      }
    },
  };
}
