import type { ASTVisitor, ValidationContext } from "graphql";
import { problem } from "../problem.ts";

/** `__id` is not selected, since standard servers reject it. Leave this rule out for a server that answers it. */
export function NoAutoIdRule(context: ValidationContext): ASTVisitor {
  return {
    Field(node) {
      if (node.name.value !== "__id" || context.getFieldDef()) return;
      context.reportError(
        problem(
          "no-auto-id",
          node,
          'Standard servers reject the field "__id".',
          "Select a key field instead. If your server answers __id on every type, pass --auto-id.",
        ),
      );
    },
  };
}
