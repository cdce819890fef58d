import { asFragment } from "tessera-graphql/core";
import type { Client, FragmentState, Watcher } from "tessera-graphql/core";
import { printDocument } from "./documents.ts";
import type { Node } from "./documents.ts";
import { Mismatch } from "./mismatch.ts";
import type { Reference } from "./reference.ts";
import { at, merge } from "./server.ts";

/** Reads a masked result as a tree of components would: each spread through a watcher of its own. */
export class Components {
  /** The watchers of the latest render, each with the function that stops it. */
  readonly mounted = new Map<Watcher<FragmentState>, () => void>();
  readonly #rendered = new Set<Watcher<FragmentState>>();
  readonly #byObject = new WeakMap<object, Map<string, Watcher<FragmentState>>>();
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
      const { instanceOf = name, selections } = reference.document.fragments[name]!;
      const text = (this.#texts[name] ??= printDocument(reference.written, "written", instanceOf));
      // A spread below an inline part that is absent does not apply. Any other omission shows in the data.
      if (!asFragment(object, text)) continue;
      const state = this.#watch(object, text).getSnapshot();
      if (state.data) data = merge(data, this.read(state.data, selections, typename));
    }
    return data;
  }

  render(data: unknown): any {
    const joined = this.read(data);
    this.unmount();
    return joined;
  }

  /** Stops the watchers that have not been read since the last call. */
  unmount(): void {
    for (const [watcher, stop] of this.mounted) {
      if (this.#rendered.has(watcher)) continue;
      stop();
      this.mounted.delete(watcher);
    }
    this.#rendered.clear();
  }

  #watch(object: object, text: string): Watcher<FragmentState> {
    const known = this.#byObject.get(object) ?? new Map<string, Watcher<FragmentState>>();
    const watcher = known.get(text) ?? this.#client.watchFragment(text, object);
    this.#byObject.set(object, known.set(text, watcher));
    this.#rendered.add(watcher);
    if (!this.mounted.has(watcher))
      this.mounted.set(
        watcher,
        watcher.subscribe(() => {}),
      );
    return watcher;
  }
}
