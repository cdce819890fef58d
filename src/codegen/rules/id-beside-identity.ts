import type { ASTVisitor, FieldNode, ValidationContext } from "graphql";
import { directiveOn } from "../directives.ts";
import { keyOf } from "../identity.ts";
import { warning } from "../problem.ts";
import { eachObjectSelection } from "../selections.ts";

/** Warns when a field named `id` is selected beside an identity field with another name. */
export function IdBesideIdentityRule(context: ValidationContext): ASTVisitor {
  const reported = new Set<FieldNode>();
  return eachObjectSelection(context, (types, fields) => {
    const id = fields.find((field) => field.name.value === "id");
    if (!id || reported.has(id)) return;
    const selected = new Set(fields.map((field) => field.name.value));
    const marked = fields.filter((field) => directiveOn(field, "identity")).map((field) => field.name.value);
    for (const type of types) {
      const key = keyOf(context.getSchema(), type)?.fields ?? [...new Set(marked)];
      if (key.length === 0 || key.includes("id") || !key.every((name) => selected.has(name))) continue;
      reported.add(id);
      return context.reportError(
        warning(
          "id-beside-identity",
          id,
          `"${type.name}" is identified by "${key.join(" ")}", so the "id" beside it is an ordinary field.`,
          'Use keyOf(object) for React keys. If "id" is the real identity, mark it instead.',
        ),
      );
    }
  });
}
