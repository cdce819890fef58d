import type { AnyNode } from "acorn";
import { isObject } from "../support/json.ts";

/** Every node of an ESTree, in the order of the text. */
export function nodesOf(tree: unknown): AnyNode[] {
  const nodes: AnyNode[] = [];
  const pending = [tree];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== "object" || value === null) continue;
    if (isObject(value) && typeof value["type"] === "string") nodes.push(value as unknown as AnyNode);
    for (const [key, child] of Object.entries(value)) if (key !== "loc") pending.push(child);
  }
  return nodes.sort((one, other) => one.start - other.start);
}

/** The expression inside `… as const`, `… satisfies T`, `…!` and the like. */
export function withoutTypes(node: AnyNode): AnyNode {
  // On a function's overload, `expression` is a flag.
  const isWrapper = node.type.startsWith("TS") && "expression" in node && isObject(node.expression);
  return isWrapper ? withoutTypes(node.expression as AnyNode) : node;
}
