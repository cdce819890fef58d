import { argument, directive, isField } from "../document/definition.ts";
import type { Arguments, Definition, Directive, Group, Selection } from "../document/definition.ts";
import { evaluate } from "../document/variables.ts";
import { failure } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";

/** The response key of the made-up field that holds a fixture's object. */
export const HOLDER = "fixture";

export interface QueryParts {
  /** The names in `deferred`. */
  readonly deferred: readonly string[];
  readonly variables: JsonObject;
  /** The name of the field that holds the object; none for a fragment on the query root. */
  readonly field: string | undefined;
  /** Key fields that the data has, which in an app the parent would select. */
  readonly keys: readonly string[];
}

/** The query that spreads a fragment. Each part named in `deferred` has that name for its label. */
export function fixtureQuery(
  fragment: Definition,
  { deferred, variables, field, keys }: QueryParts,
): Definition {
  const name = fragment.name!;
  const offered = new Set<string>();

  function relabel(group: Group, defer: Directive): Directive {
    const names = [group.fragment?.name, evaluate(defer.args, variables).label].filter(
      (each) => typeof each === "string",
    );
    for (const each of names) offered.add(each);
    const value = names.find((each) => deferred.includes(each));
    const args: Arguments = defer.args.filter(([key]) => key !== "label");
    return { ...defer, args: value ? [...args, ["label", { kind: "StringValue", value } as never]] : args };
  }

  const rewrite = (node: Selection): Selection => ({
    ...node,
    // A fixture's lists are whole.
    directives: node.directives
      .filter((each) => each.name !== "stream")
      .map((each) => (each.name === "defer" && !isField(node) ? relabel(node, each) : each)),
    selections: node.selections?.map(rewrite) as Selection[],
  });

  const spread = rewrite({
    on: fragment.on,
    fragment: { name, directives: fragment.directives },
    directives: deferred.includes(name) ? [{ name: "defer", args: [] }] : [],
    selections: fragment.selections,
  });
  const unknown = deferred.find((each) => !offered.has(each));
  if (unknown !== undefined) {
    throw failure(
      "DOCUMENT",
      `The fixture of ${name} has \`deferred.${unknown}\`, but ${name} defers nothing of that name.`,
      `Use the name of a fragment that is spread with @defer, or a @defer's label: ${[...new Set([name, ...offered])].join(", ")}.`,
    );
  }

  const selected = aliasesIn(fragment.selections);
  const added = keys
    .filter((key) => !selected.includes(key))
    .map((key) => ({ name: key, alias: key, args: [], directives: [], hidden: true }));
  const holder = { name: field!, alias: HOLDER, args: [], directives: [], selections: [spread, ...added] };
  return { kind: "query", name, variables: [], directives: [], selections: [field ? holder : spread] };
}

/** The name under which `deferred` holds this group's state, if it does. */
export function labelOf(group: Group): string | undefined {
  const label = argument(directive(group, "defer")?.args ?? [], "label");
  return label?.kind === "StringValue" ? label.value : undefined;
}

/** The response keys that one object may have, under any condition. */
export function aliasesIn(selections: readonly Selection[]): string[] {
  return selections.flatMap((node) => (isField(node) ? [node.alias] : aliasesIn(node.selections)));
}
