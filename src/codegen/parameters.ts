// Reads a fragment's parameters in both spellings, as `document/parameters.ts` does, but keeps their places.
import {
  type ArgumentNode,
  type ASTNode,
  type ConstValueNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type NameNode,
  parseType,
  type TypeNode,
  type ValueNode,
  type VariableDefinitionNode,
  type VariableNode,
  visit,
} from "graphql";
import { ensure } from "../support/collections.ts";
import { directiveOn } from "./directives.ts";

export interface Parameter {
  readonly name: NameNode;
  /** As the draft would write it. There is none for a faulty entry of `@argumentDefinitions`. */
  readonly definition: VariableDefinitionNode | undefined;
}

const known = new WeakMap<FragmentDefinitionNode, readonly Parameter[]>();

export function parametersOf(fragment: FragmentDefinitionNode): readonly Parameter[] {
  return ensure(known, fragment, () => [
    ...(fragment.variableDefinitions ?? []).map((definition) => ({
      name: definition.variable.name,
      definition,
    })),
    ...(directiveOn(fragment, "argumentDefinitions")?.arguments ?? []).map((entry) => ({
      name: entry.name,
      definition: definitionOf(entry),
    })),
  ]);
}

/** Whether a manifest has the texts that refetch it, and a pruned module what they need. */
export function isRefetchable(fragment: FragmentDefinitionNode): boolean {
  return parametersOf(fragment).length > 0 || !!directiveOn(fragment, "refetchable");
}

export function variablesIn(node: ASTNode): VariableNode[] {
  const variables: VariableNode[] = [];
  visit(node, { Variable: (variable) => void variables.push(variable) });
  return variables;
}

/** Where a fragment uses its parameters. Its other variables are the operation's. */
export function usesOfParameters(fragment: FragmentDefinitionNode): VariableNode[] {
  const names = parametersOf(fragment).map(({ name }) => name.value);
  if (names.length === 0) return [];
  return variablesIn(fragment.selectionSet).filter(({ name }) => names.includes(name.value));
}

function definitionOf({ name, value, loc }: ArgumentNode): VariableDefinitionNode | undefined {
  if (value.kind !== Kind.OBJECT || variablesIn(value).length > 0) return undefined;
  const setting = (key: string): ValueNode | undefined =>
    value.fields.find((field) => field.name.value === key)?.value;
  const type = typeIn(setting("type"));
  if (!type || setting("provider")) return undefined;
  return {
    kind: Kind.VARIABLE_DEFINITION,
    variable: { kind: Kind.VARIABLE, name, loc },
    type,
    defaultValue: setting("defaultValue") as ConstValueNode | undefined,
    directives: [],
    loc,
  };
}

/** The type that a string spells, with that string's place. */
function typeIn(value: ValueNode | undefined): TypeNode | undefined {
  if (value?.kind !== Kind.STRING || !/^[\w\s[\]!]+$/.test(value.value)) return undefined;
  try {
    const type = parseType(value.value.replace(/\s/g, ""), { noLocation: true });
    return visit(type, { leave: (node) => ({ ...node, loc: value.loc }) });
  } catch (error) {
    if (error instanceof GraphQLError) return undefined;
    throw error;
  }
}
