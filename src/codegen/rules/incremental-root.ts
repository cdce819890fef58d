import { type ASTVisitor, Kind, OperationTypeNode, type ValidationContext } from "graphql";
import { isIncremental } from "../directives.ts";
import { problem } from "../problem.ts";

/** Nothing is deferred or streamed at the root of a mutation or subscription, fragments included. */
export function IncrementalRootRule(context: ValidationContext): ASTVisitor {
  return {
    OperationDefinition({ operation, selectionSet }) {
      if (operation === OperationTypeNode.QUERY) return;
      // A set also iterates over what is added meanwhile, and takes each fragment once.
      const rootSets = new Set([selectionSet]);
      for (const { selections } of rootSets) {
        for (const selection of selections) {
          for (const directive of selection.directives?.filter(isIncremental) ?? []) {
            context.reportError(
              problem(
                "incremental-root",
                directive,
                `@${directive.name.value} cannot be used at the root of a ${operation}.`,
                operation === OperationTypeNode.MUTATION
                  ? "Remove it, or move it into the selection of a root field."
                  : "Remove it.",
              ),
            );
          }
          if (selection.kind === Kind.FIELD) continue;
          const fragment =
            selection.kind === Kind.FRAGMENT_SPREAD ? context.getFragment(selection.name.value) : selection;
          if (fragment) rootSets.add(fragment.selectionSet);
        }
      }
    },
  };
}
