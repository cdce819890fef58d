import {
  type ASTVisitor,
  type FieldNode,
  getNamedType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  isAbstractType,
  isCompositeType,
  Kind,
  type NamedTypeNode,
  type SelectionSetNode,
  type ValidationContext,
} from "graphql";
import { objectTypesOf } from "./identity.ts";

/**
 * Calls back with all the fields that one object receives, for each type that it can have.
 * Fragments are followed and repeated fields merged, as in execution: so two fragments that each
 * select `author` make one selection, and conditions that exclude each other make two.
 */
export function eachObjectSelection(
  context: ValidationContext,
  callback: (type: GraphQLObjectType, fields: readonly FieldNode[]) => void,
): ASTVisitor {
  const schema = context.getSchema();
  const numbers = new Map<SelectionSetNode, number>();
  const walked = new Set<string>();

  function numberOf(set: SelectionSetNode): number {
    const number = numbers.get(set) ?? numbers.size;
    numbers.set(set, number);
    return number;
  }

  function applies(condition: NamedTypeNode | undefined, type: GraphQLObjectType): boolean {
    const wanted = condition ? schema.getType(condition.name.value) : type;
    return wanted === type || (isAbstractType(wanted) && schema.isSubType(wanted, type));
  }

  function collect(sets: readonly SelectionSetNode[], type: GraphQLObjectType): FieldNode[] {
    const entered = new Set<SelectionSetNode>();
    const fieldsOf = (set: SelectionSetNode): FieldNode[] => {
      if (entered.has(set)) return [];
      entered.add(set);
      return set.selections.flatMap((selection) => {
        if (selection.kind === Kind.FIELD) return [selection];
        const fragment =
          selection.kind === Kind.FRAGMENT_SPREAD ? context.getFragment(selection.name.value) : selection;
        return fragment && applies(fragment.typeCondition, type) ? fieldsOf(fragment.selectionSet) : [];
      });
    };
    return sets.flatMap(fieldsOf);
  }

  function walk(sets: readonly SelectionSetNode[], parent: GraphQLNamedType | null | undefined): void {
    if (!isCompositeType(parent)) return;
    // Also ends the walk in a fragment cycle, which a standard rule reports.
    const signature = `${parent.name} ${sets.map(numberOf).join()}`;
    if (walked.has(signature)) return;
    walked.add(signature);

    for (const type of objectTypesOf(schema, parent)) {
      const fields = collect(sets, type);
      callback(type, fields);
      const children = new Map<string, { name: string; sets: SelectionSetNode[] }>();
      for (const { alias, name, selectionSet } of fields) {
        if (!selectionSet) continue;
        const child = children.get((alias ?? name).value) ?? { name: name.value, sets: [] };
        child.sets.push(selectionSet);
        children.set((alias ?? name).value, child);
      }
      for (const child of children.values())
        walk(child.sets, getNamedType(type.getFields()[child.name]?.type));
    }
  }

  return {
    OperationDefinition: (node) => walk([node.selectionSet], schema.getRootType(node.operation)),
    FragmentDefinition: (node) => walk([node.selectionSet], schema.getType(node.typeCondition.name.value)),
  };
}
