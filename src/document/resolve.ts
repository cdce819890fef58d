import type {
  ArgumentNode,
  DirectiveNode,
  DocumentNode,
  ExecutableDefinitionNode,
  FragmentDefinitionNode,
  SelectionSetNode,
} from "@0no-co/graphql.web";
import { ensure, NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import { checkDepth } from "../support/json.ts";
import { directive } from "./definition.ts";
import type { Arguments, Definition, Directive, Group, Selection } from "./definition.ts";
import { print, printType } from "./print.ts";

/** How many selections a document may have once every spread is written out. */
const MAX_SELECTIONS = 250_000;

const argumentsOf = (nodes: readonly ArgumentNode[] = NONE): Arguments =>
  nodes.map((node) => [node.name.value, node.value]);

const directivesOf = (node: { directives?: readonly DirectiveNode[] }): Directive[] =>
  (node.directives ?? NONE).map((each) => ({ name: each.name.value, args: argumentsOf(each.arguments) }));

/** Turns the definition that a document means into the client's own form, and checks its spreads and size. */
export function resolve({ definitions }: DocumentNode): Definition {
  const fragments = new Map<string, FragmentDefinitionNode[]>();
  const resolved = new Map<
    string,
    { group: Omit<Group, "directives">; size: number; height: number } | null
  >();
  let size = 0;
  let deepest = 0;

  function grow(added: number, depth: number): void {
    checkDepth(depth, "The document");
    deepest = Math.max(deepest, depth);
    if ((size += added) > MAX_SELECTIONS) {
      throw failure(
        "LIMIT",
        `The document expands past the limit of ${MAX_SELECTIONS} selections.`,
        process.env.NODE_ENV !== "production" && "Look for fragments that spread each other more than once.",
      );
    }
  }

  function selectionsOf(set: SelectionSetNode, depth: number): Selection[] {
    grow(set.selections.length, depth);
    return set.selections.map((node) => {
      const directives = directivesOf(node);
      if (node.kind === "FragmentSpread") return { ...spread(node.name.value, depth), directives };
      const selections = node.selectionSet && selectionsOf(node.selectionSet, depth + 1);
      if (node.kind !== "Field")
        return { on: node.typeCondition?.name.value, directives, selections: selections! };
      const name = node.name.value;
      const field = {
        name,
        alias: node.alias?.value ?? name,
        args: argumentsOf(node.arguments),
        directives,
        selections,
      };
      const defer = directive(field, "defer");
      if (!defer) return field;
      return {
        bare: true,
        directives: [defer],
        selections: [{ ...field, directives: directives.filter((each) => each !== defer) }],
      };
    });
  }

  function spread(name: string, depth: number): Omit<Group, "directives"> {
    const known = resolved.get(name);
    if (known) {
      grow(known.size, depth + known.height);
      return known.group;
    }
    const nodes = fragments.get(name);
    if (!nodes || known === null) {
      throw failure(
        "DOCUMENT",
        `Fragment "${name}" ${nodes ? "spreads itself" : "is unknown"}.`,
        process.env.NODE_ENV !== "production" &&
          (nodes
            ? "GraphQL forbids the cycle: write the nesting out to the depth you need."
            : `Define it in the document, or interpolate it: gql\`… \${${name}}\`.`),
      );
    }
    resolved.set(name, null);
    const outerDeepest = deepest;
    const outerSize = size;
    deepest = depth;
    const copies = nodes.map((node) => ((size = outerSize), definitionOf(node, depth + 1)));
    if (copies.length > 1 && new Set(copies.map((each) => print(each).text)).size > 1) {
      throw failure(
        "DOCUMENT",
        `Two different fragments are named "${name}".`,
        process.env.NODE_ENV !== "production" && "Rename one of them.",
      );
    }
    const { on, directives, selections } = copies[0]!;
    const group = { on, fragment: { name, directives }, selections };
    resolved.set(name, { group, size: size - outerSize, height: deepest - depth });
    grow(0, outerDeepest);
    return group;
  }

  function definitionOf(node: ExecutableDefinitionNode, depth: number): Definition {
    const common = {
      name: node.name?.value,
      directives: directivesOf(node),
      selections: selectionsOf(node.selectionSet, depth),
    };
    if (node.kind === "FragmentDefinition") {
      return { ...common, kind: "fragment", on: node.typeCondition.name.value, variables: NONE };
    }
    const variables = (node.variableDefinitions ?? NONE).map((each) => ({
      name: each.variable.name.value,
      type: printType(each.type),
      fallback: each.defaultValue,
      directives: directivesOf(each),
    }));
    return { ...common, kind: node.operation, variables };
  }

  for (const node of definitions) {
    if (node.kind === "FragmentDefinition") ensure(fragments, node.name.value, () => []).push(node);
  }
  // Some tools put the fragments ahead of the operation that spreads them.
  const meant = definitions.find((node) => node.kind === "OperationDefinition") ?? definitions[0];
  if (!meant || !("selectionSet" in meant)) {
    throw failure(
      "DOCUMENT",
      "The document has no operation or fragment.",
      process.env.NODE_ENV !== "production" && "Write a query, mutation, subscription or fragment in it.",
    );
  }
  return definitionOf(meant, 1);
}
