// Whether two fields can merge depends on the arguments that their fragments were given. So the client lowers
// the document, with a tag on each field and spread that leads back to its place, and graphql judges the outcome.
import {
  type ASTNode,
  type DocumentNode,
  type FieldNode,
  type FragmentSpreadNode,
  type GraphQLError,
  type GraphQLSchema,
  Kind,
  type NameNode,
  OverlappingFieldsCanBeMergedRule,
  print,
  type SelectionSetNode,
  validate,
  visit,
} from "graphql";
import {
  type Arguments,
  type Definition,
  directive,
  isField,
  type Selection,
} from "../document/definition.ts";
import { lower } from "../document/lower.ts";
import { printArguments } from "../document/print.ts";
import { resolve } from "../document/resolve.ts";
import type { DocumentNode as Syntax } from "../document/syntax.ts";
import { TesseraError } from "../support/errors.ts";
import { fragmentsOf, type ResolvedDocument } from "./fragments.ts";
import { parametersOf, variablesIn } from "./parameters.ts";
import { problem } from "./problem.ts";

const TAG = "written at";

/** Where a lowered field comes from. */
interface Origin {
  readonly field: FieldNode;
  /** The spreads on the way to it whose fragments have parameters, from the outermost. */
  readonly spreads: readonly FragmentSpreadNode[];
}

type Report = (nodes: readonly ASTNode[], message: string) => GraphQLError;

/** Stands in for the standard rule on overlapping fields. A conflict that no argument causes goes to `asStandard`. */
export function checkClashes(
  schema: GraphQLSchema,
  document: ResolvedDocument,
  asStandard: Report,
): GraphQLError[] {
  const written: ASTNode[] = [];
  let lowered: Definition;
  try {
    lowered = lower(resolve(withTags(document, written) as Syntax));
  } catch (error) {
    // Another rule reports a faulty spread, and with it there is nothing to compare.
    if (error instanceof TesseraError) return [];
    throw error;
  }

  const inliner = new Inliner(document, written);
  const selectionSet = inliner.object(lowered.selections, []);
  const inlined: DocumentNode = {
    kind: Kind.DOCUMENT,
    definitions: [{ ...document.definitions[0], variableDefinitions: [], directives: [], selectionSet }],
  };
  const errors = validate(schema, inlined, [OverlappingFieldsCanBeMergedRule], { maxErrors: Infinity });
  return errors.flatMap(({ nodes, message }) => {
    // The rule lists the fields of one side, and then their rivals in the same order.
    const fields = nodes as readonly FieldNode[];
    const half = fields.length / 2;
    const clashes = fields
      .slice(0, half)
      .flatMap((field, index) => clash(field, fields[half + index]!, inliner.origins, lowered) ?? []);
    if (clashes.length > 0) return clashes;
    return asStandard(
      fields.map((field) => inliner.origins.get(field)!.field),
      message,
    );
  });
}

function nameNode(value: string): NameNode {
  return { kind: Kind.NAME, value };
}

function withTags(document: DocumentNode, written: ASTNode[]): unknown {
  const leave = (node: FieldNode | FragmentSpreadNode): object => {
    const index = { kind: Kind.INT, value: String(written.push(node) - 1) };
    const tag = {
      kind: Kind.DIRECTIVE,
      name: nameNode(TAG),
      arguments: [{ name: nameNode("index"), value: index }],
    };
    return { ...node, directives: [...(node.directives ?? []), tag] };
  };
  return visit(document, { Field: { leave }, FragmentSpread: { leave } });
}

function argumentNodes(args: Arguments): object[] {
  return args.map(([name, value]) => ({ kind: Kind.ARGUMENT, name: nameNode(name), value }));
}

/** Writes a lowered definition out as graphql's syntax, with inline fragments, so that each field has one origin. */
class Inliner {
  readonly origins = new Map<FieldNode, Origin>();
  readonly #written: readonly ASTNode[];
  readonly #templates: ReadonlySet<string>;

  constructor(document: DocumentNode, written: readonly ASTNode[]) {
    this.#written = written;
    const templates = fragmentsOf(document).filter((fragment) => parametersOf(fragment).length > 0);
    this.#templates = new Set(templates.map(({ name }) => name.value));
  }

  object(selections: readonly Selection[], spreads: Origin["spreads"]): SelectionSetNode {
    return this.#set(selections, spreads, new Set());
  }

  /** `entered` has the instances that the object has already, whose fields need not be compared twice. */
  #set(nodes: readonly Selection[], spreads: Origin["spreads"], entered: Set<object>): SelectionSetNode {
    const selections = nodes.flatMap((node): object[] => {
      if (isField(node)) {
        const field = {
          kind: Kind.FIELD,
          alias: nameNode(node.alias),
          name: nameNode(node.name),
          arguments: argumentNodes(node.args),
          directives: node.directives
            .filter(({ name }) => name === "stream")
            .map(({ name, args }) => ({
              kind: Kind.DIRECTIVE,
              name: nameNode(name),
              arguments: argumentNodes(args),
            })),
          selectionSet: node.selections && this.object(node.selections, spreads),
        } as FieldNode;
        this.origins.set(field, { field: this.#writtenAs(node) as FieldNode, spreads });
        return [field];
      }
      if (entered.has(node.selections)) return [];
      entered.add(node.selections);
      const spread = node.fragment && (this.#writtenAs(node) as FragmentSpreadNode);
      const inner = spread && this.#templates.has(spread.name.value) ? [...spreads, spread] : spreads;
      const typeCondition = node.on && { kind: Kind.NAMED_TYPE, name: nameNode(node.on) };
      return [
        {
          kind: Kind.INLINE_FRAGMENT,
          typeCondition,
          selectionSet: this.#set(node.selections, inner, entered),
        },
      ];
    });
    return { kind: Kind.SELECTION_SET, selections } as SelectionSetNode;
  }

  #writtenAs(node: Selection): ASTNode {
    const [, index] = directive(node, TAG)!.args[0]!;
    return this.#written[Number((index as { value: string }).value)]!;
  }
}

function callOf({ name, arguments: args = [] }: FieldNode): string {
  const printed = args.map((each) => print(each)).sort();
  return printed.length > 0 ? `${name.value}(${printed.join(", ")})` : name.value;
}

/** A variable that lowering has given a fragment's default is shown by its own name, with that default. */
function describe(field: FieldNode, { variables }: Definition): string {
  return callOf(field).replace(/\$(\w+)/g, (use, name) => {
    const { standsFor, fallback } = variables.find((each) => each.name === name) ?? {};
    return standsFor && fallback
      ? `$${standsFor} or else ${printArguments([["", fallback]]).slice(3, -1)}`
      : use;
  });
}

function clash(
  one: FieldNode,
  other: FieldNode,
  origins: ReadonlyMap<FieldNode, Origin>,
  lowered: Definition,
): GraphQLError | undefined {
  if (one.name.value !== other.name.value || callOf(one) === callOf(other)) return undefined;
  const [first, second] = [origins.get(one)!, origins.get(other)!];
  const culprit = ({ field, spreads }: Origin, rival: Origin): ASTNode | undefined => {
    const takesVariables = field.arguments?.some((each) => variablesIn(each).length > 0);
    return takesVariables ? spreads.find((each, index) => each !== rival.spreads[index]) : undefined;
  };
  const spreads = [culprit(second, first), culprit(first, second)].filter((each) => each !== undefined);
  if (spreads.length === 0) return undefined;
  return problem(
    "clashing-spreads",
    [...new Set([...spreads, second.field, first.field])],
    `${describe(one, lowered)} and ${describe(other, lowered)} clash: one object cannot have both as "${one.alias!.value}".`,
    "Spread the fragments with the same arguments and defaults, or alias the field, or the field that leads to the object.",
  );
}
