import {
  type DefinitionNode,
  type DocumentNode,
  type FragmentDefinitionNode,
  type FragmentSpreadNode,
  type GraphQLError,
  Kind,
  visit,
} from "graphql";
import { fragmentsByName, fragmentsOf } from "../codegen/fragments.ts";
import { warning } from "../codegen/problem.ts";
import { createFollow, type Follow } from "./follow.ts";
import type { Script, Template } from "./script.ts";

function hasOnlyGivenFragments(script: Script, { linking, callee }: Template, follow: Follow): boolean {
  if (linking !== "by-callee") return linking !== "compiled";
  return follow({ script, value: callee }).every(({ value }) => value.kind === "gql.tada");
}

/** The fragments that a template has at run time, or nothing if only running it would tell. */
function fragmentsAtHand(
  home: Script,
  start: Template,
  follow: Follow,
): FragmentDefinitionNode[] | undefined {
  const reached = new Map([[start, home]]);
  for (const [template, script] of reached) {
    if (!hasOnlyGivenFragments(script, template, follow)) return undefined;
    for (const end of template.given.flatMap((value) => follow({ script, value }))) {
      if (end.value.kind !== "template") return undefined;
      reached.set(end.value.template, end.script);
    }
  }
  return [...reached.keys()].flatMap(({ document }) => (document ? fragmentsOf(document) : []));
}

function missingSpreads(
  roots: readonly DefinitionNode[],
  fragments: readonly FragmentDefinitionNode[],
): FragmentSpreadNode[] {
  const byName = fragmentsByName(fragments);
  const missing: FragmentSpreadNode[] = [];
  const reached = new Set(roots);
  for (const definition of reached) {
    visit(definition, {
      FragmentSpread(spread) {
        const fragment = byName.get(spread.name.value);
        if (fragment) reached.add(fragment);
        else missing.push(spread);
      },
    });
  }
  return missing;
}

/** Finds each spread of a fragment that some file defines, but that its document will not have at run time. */
export function checkInterpolations(
  scripts: readonly Script[],
  documents: readonly DocumentNode[],
): GraphQLError[] {
  const follow = createFollow(scripts);
  const defined = new Map(documents.flatMap(fragmentsOf).map(({ name }) => [name.value, name]));

  function check(script: Script, template: Template): GraphQLError[] {
    const fragments = fragmentsAtHand(script, template, follow);
    if (!fragments || !template.document) return [];
    const roots = template.document.definitions.filter(
      ({ kind }) => template.linking !== "joined" || kind === Kind.OPERATION_DEFINITION,
    );
    // A standard rule reports a fragment that no file defines.
    return missingSpreads(roots, fragments)
      .filter(({ name }) => defined.has(name.value))
      .map(({ name }) =>
        warning(
          "interpolated-fragments",
          [name, defined.get(name.value)],
          `Fragment "${name.value}" is spread here, but never put into this document, so the client would not find it.`,
          "Interpolate the fragment's document after the definition; with gql.tada, list it in the second argument.",
        ),
      );
  }

  return scripts.flatMap((script) => script.templates.flatMap((template) => check(script, template)));
}
