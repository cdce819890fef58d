// The syntax tree of an executable document, in the shape that every GraphQL parser for JavaScript gives.

export interface NameNode {
  readonly kind: "Name";
  readonly value: string;
}

export interface VariableNode {
  readonly kind: "Variable";
  readonly name: NameNode;
  /** No parser gives this. It is the default of the fragment argument that the variable stands for. */
  readonly fallback?: ValueNode;
}

export interface StringValueNode {
  readonly kind: "StringValue";
  readonly value: string;
  readonly block?: boolean;
}

export type ValueNode =
  | VariableNode
  | StringValueNode
  | { readonly kind: "IntValue" | "FloatValue" | "EnumValue"; readonly value: string }
  | { readonly kind: "BooleanValue"; readonly value: boolean }
  | { readonly kind: "NullValue" }
  | { readonly kind: "ListValue"; readonly values: readonly ValueNode[] }
  | { readonly kind: "ObjectValue"; readonly fields: readonly PairNode[] };

/** `name: value`, in any of the places where it may stand. */
export interface PairNode {
  readonly kind: "Argument" | "FragmentArgument" | "ObjectField";
  readonly name: NameNode;
  readonly value: ValueNode;
}

export interface DirectiveNode {
  readonly kind: "Directive";
  readonly name: NameNode;
  readonly arguments?: readonly PairNode[];
}

export interface NamedTypeNode {
  readonly kind: "NamedType";
  readonly name: NameNode;
}

export type TypeNode = NamedTypeNode | { readonly kind: "ListType" | "NonNullType"; readonly type: TypeNode };

export interface VariableDefinitionNode {
  readonly kind: "VariableDefinition";
  readonly description?: StringValueNode;
  readonly variable: VariableNode;
  readonly type: TypeNode;
  readonly defaultValue?: ValueNode;
  readonly directives?: readonly DirectiveNode[];
}

export interface FieldNode {
  readonly kind: "Field";
  readonly alias?: NameNode;
  readonly name: NameNode;
  readonly arguments?: readonly PairNode[];
  readonly directives?: readonly DirectiveNode[];
  readonly selectionSet?: SelectionSetNode;
}

export interface FragmentSpreadNode {
  readonly kind: "FragmentSpread";
  readonly name: NameNode;
  readonly arguments?: readonly PairNode[];
  readonly directives?: readonly DirectiveNode[];
}

export interface InlineFragmentNode {
  readonly kind: "InlineFragment";
  readonly typeCondition?: NamedTypeNode;
  readonly directives?: readonly DirectiveNode[];
  readonly selectionSet: SelectionSetNode;
}

export type SelectionNode = FieldNode | FragmentSpreadNode | InlineFragmentNode;

export interface SelectionSetNode {
  readonly kind: "SelectionSet";
  readonly selections: readonly SelectionNode[];
}

interface DefinitionParts {
  readonly description?: StringValueNode;
  readonly variableDefinitions?: readonly VariableDefinitionNode[];
  readonly directives?: readonly DirectiveNode[];
  readonly selectionSet: SelectionSetNode;
}

export interface OperationDefinitionNode extends DefinitionParts {
  readonly kind: "OperationDefinition";
  readonly operation: "query" | "mutation" | "subscription";
  readonly name?: NameNode;
}

export interface FragmentDefinitionNode extends DefinitionParts {
  readonly kind: "FragmentDefinition";
  readonly name: NameNode;
  readonly typeCondition: NamedTypeNode;
}

export type DefinitionNode = OperationDefinitionNode | FragmentDefinitionNode;

export interface DocumentNode {
  readonly kind: "Document";
  /** A tree from another parser may also hold type definitions, so check the `kind`. */
  readonly definitions: readonly DefinitionNode[];
}
