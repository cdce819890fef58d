import {
  type ASTNode,
  type DirectiveNode,
  type DocumentNode,
  type FragmentDefinitionNode,
  type GraphQLSchema,
  isInputType,
  Kind,
  OperationTypeNode,
  typeFromAST,
  visit,
} from "graphql";
import { fragmentsOf, type ResolvedDocument } from "./fragments.ts";
import { parametersOf, usesOfParameters } from "./parameters.ts";

/** No document can spell a name with a space. */
const ARGUMENTS_OF = "arguments of ";

/**
 * A document in terms that the standard rules of graphql 16 and 17 both know. Its fragments declare nothing,
 * and a spread's arguments are those of a directive, which the schema seems to define with the fragment's parameters.
 */
export interface PlainView {
  readonly schema: GraphQLSchema;
  readonly document: DocumentNode;
  /** The variables that are a fragment's own, which no operation has to declare. */
  readonly ownVariables: ReadonlySet<ASTNode>;
  /** For a fragment with parameters: it alone, after an operation that declares those. */
  readonly declaring: DocumentNode | undefined;
}

export function holdsSpreadArguments(directive: DirectiveNode): boolean {
  return directive.name.value.startsWith(ARGUMENTS_OF);
}

export function plainView(schema: GraphQLSchema, resolved: ResolvedDocument): PlainView {
  const fragments = fragmentsOf(resolved);
  const document: DocumentNode = visit(resolved, {
    FragmentDefinition: {
      leave: (node) => ({
        ...node,
        variableDefinitions: undefined,
        directives: node.directives?.filter(({ name }) => name.value !== "argumentDefinitions"),
      }),
    },
    FragmentSpread: {
      leave: (node) => ({
        ...node,
        directives: node.directives?.map((each) =>
          each.name.value === "arguments"
            ? { ...each, name: { ...each.name, value: ARGUMENTS_OF + node.name.value } }
            : each,
        ),
      }),
    },
  });

  const getDirective = (name: string): unknown => {
    if (!name.startsWith(ARGUMENTS_OF)) return schema.getDirective(name);
    const fragment = fragments.find((each) => ARGUMENTS_OF + each.name.value === name);
    return { name, args: fragment ? argumentsOf(schema, fragment) : [] };
  };
  const [meant] = resolved.definitions;
  return {
    schema: Object.create(schema, { getDirective: { value: getDirective } }) as GraphQLSchema,
    document,
    ownVariables: new Set(fragments.flatMap(usesOfParameters)),
    declaring: meant.kind === Kind.FRAGMENT_DEFINITION ? declaring(meant, document) : undefined,
  };
}

/** As much of a directive's arguments as validation reads. Of a default, it asks only whether there is one. */
function argumentsOf(schema: GraphQLSchema, fragment: FragmentDefinitionNode): object[] {
  return parametersOf(fragment).flatMap(({ name, definition }) => {
    const type = definition && typeFromAST(schema, definition.type);
    return isInputType(type) ? { name: name.value, type, defaultValue: definition?.defaultValue } : [];
  });
}

function declaring(fragment: FragmentDefinitionNode, plain: DocumentNode): DocumentNode | undefined {
  const variableDefinitions = parametersOf(fragment).flatMap(({ definition }) => definition ?? []);
  if (variableDefinitions.length === 0) return undefined;
  const spread = { kind: Kind.FRAGMENT_SPREAD, name: fragment.name } as const;
  const operation = {
    kind: Kind.OPERATION_DEFINITION,
    operation: OperationTypeNode.QUERY,
    variableDefinitions,
    selectionSet: { kind: Kind.SELECTION_SET, selections: [spread] },
  } as const;
  return { kind: Kind.DOCUMENT, definitions: [operation, plain.definitions[0]!] };
}
