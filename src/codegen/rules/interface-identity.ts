import type { ASTVisitor, ValidationContext } from "graphql";
import { isWider, marksOf, scopeOf, typesWithFields } from "../identity.ts";
import { problem } from "../problem.ts";

/** An implementation repeats its interface's `@identity` on the same field, with the same scope or a wider one. */
export function InterfaceIdentityRule(context: ValidationContext): ASTVisitor {
  return {
    Document() {
      for (const type of typesWithFields(context.getSchema())) {
        for (const parent of type.getInterfaces()) {
          const [promised] = marksOf(parent);
          if (!promised) continue;
          const { name } = promised.field;
          const scope = scopeOf(promised.directive);
          const written = scope && scope !== "TYPE" ? `@identity(scope: ${scope})` : "@identity";
          const repeated = marksOf(type).find((mark) => mark.field.name === name);
          if (!repeated) {
            context.reportError(
              problem(
                "interface-identity",
                [type.getFields()[name]?.astNode?.name ?? type.astNode?.name, promised.directive],
                `"${type.name}" does not repeat the @identity of "${parent.name}.${name}".`,
                `Write ${written} on "${type.name}.${name}", and on no other field of the type.`,
              ),
            );
          } else if (isWider(scope, scopeOf(repeated.directive))) {
            context.reportError(
              problem(
                "interface-identity",
                [repeated.directive, promised.directive],
                `"${type.name}.${name}" narrows the scope of "${parent.name}.${name}" from ${scope} to ${scopeOf(repeated.directive)}.`,
                `Write ${written}. An implementation may only widen the scope.`,
              ),
            );
          }
        }
      }
    },
  };
}
