import type { ASTVisitor, ValidationContext } from "graphql";
import { directiveOn } from "../directives.ts";
import { isWider, keyOf, objectTypesOf, sameFields, scopeOf } from "../identity.ts";
import { warning } from "../problem.ts";

/** Warns when a document gives an identity a wider scope than the schema does. */
export function NoWiderScopeRule(context: ValidationContext): ASTVisitor {
  return {
    Field(node) {
      const directive = directiveOn(node, "identity");
      const parent = context.getParentType();
      if (!directive || !parent) return;
      const scope = scopeOf(directive);
      for (const type of objectTypesOf(context.getSchema(), parent)) {
        const key = keyOf(context.getSchema(), type);
        if (!key || !sameFields(key, { fields: [node.name.value] }) || !isWider(scope, key.scope)) continue;
        return context.reportError(
          warning(
            "no-wider-scope",
            directive,
            `The scope ${scope} is wider than the schema's ${key.scope} for "${type.name}.${node.name.value}"; the schema's is used.`,
            "Remove the scope here, or widen it in the schema.",
          ),
        );
      }
    },
  };
}
