import { NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { CompileOptions } from "./augment.ts";
import { intern } from "./compile.ts";
import { argument, directive, hiddenField, isField, without, isParameterName } from "./definition.ts";
import type { Arguments, Definition, Group, Selection, Variable } from "./definition.ts";
import { spreadOf, substituteIn } from "./instances.ts";
import { variableNode } from "./literals.ts";
import { narrowDocument } from "./narrow.ts";
import type { NarrowDocument, NarrowTarget } from "./narrow.ts";
import { print } from "./print.ts";

/** Where a refetch finds its object: along the operation's own path, at the root, or by `node(id:)` alone. */
export type RefetchTarget = Omit<NarrowTarget, "spread"> | { readonly node: string } | "root";

/** The query that asks for one fragment on one object. Its text is the same whatever the arguments. */
export interface RefetchDocument extends NarrowDocument {
  /** By parameter of the fragment, the variable that it is given. */
  readonly args: Arguments;
  /** The variables on the way that the fragment uses too, under the names that keep them as they were. */
  readonly renamed: ReadonlyMap<string, string>;
  /** The operation's variables that the fragment uses. */
  readonly shared: readonly string[];
}

/** `source` is the operation that brought the object, if any did. */
export function refetchDocument(
  source: Definition | undefined,
  fragment: Definition,
  target: RefetchTarget,
  options: CompileOptions,
): RefetchDocument {
  const cut = cutTo(source, fragment, target, options);
  const shared = variablesOf(fragment);
  const taken = new Set([...shared, ...cut.definition.variables.map(({ name }) => name)]);
  const unused = (wanted: string): string => {
    let name = wanted;
    while (taken.has(name)) name = `_${name}`;
    taken.add(name);
    return name;
  };

  const onTheWay = cut.definition.variables.map((each) =>
    shared.includes(each.name) ? { ...each, name: unused(each.name) } : each,
  );
  const renamed = new Map(cut.definition.variables.map(({ name }, index) => [name, onTheWay[index]!.name]));
  const { parameters = NONE } = fragment;
  const own = parameters.map((each) => ({ ...each, name: unused(each.name) }));
  const args: Arguments = parameters.map(({ name }, index) => [name, variableNode(own[index]!.name)]);
  const way = substituteIn(cut.definition.selections, ({ name, fallback }) =>
    variableNode(renamed.get(name.value) ?? name.value, fallback),
  );

  const definition = intern({
    ...cut.definition,
    name: queryNameOf(fragment),
    variables: [...onTheWay, ...shared.map((name) => declarationOf(name, source, fragment)), ...own],
    selections: withSpread(way, spreadOf(fragment, args)),
  });
  return { definition, names: cut.names, args, renamed, shared };
}

/** The way to the object, with a spread that has the fragment's name and nothing in it. */
function cutTo(
  source: Definition | undefined,
  fragment: Definition,
  target: RefetchTarget,
  options: CompileOptions,
): NarrowDocument {
  const hollow: Group = {
    fragment: { name: fragment.name!, directives: NONE },
    directives: NONE,
    selections: NONE,
  };
  if (target !== "root" && "path" in target) {
    const { path, anchor } = target;
    const { definition, names } = narrowDocument(source!, { ...target, spread: fragment.name }, options);
    const selections = withSpread(definition.selections, hollow);
    const { uses } = print({ ...definition, selections });
    const variables = definition.variables.filter(({ name }) => uses.has(`$${name}`));
    const way = anchor ? ["node", ...path.slice(anchor.depth)] : path;
    return { definition: { ...definition, selections, variables, way }, names };
  }

  const names = ["count", "cursor", "id"] as const;
  const query: Definition = { kind: "query", directives: NONE, variables: NONE, selections: [hollow] };
  if (target === "root") return { definition: query, names };
  const object = { on: target.node, directives: NONE, selections: [hiddenField("id"), hollow] };
  const node = {
    name: "node",
    alias: "node",
    args: [["id", variableNode("id")] as const],
    directives: NONE,
    selections: [object],
  };
  return {
    definition: { ...query, variables: [{ name: "id", type: "ID!", directives: NONE }], selections: [node] },
    names,
  };
}

/** Puts a spread in the place of those that a cut operation has, and defers nothing on the way. */
function withSpread(selections: readonly Selection[], spread: Group): Selection[] {
  return selections.map((node) => {
    if (!isField(node) && node.fragment) return spread;
    const inner = node.selections && withSpread(node.selections, spread);
    return { ...node, directives: without(node.directives, "defer"), selections: inner } as Selection;
  });
}

function variablesOf(fragment: Definition): string[] {
  const uses = [...print(fragment).uses].filter((use) => use[0] === "$" && !isParameterName(use));
  return uses.map((use) => use.slice(1));
}

function declarationOf(name: string, source: Definition | undefined, fragment: Definition): Variable {
  const declared = source?.variables.find((each) => each.name === name);
  if (declared) return declared;
  throw failure(
    "DOCUMENT",
    `Fragment ${fragment.name} uses $${name}, whose type is not known here.`,
    process.env.NODE_ENV !== "production" &&
      "Make it an argument of the fragment, or pass a ref from a query that declares it.",
  );
}

function queryNameOf(fragment: Definition): string {
  const given = argument(directive(fragment, "refetchable")?.args ?? NONE, "queryName");
  return given?.kind === "StringValue" && /^[_A-Za-z]\w*$/.test(given.value)
    ? given.value
    : `${fragment.name}Refetch`;
}
