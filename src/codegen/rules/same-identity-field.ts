import type { ASTVisitor, ValidationContext } from "graphql";
import { directiveOn } from "../directives.ts";
import { keyOf, objectTypesOf, quoteFields, sameFields } from "../identity.ts";
import { warning } from "../problem.ts";

/** Warns when a document marks another field with `@identity` than the schema does. */
export function SameIdentityFieldRule(context: ValidationContext): ASTVisitor {
  return {
    Field(node) {
      const directive = directiveOn(node, "identity");
      const parent = context.getParentType();
      if (!directive || !parent) return;
      for (const type of objectTypesOf(context.getSchema(), parent)) {
        const key = keyOf(context.getSchema(), type);
        if (!key || sameFields(key, { fields: [node.name.value] })) continue;
        return context.reportError(
          warning(
            "same-identity-field",
            directive,
            `The schema identifies "${type.name}" by ${quoteFields(key)}, not by "${node.name.value}"; the schema's key is used.`,
            "Remove this @identity.",
          ),
        );
      }
    },
  };
}
