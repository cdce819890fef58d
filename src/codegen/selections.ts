import {
  type ASTVisitor,
  type FieldNode,
  getNamedType,
  type GraphQLCompositeType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  isAbstractType,
  isCompositeType,
  Kind,
  type SelectionSetNode,
  type ValidationContext,
} from "graphql";
import { ensure } from "../support/collections.ts";
import { objectTypesOf } from "./identity.ts";

interface Alike {
  /** The type conditions that hold. */
  readonly met: readonly string[];
  readonly types: GraphQLObjectType[];
}

/**
 * Calls back with all the fields that one object receives, and the types for which it receives those.
 * Fragments are followed and repeated fields merged, as in execution: so two fragments that each
 * select `author` make one selection, and conditions that exclude each other make two.
 */
export function eachObjectSelection(
  context: ValidationContext,
  callback: (types: readonly GraphQLObjectType[], fields: readonly FieldNode[]) => void,
): ASTVisitor {
  const schema = context.getSchema();
  const numbers = new Map<SelectionSetNode, number>();
  const walked = new Set<string>();

  const numberOf = (set: SelectionSetNode): number => ensure(numbers, set, () => numbers.size + 1);

  /** The fields of the sets and of their fragments, as far as `applies` lets each condition pass. */
  function collect(sets: readonly SelectionSetNode[], applies: (condition: string) => boolean): FieldNode[] {
    const entered = new Set<SelectionSetNode>();
    const fields: FieldNode[] = [];
    const enter = (set: SelectionSetNode): void => {
      if (entered.has(set)) return;
      entered.add(set);
      for (const selection of set.selections) {
        if (selection.kind === Kind.FIELD) {
          fields.push(selection);
          continue;
        }
        const fragment =
          selection.kind === Kind.FRAGMENT_SPREAD ? context.getFragment(selection.name.value) : selection;
        const condition = fragment?.typeCondition?.name.value;
        if (fragment && (!condition || applies(condition))) enter(fragment.selectionSet);
      }
    };
    sets.forEach(enter);
    return fields;
  }

  /** Types that meet the same conditions get the same fields, and an interface can have hundreds. */
  function alikeTypes(sets: readonly SelectionSetNode[], parent: GraphQLCompositeType): Iterable<Alike> {
    const named = new Set<string>();
    collect(sets, (condition) => Boolean(named.add(condition)));
    const conditions = [...named].flatMap((name) => schema.getType(name) ?? []);
    const abstract = conditions.filter(isAbstractType);
    const groups = new Map<string, Alike>();
    for (const type of objectTypesOf(schema, parent)) {
      const met = abstract.filter((each) => schema.isSubType(each, type)).map((each) => each.name);
      if (named.has(type.name)) met.push(type.name);
      ensure(groups, met.join(), () => ({ met, types: [] })).types.push(type);
    }
    return groups.values();
  }

  function walk(sets: readonly SelectionSetNode[], parent: GraphQLNamedType | null | undefined): void {
    if (!isCompositeType(parent)) return;
    // Also ends the walk in a fragment cycle, which a standard rule reports.
    const signature = `${parent.name} ${sets.map(numberOf).join()}`;
    if (walked.has(signature)) return;
    walked.add(signature);

    for (const { met, types } of alikeTypes(sets, parent)) {
      const fields = collect(sets, (condition) => met.includes(condition));
      callback(types, fields);
      const children = new Map<string, { name: string; sets: SelectionSetNode[] }>();
      for (const { alias, name, selectionSet } of fields) {
        if (!selectionSet) continue;
        ensure(children, (alias ?? name).value, () => ({ name: name.value, sets: [] })).sets.push(
          selectionSet,
        );
      }
      for (const child of children.values()) {
        const childTypes = new Set(types.map((type) => type.getFields()[child.name]?.type));
        for (const childType of childTypes) walk(child.sets, getNamedType(childType));
      }
    }
  }

  // A fragment that is spread is walked from there.
  const spread = new Set<string>();
  return {
    OperationDefinition: (node) => walk([node.selectionSet], schema.getRootType(node.operation)),
    FragmentSpread: (node) => void spread.add(node.name.value),
    FragmentDefinition({ name, selectionSet, typeCondition }) {
      if (!spread.has(name.value)) walk([selectionSet], schema.getType(typeCondition.name.value));
    },
  };
}
