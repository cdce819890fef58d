import {
  type ASTVisitor,
  type DirectiveNode,
  Kind,
  print,
  type ValidationContext,
  type ValueNode,
} from "graphql";
import { argumentOf } from "../directives.ts";
import { marksOf, scopeOf, typesWithFields } from "../identity.ts";
import { problem } from "../problem.ts";

function cureFor(value: ValueNode): string {
  if (value.kind !== Kind.ENUM) return "Write TYPE, SERVICE or GLOBAL in place, without quotes.";
  return value.value === "SELECTION"
    ? "Use TYPE, SERVICE or GLOBAL. If the value is unique only within its list, remove @identity: the object is then stored under its parent."
    : "Use TYPE, SERVICE or GLOBAL.";
}

function checkScope(context: ValidationContext, directive: DirectiveNode): void {
  const value = argumentOf(directive, "scope")?.value;
  if (!value || scopeOf(directive)) return;
  context.reportError(
    problem("known-scope", value, `Unknown identity scope ${print(value)}.`, cureFor(value)),
  );
}

/** In a document, the scope of `@identity` is `TYPE`, `SERVICE` or `GLOBAL`. */
export function KnownScopeRule(context: ValidationContext): ASTVisitor {
  return {
    Directive(node) {
      if (node.name.value === "identity") checkScope(context, node);
    },
  };
}

/** In a schema, the scope of `@identity` is `TYPE`, `SERVICE` or `GLOBAL`. */
export function SchemaKnownScopeRule(context: ValidationContext): ASTVisitor {
  return {
    Document() {
      for (const mark of typesWithFields(context.getSchema()).flatMap(marksOf)) {
        checkScope(context, mark.directive);
      }
    },
  };
}
