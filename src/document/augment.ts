import { ensure, NONE } from "../support/collections.ts";
import { own } from "../support/json.ts";
import { argument, directive, fieldsIn, hiddenField, isField, selectionsUnder } from "./definition.ts";
import type { Definition, Field, Selection, TypeCases } from "./definition.ts";
import { earlyKeys } from "./early-keys.ts";
import type { SchemaModule } from "./schema-module.ts";

/** The client options that change the text it sends. */
export interface CompileOptions {
  readonly schema?: SchemaModule;
  readonly identity?: Readonly<Record<string, readonly string[] | false>>;
  readonly autoId?: string;
  readonly incremental?: boolean;
  readonly leanText?: boolean;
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

/**
 * Adds what the client needs in each object: `__typename`, keys, type markers and page info.
 * With `leanText`, the markers and the schema module's keys are left to `completeLean`.
 */
export function augment(definition: Definition, options: CompileOptions): Definition {
  const { schema, autoId } = options;
  const fragments = new Map<readonly Selection[], Selection[]>();
  const isKey = (field: Field): boolean => mayIdentify(field, options);
  let markers = 0;
  let parts = 0;

  function visit(selections: readonly Selection[], type: string | undefined): Selection[] {
    return selections.map((node) => {
      if (!isField(node)) {
        const inner = ensure(fragments, node.selections, () => visit(node.selections, node.on ?? type));
        return { ...node, selections: inner, partId: directive(node, "defer") && `_part${parts++}` };
      }
      if (!node.selections) return node;
      const fieldType = own(own(schema?.fields, type), node.name);
      const inner = [...visit(node.selections, fieldType), ...additions(node.selections, fieldType)];
      return { ...node, selections: directive(node, "connection") ? [...inner, pageInfo(node)] : inner };
    });
  }

  function additions(selections: readonly Selection[], type: string | undefined): Selection[] {
    const lacks = (name: string): boolean =>
      !selections.some(
        (node) => isField(node) && node.name === name && node.alias === name && !node.directives.length,
      );

    // The alias names the type, so that a key clashes neither with a user's alias nor with another type's key.
    const keysOf = (name: string): Field[] =>
      (own(schema?.keys, name)?.fields ?? NONE)
        .filter((key) => lacks(key))
        .map((key) => hiddenField(key, `_${name}_${key}`));

    const all: Selection[] = ["__typename", autoId ?? ""]
      .filter((name) => name && lacks(name))
      .map((name) => hiddenField(name));
    all.push(...earlyKeys(selections, isKey));
    if (options.leanText) return all;
    const cases = casesIn(selections, new Map());
    // Each marker has its own name: merged selections can arrive in different parts of a response.
    if (cases.size && !schema) all.push({ ...hiddenField("__typename", `_is${markers++}`), cases });
    if (type && own(schema?.keys, type)) return [...all, ...keysOf(type)];
    for (const member of own(schema?.possibleTypes, type) ?? NONE) {
      const keys = keysOf(member);
      if (keys.length) all.push({ on: member, directives: NONE, selections: keys, hidden: true });
    }
    return all;
  }

  const { kind, on, selections } = definition;
  const visited = visit(selections, kind === "fragment" ? on : schema?.roots[kind]);
  // The root has no key of its own, but the objects below it do.
  const early = earlyKeys(selections, isKey);
  return {
    ...definition,
    selections: [...visited, ...early.filter((node) => fieldsIn([node])[0]!.selections)],
  };
}

function casesIn(selections: readonly Selection[], level: TypeCases, outer?: string): TypeCases {
  for (const node of selections) {
    if (isField(node)) continue;
    const { on = outer } = node;
    casesIn(node.selections, on && on !== outer ? ensure(level, on, () => new Map()) : level, on);
  }
  return level;
}

/** Only the directions that the selection shows: a one-way server's page info lacks the other's fields. */
function pageInfo({ args, selections }: Field): Field {
  const selected = fieldsIn(selectionsUnder(selections, "pageInfo"));
  const shown = (...names: string[]): boolean =>
    names.some((name) => argument(args, name) ?? selected.some((field) => field.name === name));
  const backward = shown("last", "before", "hasPreviousPage");
  const forward = shown("first", "after", "hasNextPage") || !backward;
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
