import {
  type DocumentNode,
  type ExecutableDefinitionNode,
  type FragmentDefinitionNode,
  isExecutableDefinitionNode,
  Kind,
  type SelectionSetNode,
} from "graphql";

export function fragmentsOf(document: DocumentNode): FragmentDefinitionNode[] {
  return document.definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION);
}

/** Of two fragments with one name, the first counts. */
export function fragmentsByName(
  fragments: readonly FragmentDefinitionNode[],
): Map<string, FragmentDefinitionNode> {
  return new Map(fragments.toReversed().map((fragment) => [fragment.name.value, fragment]));
}

/** A document as the client gets it: the definition that is meant, then the fragments that it reaches. */
export interface ResolvedDocument extends DocumentNode {
  readonly definitions: readonly [ExecutableDefinitionNode, ...FragmentDefinitionNode[]];
}

/** Makes a document of every operation and fragment, looking for spread fragments in all the documents. */
export function resolveFragments(documents: readonly DocumentNode[]): ResolvedDocument[] {
  const everywhere = fragmentsByName(documents.flatMap(fragmentsOf));

  return documents.flatMap((document) => {
    const nearby = fragmentsByName(fragmentsOf(document));
    return document.definitions.filter(isExecutableDefinitionNode).map((definition) => {
      const reached = new Map<string, FragmentDefinitionNode>();
      const follow = (set: SelectionSetNode | undefined): void => {
        for (const selection of set?.selections ?? []) {
          if (selection.kind !== Kind.FRAGMENT_SPREAD) {
            follow(selection.selectionSet);
            continue;
          }
          const name = selection.name.value;
          const fragment = nearby.get(name) ?? everywhere.get(name);
          if (!fragment || fragment === definition || reached.has(name)) continue;
          reached.set(name, fragment);
          follow(fragment.selectionSet);
        }
      };
      follow(definition.selectionSet);
      return { kind: Kind.DOCUMENT, definitions: [definition, ...reached.values()] };
    });
  });
}
