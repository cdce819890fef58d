import { NONE } from "../support/collections.ts";
import { mayIdentify } from "./augment.ts";
import type { CompileOptions } from "./augment.ts";
import { intern } from "./compile.ts";
import { argument, hiddenField, isField, selectionsUnder, without } from "./definition.ts";
import type { Arguments, Definition, Field, Selection, Variable } from "./definition.ts";
import { variableNode } from "./literals.ts";
import { print } from "./print.ts";

export const PAGING_ARGUMENTS: readonly string[] = ["first", "after", "last", "before"];

/**
 * For a place below a list, or in a mutation or subscription: the object that `node(id:)` fetches.
 * It is the object nearest to the place that has `id` selected, and is not above the last list.
 */
export interface Anchor {
  /** How many keys of the path lead to it. */
  readonly depth: number;
  readonly typename: string;
}

/** What an operation is cut down to. */
export interface NarrowTarget {
  /** The response keys from the operation's root to the place. */
  readonly path: readonly string[];
  readonly anchor?: Anchor;
  /** The `@connection` field on the path that gets new paging arguments, by its position there. */
  readonly paging?: { readonly index: number; readonly backward: boolean };
  /** Of all that is selected at the place, only the spread of this fragment stays. */
  readonly spread?: string;
}

/** One more page of the `@connection` field at the end of `path`. */
export interface PageTarget extends Pick<NarrowTarget, "path" | "anchor"> {
  readonly backward: boolean;
}

export interface NarrowDocument {
  /** Pass it to `compileDefinition` for the text. */
  readonly definition: Definition;
  /** The names of the variables that it takes beside the operation's own. */
  readonly names: readonly [count: string, cursor: string, id: string];
}

export function pageDocument(
  source: Definition,
  target: PageTarget,
  options: CompileOptions,
): NarrowDocument {
  const { path, anchor, backward } = target;
  return narrowDocument(source, { path, anchor, paging: { index: path.length - 1, backward } }, options);
}

/** The query that asks for one place of what `source` selects, and for nothing else but the keys on the way. */
export function narrowDocument(
  source: Definition,
  target: NarrowTarget,
  options: CompileOptions,
): NarrowDocument {
  const [count, cursor] = PAGING_ARGUMENTS.slice(target.paging?.backward ? 2 : 0) as [string, string];
  const draft = new Pruner(target, options, NONE);
  const { uses } = print({ ...source, selections: draft.build(source.selections, NONE) });
  const declare = (wanted: string, type: string, like: readonly string[]): Variable => {
    // A server may have its own scalar for counts or cursors; the operation's variable shows which.
    const node = like.map((each) => argument(draft.written, each)).find((each) => each?.kind === "Variable");
    const model = source.variables.find((each) => each.name === node?.name.value);
    let name = wanted;
    while (uses.has(`$${name}`)) name = `_${name}`;
    return { name, type: model?.type ?? type, directives: NONE };
  };
  const added = [
    declare(count, "Int!", ["first", "last"]),
    declare(cursor, "String", ["after", "before"]),
    declare("id", "ID!", NONE),
  ];
  const names = added.map(({ name }) => name) as [string, string, string];
  const pruner = new Pruner(target, options, [
    [count, variableNode(names[0])],
    [cursor, variableNode(names[1])],
  ]);
  const selections = pruner.build(source.selections, [["id", variableNode(names[2])]]);
  const used = print({ ...source, selections }).uses;
  const variables = [...source.variables.filter(({ name }) => !names.includes(name)), ...added].filter(
    ({ name }) => used.has(`$${name}`),
  );
  return {
    definition: intern({
      ...source,
      kind: "query",
      documentId: undefined,
      way: undefined,
      selections,
      variables,
    }),
    names,
  };
}

class Pruner {
  /** The arguments that the author gave the paged field. */
  written: Arguments = NONE;
  readonly #target: NarrowTarget;
  readonly #options: CompileOptions;
  readonly #paging: Arguments;

  constructor(target: NarrowTarget, options: CompileOptions, paging: Arguments) {
    this.#target = target;
    this.#options = options;
    this.#paging = paging;
  }

  build(all: readonly Selection[], id: Arguments): readonly Selection[] {
    const { path, anchor } = this.#target;
    let selections = this.#prune(all, 0);
    if (!anchor) return selections;
    for (const key of path.slice(0, anchor.depth)) selections = selectionsUnder(selections, key);
    // Type cases go directly under `node`: under the anchor's type, another type's case would be invalid.
    const cases = selections.filter((node) => !isField(node) && node.on);
    const rest = selections.filter((node) => !cases.includes(node));
    const hasId = rest.some((node) => isField(node) && node.alias === "id");
    const own = {
      on: anchor.typename,
      directives: NONE,
      selections: hasId ? rest : [hiddenField("id"), ...rest],
    };
    return [{ name: "node", alias: "node", args: id, directives: NONE, selections: [own, ...cases] }];
  }

  #prune(selections: readonly Selection[], depth: number): Selection[] {
    const kept = selections.flatMap((node): Selection[] => {
      if (isField(node)) return this.#pruneField(node, depth);
      const { path, spread } = this.#target;
      const atPlace = depth === path.length;
      if (atPlace && node.fragment?.name === spread) return [node];
      const inner = this.#prune(node.selections, depth);
      // At the place a `@defer` stays, so that a failure costs only that part.
      const directives = atPlace ? node.directives : without(node.directives, "defer");
      return inner.length ? [{ on: node.on, directives, selections: inner }] : [];
    });
    // The keys stay, so that the objects on the way keep their identity.
    const keys = selections.filter(
      (node) => isField(node) && mayIdentify(node, this.#options) && !kept.includes(node),
    );
    return kept.length ? [...keys, ...kept] : kept;
  }

  #pruneField(field: Field, depth: number): Selection[] {
    const { path, paging, spread } = this.#target;
    // A row is found by its key, wherever that is selected.
    if (spread && depth > 0 && mayIdentify(field, this.#options)) return [field];
    if (!field.selections || field.alias !== path[depth]) return [];
    let node = field;
    if (depth === paging?.index) {
      this.written = field.args;
      node = {
        ...field,
        args: [...field.args.filter(([name]) => !PAGING_ARGUMENTS.includes(name)), ...this.#paging],
      };
    }
    if (depth === path.length - 1 && !spread) return [node];
    const selections = this.#prune(field.selections, depth + 1);
    const directives = spread ? without(node.directives, "stream") : node.directives;
    return selections.length ? [{ ...node, directives, selections }] : [];
  }
}
