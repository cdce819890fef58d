import type { ASTVisitor, FragmentDefinitionNode, FragmentSpreadNode, ValidationContext } from "graphql";
import { directiveOn } from "../directives.ts";
import { warning } from "../problem.ts";

/** Warns about gql.tada's `@_unmask` without `@unmask`: the types would show fields that results hide. */
export function TadaUnmaskRule(context: ValidationContext): ASTVisitor {
  function check(node: FragmentDefinitionNode | FragmentSpreadNode): void {
    const directive = directiveOn(node, "_unmask");
    const definition = context.getFragment(node.name.value);
    if (!directive || directiveOn(node, "unmask") || directiveOn(definition, "unmask")) return;
    context.reportError(
      warning(
        "tada-unmask",
        directive,
        `gql.tada erases @_unmask at run time, so "${node.name.value}" stays masked although its type says otherwise.`,
        'Write "@_unmask @unmask".',
      ),
    );
  }
  return { FragmentDefinition: check, FragmentSpread: check };
}
