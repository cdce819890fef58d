import {
  type ASTVisitor,
  type DirectiveNode,
  getNullableType,
  type GraphQLField,
  isNonNullType,
  isRequiredArgument,
  isScalarType,
  type ValidationContext,
} from "graphql";
import { directiveOn } from "../directives.ts";
import { marksOf, typesWithFields } from "../identity.ts";
import { problem } from "../problem.ts";

function checkType(
  context: ValidationContext,
  owner: string,
  { name, type }: GraphQLField<unknown, unknown>,
  directive: DirectiveNode,
): void {
  if (isNonNullType(type) && isScalarType(type.ofType)) return;
  context.reportError(
    problem(
      "identity-type",
      directive,
      `@identity needs a non-null scalar, but "${owner}.${name}" is "${String(type)}".`,
      isScalarType(getNullableType(type))
        ? "Make the field non-null, or mark another one."
        : "Mark a field of a type such as ID! or String! instead.",
    ),
  );
}

/** In a document, `@identity` marks a non-null scalar. */
export function IdentityTypeRule(context: ValidationContext): ASTVisitor {
  return {
    Field(node) {
      const directive = directiveOn(node, "identity");
      const parent = context.getParentType();
      const field = context.getFieldDef();
      if (directive && parent && field) checkType(context, parent.name, field, directive);
    },
  };
}

/** In a schema, `@identity` marks a non-null scalar that the client can select by itself. */
export function SchemaIdentityTypeRule(context: ValidationContext): ASTVisitor {
  return {
    Document() {
      for (const type of typesWithFields(context.getSchema())) {
        for (const { field, directive } of marksOf(type)) {
          checkType(context, type.name, field, directive);
          const required = field.args.find(isRequiredArgument);
          if (!required) continue;
          context.reportError(
            problem(
              "identity-type",
              directive,
              `The client cannot select "${type.name}.${field.name}" by itself: it requires the argument "${required.name}".`,
              "Give the argument a default, or mark another field.",
            ),
          );
        }
      }
    },
  };
}
