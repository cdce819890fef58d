import { ensure, NONE } from "../support/collections.ts";
import { own } from "../support/json.ts";
import { argument, directive, isField } from "./definition.ts";
import type { Definition, Field, Selection, TypeCases } from "./definition.ts";
import type { SchemaModule } from "./schema-module.ts";

/** The client options that change the text it sends. */
export interface CompileOptions {
  readonly schema?: SchemaModule;
  readonly identity?: Readonly<Record<string, readonly string[] | false>>;
  readonly autoId?: string;
  readonly incremental?: boolean;
}

export function hiddenField(name: string, alias = name, selections?: readonly Selection[]): Field {
  return { name, alias, args: NONE, directives: NONE, selections, hidden: true };
}

function hiddenGroup(on: string, selections: readonly Selection[]): Selection {
  return { on, directives: NONE, selections, hidden: true };
}

/** Whether a field may take part in naming its object, as far as the document and the options tell. */
export function mayIdentify(field: Field, { identity = {} }: CompileOptions): boolean {
  return (
    !field.selections &&
    (/^_{0,2}id$/.test(field.name) ||
      !!directive(field, "identity") ||
      Object.values(identity).flat().includes(field.name))
  );
}

/** Adds what the client needs in each object: `__typename`, keys, type markers and page info. */
export function augment(definition: Definition, options: CompileOptions): Definition {
  const { schema, autoId } = options;
  const fragments = new Map<readonly Selection[], Selection[]>();
  let markers = 0;

  function visit(selections: readonly Selection[], type: string | undefined): Selection[] {
    return selections.map((node) => {
      if (!isField(node)) {
        const inner = ensure(fragments, node.selections, () => visit(node.selections, node.on ?? type));
        return { ...node, selections: inner };
      }
      if (!node.selections) return node;
      const fieldType = own(own(schema?.fields, type), node.name);
      const inner = [...visit(node.selections, fieldType), ...additions(node.selections, fieldType)];
      return { ...node, selections: directive(node, "connection") ? [...inner, pageInfo(node)] : inner };
    });
  }

  function additions(selections: readonly Selection[], type: string | undefined): Selection[] {
    const added = new Map<string, Selection>();
    const cases: TypeCases = new Map();
    const lacks = (name: string, alias = name): boolean =>
      !selections.some(
        (node) => isField(node) && node.name === name && node.alias === alias && !node.directives.length,
      );

    // The alias names the type, so that a key clashes neither with a user's alias nor with another type's key.
    const keysOf = (name: string): Field[] =>
      (own(schema?.keys, name)?.fields ?? NONE)
        .filter((key) => lacks(key))
        .map((key) => hiddenField(key, `_${name}_${key}`));

    function scan(nodes: readonly Selection[], level: TypeCases, path: string[], deferred: boolean): void {
      for (const node of nodes) {
        if (!isField(node)) {
          const { on } = node;
          const inner = on && on !== path.at(-1) ? ensure(level, on, () => new Map()) : level;
          scan(node.selections, inner, on ? [...path, on] : path, deferred || !!directive(node, "defer"));
        } else if (deferred && mayIdentify(node, options) && lacks(node.name, node.alias)) {
          const key: Selection = { ...node, directives: NONE, hidden: true };
          added.set(
            [...path, node.alias].join(),
            path.reduceRight((inner: Selection, on) => hiddenGroup(on, [inner]), key),
          );
        }
      }
    }

    for (const name of ["__typename", autoId]) if (name && lacks(name)) added.set(name, hiddenField(name));
    scan(selections, cases, [], false);
    const all = [...added.values()];
    // Each marker has its own name: merged selections can arrive in different parts of a response.
    if (cases.size && !schema) all.push({ ...hiddenField("__typename", `_is${markers++}`), cases });
    if (type && own(schema?.keys, type)) return [...all, ...keysOf(type)];
    for (const member of own(schema?.possibleTypes, type) ?? NONE) {
      const keys = keysOf(member);
      if (keys.length) all.push(hiddenGroup(member, keys));
    }
    return all;
  }

  const { kind, on, selections } = definition;
  const visited = visit(selections, kind === "fragment" ? on : schema?.roots[kind]);
  return { ...definition, selections: visited };
}

/** Only the directions that the arguments show: a one-way server's page info lacks the other's fields. */
function pageInfo({ args }: Field): Field {
  const backward = argument(args, "last") ?? argument(args, "before");
  const forward = argument(args, "first") ?? argument(args, "after") ?? !backward;
  const names = [
    "__typename",
    ...(forward ? ["hasNextPage", "endCursor"] : NONE),
    ...(backward ? ["hasPreviousPage", "startCursor"] : NONE),
  ];
  return hiddenField(
    "pageInfo",
    "pageInfo",
    names.map((name) => hiddenField(name)),
  );
}
