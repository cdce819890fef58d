import type { ASTVisitor, ValidationContext } from "graphql";
import { isIncremental } from "../directives.ts";
import { problem } from "../problem.ts";

/** `@defer` and `@stream` are used only where the schema declares them. */
export function IncrementalDeclaredRule(context: ValidationContext): ASTVisitor {
  return {
    Directive(node) {
      if (!isIncremental(node) || context.getSchema().getDirective(node.name.value)) return;
      context.reportError(
        problem(
          "incremental-declared",
          node,
          `The schema does not declare @${node.name.value}, so the server would reject it.`,
          "If a server plugin adds it, declare it in a --schema file or check against the URL. Otherwise wrap the transport in `emulateDefer` and pass --emulate-defer here, or have the client strip it: pass `incremental: false` to createClient and --no-incremental here.",
        ),
      );
    },
  };
}
