import { ensure, NONE } from "../support/collections.ts";
import { failure, TesseraError } from "../support/errors.ts";
import { checkDepth } from "../support/json.ts";
import { directive } from "./definition.ts";
import type { Arguments, Definition, Directive, Field, Selection, Variable } from "./definition.ts";
import { spreadOf, withParameters } from "./instances.ts";
import { argumentsFor, parametersOf, withoutRelay } from "./parameters.ts";
import { print, printType } from "./print.ts";
import type {
  DefinitionNode,
  DirectiveNode,
  DocumentNode,
  FieldNode,
  FragmentDefinitionNode,
  PairNode,
  SelectionNode,
  SelectionSetNode,
  VariableDefinitionNode,
} from "./syntax.ts";

/** How many selections a document may have once every spread is written out. */
const MAX_SELECTIONS = 250_000;

/** A document's fragments. A name has several where a tool repeated one. */
type FragmentNodes = ReadonlyMap<string, readonly FragmentDefinitionNode[]>;

/** A fragment as all its spreads share it, and what each spread adds to the document. */
interface ResolvedFragment {
  readonly definition: Definition;
  readonly size: number;
  readonly height: number;
}

/** Turns the definition that a document means into the client's own form, and checks its spreads and size. */
export function resolve(document: DocumentNode): Definition {
  const { definitions } = document;
  // Some tools put the fragments ahead of the operation that spreads them.
  const meant = definitions.find((node) => node.kind === "OperationDefinition") ?? definitions[0];
  if (!meant || !("selectionSet" in meant)) {
    throw failure(
      "DOCUMENT",
      "The document has no operation or fragment.",
      process.env.NODE_ENV !== "production" && "Write a query, mutation, subscription or fragment in it.",
    );
  }
  return new Resolver(fragmentNodesOf(document)).definition(meant, 1);
}

/**
 * Resolves each fragment after the first. One that is faulty, or spreads a fragment from elsewhere, is left out:
 * it must not stop the others from being read, and any operation that reaches the fault reports it.
 */
export function resolveLaterFragments(document: DocumentNode): Definition[] {
  const fragments = fragmentNodesOf(document);
  return [...fragments.values()].slice(1).flatMap((copies) => {
    try {
      return new Resolver(fragments).definition(copies[0]!, 1);
    } catch (error) {
      if (error instanceof TesseraError) return NONE;
      throw error;
    }
  });
}

function fragmentNodesOf({ definitions }: DocumentNode): FragmentNodes {
  const fragments = new Map<string, FragmentDefinitionNode[]>();
  for (const node of definitions) {
    if (node.kind === "FragmentDefinition") ensure(fragments, node.name.value, () => []).push(node);
  }
  return fragments;
}

/** Resolves one definition, and measures it as if every spread were written out. */
class Resolver {
  readonly #fragments: FragmentNodes;
  readonly #resolved = new Map<string, ResolvedFragment>();
  /** A fragment that was entered and is not yet resolved is spreading itself. */
  readonly #entered = new Set<string>();
  #size = 0;
  #deepest = 0;

  constructor(fragments: FragmentNodes) {
    this.#fragments = fragments;
  }

  definition(node: DefinitionNode, depth: number): Definition {
    const common = {
      name: node.name?.value,
      directives: directivesOf(node),
      selections: this.#selections(node.selectionSet, depth),
    };
    if (node.kind === "OperationDefinition") {
      return {
        ...common,
        kind: node.operation,
        variables: (node.variableDefinitions ?? NONE).map(variableOf),
      };
    }
    const written: Definition = {
      ...common,
      kind: "fragment",
      on: node.typeCondition.name.value,
      variables: NONE,
    };
    const parameters = parametersOf(written, (node.variableDefinitions ?? NONE).map(variableOf));
    const fragment = { ...written, directives: withoutRelay(written.directives) };
    return parameters.length ? withParameters(fragment, parameters) : fragment;
  }

  #selections(set: SelectionSetNode, depth: number): Selection[] {
    this.#grow(set.selections.length, depth);
    return set.selections.map((node) => this.#selection(node, depth));
  }

  #selection(node: SelectionNode, depth: number): Selection {
    if (node.kind === "Field") return this.#field(node, depth);
    const directives = directivesOf(node);
    if (node.kind === "InlineFragment") {
      const selections = this.#selections(node.selectionSet, depth + 1);
      return { on: node.typeCondition?.name.value, directives, selections };
    }
    const fragment = this.#spread(node.name.value, depth);
    const args = argumentsFor(fragment, argumentsOf(node.arguments), directives);
    return { ...spreadOf(fragment, args), directives: withoutRelay(directives) };
  }

  #field(node: FieldNode, depth: number): Selection {
    const name = node.name.value;
    const field: Field = {
      name,
      alias: node.alias?.value ?? name,
      args: argumentsOf(node.arguments),
      directives: directivesOf(node),
      selections: node.selectionSet && this.#selections(node.selectionSet, depth + 1),
    };
    const defer = directive(field, "defer");
    if (!defer) return field;
    const others = field.directives.filter((each) => each !== defer);
    return { bare: true, directives: [defer], selections: [{ ...field, directives: others }] };
  }

  #spread(name: string, depth: number): Definition {
    const known = this.#resolved.get(name);
    if (known) {
      this.#grow(known.size, depth + known.height);
      return known.definition;
    }
    const outerSize = this.#size;
    const outerDeepest = this.#deepest;
    this.#deepest = depth;
    const definition = this.#fragment(name, depth + 1);
    this.#resolved.set(name, { definition, size: this.#size - outerSize, height: this.#deepest - depth });
    this.#deepest = Math.max(this.#deepest, outerDeepest);
    return definition;
  }

  #fragment(name: string, depth: number): Definition {
    const nodes = this.#fragments.get(name);
    if (!nodes) {
      throw failure(
        "DOCUMENT",
        `Fragment "${name}" is unknown.`,
        process.env.NODE_ENV !== "production" &&
          `Define it in the document, or interpolate it: gql\`… \${${name}}\`.`,
      );
    }
    if (this.#entered.has(name)) {
      throw failure(
        "DOCUMENT",
        `Fragment "${name}" spreads itself.`,
        process.env.NODE_ENV !== "production" &&
          "GraphQL forbids the cycle: write the nesting out to the depth you need.",
      );
    }
    this.#entered.add(name);
    const outerSize = this.#size;
    const copies = nodes.map((node) => {
      this.#size = outerSize; // Only one copy is sent, so only one counts.
      return this.definition(node, depth);
    });
    if (copies.length > 1 && new Set(copies.map((each) => print(each).text)).size > 1) {
      throw failure(
        "DOCUMENT",
        `Two different fragments are named "${name}".`,
        process.env.NODE_ENV !== "production" && "Rename one of them.",
      );
    }
    return copies[0]!;
  }

  #grow(added: number, depth: number): void {
    checkDepth(depth, "The document");
    this.#deepest = Math.max(this.#deepest, depth);
    this.#size += added;
    if (this.#size > MAX_SELECTIONS) {
      throw failure(
        "LIMIT",
        `The document expands past the limit of ${MAX_SELECTIONS} selections.`,
        process.env.NODE_ENV !== "production" && "Look for fragments that spread each other more than once.",
      );
    }
  }
}

function argumentsOf(nodes: readonly PairNode[] | undefined): Arguments {
  return (nodes ?? NONE).map((node) => [node.name.value, node.value]);
}

function directivesOf(node: { readonly directives?: readonly DirectiveNode[] }): Directive[] {
  return (node.directives ?? NONE).map((each) => ({
    name: each.name.value,
    args: argumentsOf(each.arguments),
  }));
}

function variableOf(node: VariableDefinitionNode): Variable {
  return {
    name: node.variable.name.value,
    type: printType(node.type),
    fallback: node.defaultValue,
    directives: directivesOf(node),
  };
}
