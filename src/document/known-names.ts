// Development only: the names in the program's documents, by which a misspelt one can be told.
import type { DefinitionNode, FieldNode, SelectionNode } from "./syntax.ts";

/** What a name has been seen as. An alias or a connection's key stands for some `field`. */
export type Meaning = "field" | { readonly kind: "an alias" | "a connection key"; readonly field: string };

const meanings = /* @__PURE__ */ new Map<string, Meaning>();
const noted = /* @__PURE__ */ new WeakSet<DefinitionNode>();

export function meaningOf(name: string): Meaning | undefined {
  return meanings.get(name);
}

export function noteNames(definitions: Iterable<DefinitionNode>): void {
  const pending: (DefinitionNode | SelectionNode)[] = [...definitions].filter((each) => !noted.has(each));
  for (const definition of definitions) noted.add(definition);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === "Field") noteField(node);
    if ("selectionSet" in node) for (const inner of node.selectionSet?.selections ?? []) pending.push(inner);
  }
}

function noteField({ name: { value: field }, alias, directives }: FieldNode): void {
  meanings.set(field, "field");
  if (alias && !meanings.has(alias.value)) meanings.set(alias.value, { kind: "an alias", field });
  const connection = directives?.find(({ name }) => name.value === "connection");
  const key = connection?.arguments?.find(({ name }) => name.value === "key")?.value;
  if (key?.kind === "StringValue" && !meanings.has(key.value))
    meanings.set(key.value, { kind: "a connection key", field });
}
