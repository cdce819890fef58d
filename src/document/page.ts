import { NONE } from "../support/collections.ts";
import { mayIdentify } from "./augment.ts";
import type { CompileOptions } from "./augment.ts";
import { intern } from "./compile.ts";
import { argument, hiddenField, isField, selectionsUnder } from "./definition.ts";
import type { Arguments, Definition, Selection, Variable } from "./definition.ts";
import { print } from "./print.ts";
import type { ValueNode } from "./syntax.ts";

export const PAGING_ARGUMENTS: readonly string[] = ["first", "after", "last", "before"];

export interface PageTarget {
  /** The response keys from the operation's root to the `@connection` field. */
  readonly path: readonly string[];
  readonly backward: boolean;
  /**
   * For a connection below a list, or in a mutation or subscription: the object that `node(id:)` fetches.
   * It is the object nearest to the connection that has `id` selected, and is not above the last list.
   * `depth` is the number of keys of `path` that lead to it, and `typename` is its object type.
   */
  readonly anchor?: { readonly depth: number; readonly typename: string };
}

interface PageDocument {
  /** Pass it to `compileDefinition` for the text. */
  readonly definition: Definition;
  /** The names of the variables that it takes beside the operation's own. */
  readonly names: readonly [count: string, cursor: string, id: string];
}

function variableNode(value: string): ValueNode {
  return { kind: "Variable", name: { kind: "Name", value } };
}

/** The query that loads one more page: `source` pruned to the connection's path, with new paging arguments. */
export function pageDocument(
  source: Definition,
  { path, backward, anchor }: PageTarget,
  options: CompileOptions,
): PageDocument {
  const [count, cursor] = PAGING_ARGUMENTS.slice(backward ? 2 : 0) as [string, string];
  let written: Arguments = NONE;

  function prune(selections: readonly Selection[], depth: number, paging: Arguments): Selection[] {
    const kept = selections.flatMap((node): Selection[] => {
      if (!isField(node)) {
        const inner = prune(node.selections, depth, paging);
        const directives = node.directives.filter(({ name }) => name !== "defer");
        return inner.length ? [{ on: node.on, directives, selections: inner }] : [];
      }
      if (!node.selections || node.alias !== path[depth]) return [];
      if (depth === path.length - 1) {
        written = node.args;
        const args = [...node.args.filter(([name]) => !PAGING_ARGUMENTS.includes(name)), ...paging];
        return [{ ...node, args }];
      }
      const inner = prune(node.selections, depth + 1, paging);
      return inner.length ? [{ ...node, selections: inner }] : [];
    });
    // The keys stay, so that the objects on the way keep their identity.
    return kept.length
      ? [...selections.filter((node) => isField(node) && mayIdentify(node, options)), ...kept]
      : kept;
  }

  function build(paging: Arguments, id: Arguments): readonly Selection[] {
    let selections = prune(source.selections, 0, paging);
    if (!anchor) return selections;
    for (const key of path.slice(0, anchor.depth)) selections = selectionsUnder(selections, key);
    // Type cases go directly under `node`: under the anchor's type, another type's case would be invalid.
    const cases = selections.filter((node) => !isField(node) && node.on);
    const rest = selections.filter((node) => !cases.includes(node));
    const own = {
      on: anchor.typename,
      directives: NONE,
      selections: rest.some((node) => isField(node) && node.alias === "id")
        ? rest
        : [hiddenField("id"), ...rest],
    };
    return [{ name: "node", alias: "node", args: id, directives: NONE, selections: [own, ...cases] }];
  }

  const { uses } = print({ ...source, selections: build(NONE, NONE) });
  const declare = (name: string, type: string, like: readonly string[]): Variable => {
    // A server may have its own scalar for counts or cursors; the operation's variable shows which.
    const node = like.map((each) => argument(written, each)).find((each) => each?.kind === "Variable");
    const model = source.variables.find((each) => each.name === node?.name.value);
    while (uses.has(`$${name}`)) name = `_${name}`;
    return { name, type: model?.type ?? type, directives: NONE };
  };
  const added = [
    declare(count, "Int!", ["first", "last"]),
    declare(cursor, "String", ["after", "before"]),
    declare("id", "ID!", NONE),
  ];
  const names = added.map(({ name }) => name) as [string, string, string];
  const selections = build(
    [
      [count, variableNode(names[0])],
      [cursor, variableNode(names[1])],
    ],
    [["id", variableNode(names[2])]],
  );
  const variables = [...source.variables.filter(({ name }) => !names.includes(name)), ...added];
  return {
    definition: intern({ ...source, kind: "query", documentId: undefined, selections, variables }),
    names,
  };
}
