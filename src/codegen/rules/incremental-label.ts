import { type ASTVisitor, type DirectiveNode, Kind, print, type ValidationContext } from "graphql";
import { argumentOf, isIncremental } from "../directives.ts";
import { problem } from "../problem.ts";

/** The label of a `@defer` or `@stream` is a literal, and occurs once in its document. */
export function IncrementalLabelRule(context: ValidationContext): ASTVisitor {
  const labels = new Map<string, DirectiveNode>();
  return {
    Directive(node) {
      const label = isIncremental(node) ? argumentOf(node, "label")?.value : undefined;
      if (!label || label.kind === Kind.NULL) return;
      if (label.kind !== Kind.STRING) {
        context.reportError(
          problem(
            "incremental-label",
            node,
            `The label of @${node.name.value} must be a literal string, not ${print(label)}.`,
            "Write the label in quotes, or remove it: the client needs none.",
          ),
        );
      } else if (labels.has(label.value)) {
        context.reportError(
          problem(
            "incremental-label",
            [node, labels.get(label.value)],
            `The label ${JSON.stringify(label.value)} is used twice in one operation.`,
            "Rename one of them, or remove it: the client needs none.",
          ),
        );
      } else {
        labels.set(label.value, node);
      }
    },
  };
}
