import { checkDepth } from "../support/json.ts";
import { Lexer } from "./lexer.ts";
import type { TokenKind } from "./lexer.ts";
import type {
  DefinitionNode,
  DirectiveNode,
  DocumentNode,
  FieldNode,
  FragmentDefinitionNode,
  FragmentSpreadNode,
  InlineFragmentNode,
  NamedTypeNode,
  NameNode,
  OperationDefinitionNode,
  PairNode,
  SelectionNode,
  SelectionSetNode,
  StringValueNode,
  TypeNode,
  ValueNode,
  VariableDefinitionNode,
  VariableNode,
} from "./syntax.ts";

/** Whether a value may hold variables. Those within a variable's own definition may not. */
type Values = "constant" | "variable";

/** Parses operations and fragments by the September 2025 grammar, with the draft's fragment arguments. */
export function parseDocument(text: string): DocumentNode {
  const lexer = new Lexer(text);
  const definitions = [definition(lexer)];
  while (lexer.kind !== "end") definitions.push(definition(lexer));
  return { kind: "Document", definitions };
}

// Each function below reads one rule of the grammar. An object literal's fields are evaluated in order,
// so they are written in the order of the text.

function definition(lexer: Lexer): DefinitionNode {
  if (lexer.kind === "{") return operation(lexer, "query");
  const description = optionalString(lexer);
  const node = keywordDefinition(lexer);
  return description ? { ...node, description } : node;
}

function keywordDefinition(lexer: Lexer): DefinitionNode {
  if (skipKeyword(lexer, "fragment")) return fragment(lexer);
  for (const keyword of ["query", "mutation", "subscription"] as const) {
    if (skipKeyword(lexer, keyword)) return operation(lexer, keyword);
  }
  throw lexer.unexpected('"query", "mutation", "subscription" or "fragment"');
}

function operation(lexer: Lexer, keyword: OperationDefinitionNode["operation"]): OperationDefinitionNode {
  return {
    kind: "OperationDefinition",
    operation: keyword,
    name: lexer.kind === "name" ? name(lexer) : undefined,
    variableDefinitions: variableDefinitions(lexer),
    directives: directives(lexer, "variable"),
    selectionSet: selectionSet(lexer, 1),
  };
}

function fragment(lexer: Lexer): FragmentDefinitionNode {
  if (lexer.kind === "name" && lexer.value === "on") throw lexer.unexpected("the fragment's name");
  const fragmentName = name(lexer);
  const variables = variableDefinitions(lexer);
  if (!skipKeyword(lexer, "on")) throw lexer.unexpected('"on"');
  const node: FragmentDefinitionNode = {
    kind: "FragmentDefinition",
    name: fragmentName,
    typeCondition: namedType(lexer),
    directives: directives(lexer, "variable"),
    selectionSet: selectionSet(lexer, 1),
  };
  return variables ? { ...node, variableDefinitions: variables } : node;
}

function variableDefinitions(lexer: Lexer): VariableDefinitionNode[] | undefined {
  if (!skip(lexer, "(")) return undefined;
  const nodes = [variableDefinition(lexer)];
  while (!skip(lexer, ")")) nodes.push(variableDefinition(lexer));
  return nodes;
}

function variableDefinition(lexer: Lexer): VariableDefinitionNode {
  const description = optionalString(lexer);
  const declared = variable(lexer);
  expect(lexer, ":");
  const node: VariableDefinitionNode = {
    kind: "VariableDefinition",
    variable: declared,
    type: type(lexer, 0),
    defaultValue: skip(lexer, "=") ? value(lexer, "constant", 0) : undefined,
    directives: directives(lexer, "constant"),
  };
  return description ? { ...node, description } : node;
}

function type(lexer: Lexer, depth: number): TypeNode {
  checkDepth(depth, "A type");
  let node: TypeNode;
  if (skip(lexer, "[")) {
    node = { kind: "ListType", type: type(lexer, depth + 1) };
    expect(lexer, "]");
  } else {
    node = namedType(lexer);
  }
  return skip(lexer, "!") ? { kind: "NonNullType", type: node } : node;
}

function namedType(lexer: Lexer): NamedTypeNode {
  return { kind: "NamedType", name: name(lexer) };
}

function selectionSet(lexer: Lexer, depth: number): SelectionSetNode {
  checkDepth(depth, "The document");
  expect(lexer, "{");
  const selections: SelectionNode[] = [];
  do {
    if (lexer.kind === "name") selections.push(field(lexer, depth));
    else if (skip(lexer, "...")) selections.push(spreadOrInlineFragment(lexer, depth));
    else throw lexer.unexpected(selections.length ? 'a field, "..." or "}"' : 'a field or "..."');
  } while (lexer.kind !== "}");
  lexer.advance();
  return { kind: "SelectionSet", selections };
}

function field(lexer: Lexer, depth: number): FieldNode {
  const first = name(lexer);
  const aliased = skip(lexer, ":");
  return {
    kind: "Field",
    alias: aliased ? first : undefined,
    name: aliased ? name(lexer) : first,
    arguments: argumentList(lexer, "Argument", "variable"),
    directives: directives(lexer, "variable"),
    selectionSet: lexer.kind === "{" ? selectionSet(lexer, depth + 1) : undefined,
  };
}

function spreadOrInlineFragment(lexer: Lexer, depth: number): FragmentSpreadNode | InlineFragmentNode {
  const conditional = skipKeyword(lexer, "on");
  if (!conditional && lexer.kind === "name") return spread(lexer);
  return {
    kind: "InlineFragment",
    typeCondition: conditional ? namedType(lexer) : undefined,
    directives: directives(lexer, "variable"),
    selectionSet: selectionSet(lexer, depth + 1),
  };
}

function spread(lexer: Lexer): FragmentSpreadNode {
  const fragmentName = name(lexer);
  const args = argumentList(lexer, "FragmentArgument", "variable");
  const node: FragmentSpreadNode = {
    kind: "FragmentSpread",
    name: fragmentName,
    directives: directives(lexer, "variable"),
  };
  return args ? { ...node, arguments: args } : node;
}

function directives(lexer: Lexer, values: Values): DirectiveNode[] | undefined {
  if (lexer.kind !== "@") return undefined;
  const nodes: DirectiveNode[] = [];
  while (skip(lexer, "@")) {
    nodes.push({ kind: "Directive", name: name(lexer), arguments: argumentList(lexer, "Argument", values) });
  }
  return nodes;
}

function argumentList(lexer: Lexer, kind: PairNode["kind"], values: Values): PairNode[] | undefined {
  if (lexer.kind !== "(") return undefined;
  lexer.advance();
  const nodes = [pair(lexer, kind, values, 0)];
  while (!skip(lexer, ")")) nodes.push(pair(lexer, kind, values, 0));
  return nodes;
}

function pair(lexer: Lexer, kind: PairNode["kind"], values: Values, depth: number): PairNode {
  const key = name(lexer);
  expect(lexer, ":");
  return { kind, name: key, value: value(lexer, values, depth) };
}

function value(lexer: Lexer, values: Values, depth: number): ValueNode {
  checkDepth(depth, "An argument");
  if (lexer.kind === "$" && values === "variable") return variable(lexer);
  if (lexer.kind === "name") return word(take(lexer));
  if (lexer.kind === "int") return { kind: "IntValue", value: take(lexer) };
  if (lexer.kind === "float") return { kind: "FloatValue", value: take(lexer) };
  if (skip(lexer, "[")) {
    const items: ValueNode[] = [];
    while (!skip(lexer, "]")) items.push(value(lexer, values, depth + 1));
    return { kind: "ListValue", values: items };
  }
  if (skip(lexer, "{")) {
    const fields: PairNode[] = [];
    while (!skip(lexer, "}")) fields.push(pair(lexer, "ObjectField", values, depth + 1));
    return { kind: "ObjectValue", fields };
  }
  const string = optionalString(lexer);
  if (!string) throw lexer.unexpected(values === "constant" ? "a constant value" : "a value");
  return string;
}

function word(text: string): ValueNode {
  if (text === "null") return { kind: "NullValue" };
  if (text === "true" || text === "false") return { kind: "BooleanValue", value: text === "true" };
  return { kind: "EnumValue", value: text };
}

function optionalString(lexer: Lexer): StringValueNode | undefined {
  const block = lexer.kind === "block string";
  if (!block && lexer.kind !== "string") return undefined;
  return { kind: "StringValue", value: take(lexer), block };
}

function variable(lexer: Lexer): VariableNode {
  expect(lexer, "$");
  return { kind: "Variable", name: name(lexer) };
}

function name(lexer: Lexer): NameNode {
  if (lexer.kind !== "name") throw lexer.unexpected("a name");
  return { kind: "Name", value: take(lexer) };
}

/** Passes the token, and gives its value. */
function take(lexer: Lexer): string {
  const taken = lexer.value;
  lexer.advance();
  return taken;
}

/** Passes the token if it is of this kind, and tells whether it was. */
function skip(lexer: Lexer, kind: TokenKind): boolean {
  if (lexer.kind !== kind) return false;
  lexer.advance();
  return true;
}

function skipKeyword(lexer: Lexer, keyword: string): boolean {
  return lexer.value === keyword && skip(lexer, "name");
}

function expect(lexer: Lexer, punctuator: string): void {
  if (!skip(lexer, punctuator)) throw lexer.unexpected(`"${punctuator}"`);
}
