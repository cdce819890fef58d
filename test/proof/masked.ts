import { asFragment } from "tessera-graphql/core";
import type { Client, FragmentState, Watcher } from "tessera-graphql/core";
import { printDocument } from "./documents.ts";
import type { Node } from "./documents.ts";
import { Mismatch } from "./mismatch.ts";
import type { Reference } from "./reference.ts";
import { at, merge } from "./server.ts";

/** Reads a masked result as a tree of components would: each spread through a watcher of its own. */
export class Components {
  readonly watchers: Watcher<FragmentState>[] = [];
  readonly #stops: (() => void)[] = [];
  readonly #mounted = new WeakMap<object, Map<string, Watcher<FragmentState>>>();
  readonly #texts: Record<string, string> = {};
  readonly #client: Client;
  readonly #reference: Reference;

  constructor(client: Client, reference: Reference) {
    this.#client = client;
    this.#reference = reference;
  }

  /** The object's own fields, joined with those of every fragment that is ready. */
  read(
    object: any,
    nodes = this.#reference.document.selections,
    typename = this.#reference.root.__typename,
  ): any {
    const reference = this.#reference;
    const spreads = new Set<string>();
    const fields = reference.collect(nodes, typename, ({ spread, directives }) => {
      if (!spread || directives.includes("@unmask")) return true;
      spreads.add(spread);
      return false;
    });
    let data: any = {};
    for (const key of Object.keys(object)) {
      if (key !== "__typename" && !fields.has(key)) throw new Mismatch("a masked field shows", key, object);
      const inner = fields.get(key)?.flatMap((use: Node) => use.selections ?? []) ?? [];
      const follow = (value: any): unknown =>
        Array.isArray(value) ? value.map(follow) : value && this.read(value, inner, value.__typename);
      data[key] = inner.length ? follow(at(object, key)) : at(object, key);
    }
    for (const name of spreads) {
      const text = (this.#texts[name] ??= printDocument(reference.document, "written", name));
      // A spread below an inline part that is absent does not apply. Any other omission shows in the data.
      if (!asFragment(object, text)) continue;
      const state = this.#watch(object, text).getSnapshot();
      if (state.data)
        data = merge(data, this.read(state.data, reference.document.fragments[name]!.selections, typename));
    }
    return data;
  }

  unmount(): void {
    for (const stop of this.#stops) stop();
  }

  #watch(object: object, text: string): Watcher<FragmentState> {
    const known = this.#mounted.get(object) ?? new Map<string, Watcher<FragmentState>>();
    this.#mounted.set(object, known);
    if (!known.has(text)) {
      const watcher = this.#client.watchFragment(text, object);
      known.set(text, watcher);
      this.watchers.push(watcher);
      this.#stops.push(watcher.subscribe(() => {}));
    }
    return known.get(text)!;
  }
}
