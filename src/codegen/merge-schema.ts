import {
  type DefinitionNode,
  type DirectiveDefinitionNode,
  type DocumentNode,
  type GraphQLError,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type NameNode,
  parse,
  print,
  type ConstDirectiveNode,
  type InputValueDefinitionNode,
  type TypeDefinitionNode,
  type TypeNode,
} from "graphql";
import { clientDirectives } from "./directives.ts";
import { problem } from "./problem.ts";

/** A field, argument, enum value, interface or union member. */
interface Member {
  readonly name: NameNode;
  readonly type?: TypeNode;
  readonly arguments?: readonly InputValueDefinitionNode[] | undefined;
  readonly directives?: readonly ConstDirectiveNode[] | undefined;
}

const memberLists = ["fields", "values", "interfaces", "types"] as const;
type Members = Partial<Record<(typeof memberLists)[number], readonly Member[] | undefined>>;

function unite<Item>(
  earlier: readonly Item[] | undefined,
  later: readonly Item[] | undefined,
  identify: (item: Item) => string,
): Item[] {
  const known = new Set(earlier?.map(identify));
  return [...(earlier ?? []), ...(later ?? []).filter((item) => !known.has(identify(item)))];
}

const nameOf = (node: { readonly name: NameNode }): string => node.name.value;

function mergeMembers(owner: string, members: readonly Member[], problems: GraphQLError[]): Member[] {
  const merged = new Map<string, Member>();
  for (const member of members) {
    const earlier = merged.get(nameOf(member));
    if (!earlier) {
      merged.set(nameOf(member), member);
    } else if (earlier.type && member.type && print(earlier.type) !== print(member.type)) {
      problems.push(
        problem(
          "schema-merge",
          [member.name, earlier.name],
          `"${owner}.${nameOf(member)}" is defined as both "${print(earlier.type)}" and "${print(member.type)}".`,
          "Give it the same type in every source.",
        ),
      );
    } else {
      merged.set(nameOf(member), {
        // An introspected member has no location to report.
        ...(earlier.name.loc ? earlier : member),
        ...(earlier.arguments?.length || member.arguments?.length
          ? { arguments: unite(earlier.arguments, member.arguments, nameOf) }
          : {}),
        // Of two reasons for one deprecation, either will do.
        directives: unite(earlier.directives, member.directives, (directive) =>
          nameOf(directive) === "deprecated" ? "deprecated" : print(directive),
        ),
      });
    }
  }
  return [...merged.values()];
}

function mergeType(
  base: TypeDefinitionNode,
  addition: Members & Pick<Member, "directives">,
  problems: GraphQLError[],
): TypeDefinitionNode {
  const members: Members = {};
  for (const list of memberLists) {
    const all = [...((base as Members)[list] ?? []), ...(addition[list] ?? [])];
    if (all.length > 0) members[list] = mergeMembers(nameOf(base), all, problems);
  }
  const directives = unite(base.directives, addition.directives, print);
  return { ...base, ...members, directives } as TypeDefinitionNode;
}

function mergeDirective(
  earlier: DirectiveDefinitionNode,
  later: DirectiveDefinitionNode,
): DirectiveDefinitionNode {
  // Our own rule checks scopes, so a declaration of @identity needs no enum beside it.
  const [first, second] = nameOf(earlier) === "identity" ? [earlier, later] : [later, earlier];
  return {
    ...later,
    repeatable: earlier.repeatable || later.repeatable,
    arguments: unite(first.arguments, second.arguments, nameOf),
    locations: unite(earlier.locations, later.locations, (location) => location.value),
  };
}

const definitionKind = (node: DefinitionNode): string => node.kind.replace(/Extension$/, "Definition");

/** One definition for each type, and after them the nodes that fit none. */
function mergeTypes(all: readonly DefinitionNode[], problems: GraphQLError[]): DefinitionNode[] {
  const types = new Map<string, TypeDefinitionNode>();
  const misfits: DefinitionNode[] = [];
  for (const node of [...all.filter(isTypeDefinitionNode), ...all.filter(isTypeExtensionNode)]) {
    const name = nameOf(node);
    const base = types.get(name);
    // Modular schemas often extend a root type that no file defines.
    const canDefine = isTypeDefinitionNode(node) || /^(Query|Mutation|Subscription)$/.test(name);
    if (base?.kind === definitionKind(node)) {
      types.set(name, mergeType(base, node, problems));
    } else if (!base && canDefine) {
      const definition = { ...node, kind: definitionKind(node) } as TypeDefinitionNode;
      types.set(name, mergeType(definition, {}, problems));
    } else {
      misfits.push(node);
    }
  }
  return [...types.values(), ...misfits];
}

function mergeDirectives(all: readonly DefinitionNode[]): DirectiveDefinitionNode[] {
  const directives = new Map<string, DirectiveDefinitionNode>();
  for (const node of all.filter((each) => each.kind === Kind.DIRECTIVE_DEFINITION)) {
    const earlier = directives.get(nameOf(node));
    directives.set(nameOf(node), earlier ? mergeDirective(earlier, node) : node);
  }
  return [...directives.values()];
}

/** One `schema` definition at most, and its extensions. */
function mergeRoots(all: readonly DefinitionNode[]): DefinitionNode[] {
  const [first, ...later] = all.filter((node) => node.kind === Kind.SCHEMA_DEFINITION);
  const extensions = all.filter((node) => node.kind === Kind.SCHEMA_EXTENSION);
  if (!first) return extensions;
  let { operationTypes } = first;
  for (const node of later) operationTypes = unite(operationTypes, node.operationTypes, print);
  return [{ ...first, operationTypes }, ...extensions];
}

/**
 * Makes one document of several schema sources and the client's directives. A type or field may be
 * repeated, which is how a local file puts a directive on a field that another source defines.
 * What cannot be merged is passed on, for standard validation to report.
 */
export function mergeSchema(sources: readonly DocumentNode[]): {
  document: DocumentNode;
  problems: GraphQLError[];
} {
  const problems: GraphQLError[] = [];
  const all = [parse(clientDirectives, { noLocation: true }), ...sources].flatMap((each) => each.definitions);
  const definitions = [...mergeDirectives(all), ...mergeTypes(all, problems), ...mergeRoots(all)];
  return { document: { kind: Kind.DOCUMENT, definitions }, problems };
}
