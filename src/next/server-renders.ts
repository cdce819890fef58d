import { isValidElement } from "react";
import { isList } from "../support/json.ts";

const LAZY = /* @__PURE__ */ Symbol.for("react.lazy");

const isLazy = (value: unknown): boolean => (value as { $$typeof?: symbol } | null)?.$$typeof === LAZY;

/** The nodes that came from the server. There, every client component is lazy, the router's outlet included. */
function serverNodes(node: unknown): object[] {
  if (isList(node)) return node.flatMap(serverNodes);
  if (!isValidElement<object>(node)) return isLazy(node) ? [node as object] : [];
  return isLazy(node.type) ? [node] : Object.values(node.props).flatMap(serverNodes);
}

/**
 * Notices that the server has rendered a provider's layout anew, which a navigation never makes it do, and
 * `router.refresh()` or a revalidating action always does. Next has no event for that. A wrapper that renders again
 * in the browser makes new elements too, but keeps those that it got from the server.
 */
export class ServerRenders {
  readonly #numbers = new WeakMap<object, number>();
  readonly #onRefresh: () => void;
  #count = 0;

  constructor(onRefresh: () => void) {
    this.#onRefresh = onRefresh;
  }

  /** Which of the server's renders these children are from. */
  numberOf(children: unknown): number {
    const nodes = serverNodes(children);
    const known = nodes.map((node) => this.#numbers.get(node)).find(Boolean);
    if (!known && nodes.length) {
      this.#count++;
      // The first render is the page itself.
      if (this.#count > 1) this.#onRefresh();
    }
    const number = known ?? this.#count;
    for (const node of nodes) this.#numbers.set(node, number);
    return number;
  }
}
