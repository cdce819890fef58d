import type { Writer } from "../store/writer.ts";
import { blank, Entity, linksIn, mapLinks } from "../store/entity.ts";
import type { Fields } from "../store/entity.ts";
import type { Plan } from "../store/plan.ts";
import { read } from "../store/reader.ts";
import type { ResponseNode } from "../store/response-node.ts";
import { NONE } from "../support/collections.ts";
import type { JsonObject } from "../support/json.ts";

/** Which payload brought each thing. The first is 0. */
interface Arrivals {
  readonly node: number;
  readonly fields: Fields<number>;
  /** For each item of each streamed list. */
  readonly items: Fields<number[]>;
}

/**
 * A response's own data, with the history of its arrival. Server and browser read it at different moments,
 * and agree because both take a selection as it was at the first payload that completed it.
 */
export class ResponseTree {
  readonly #writer: Writer;
  #latest = -1;
  /** Empty if everything came at once. */
  readonly #arrivals = new Map<Entity, Arrivals>();
  /** The nodes that may still gain something. */
  readonly #open = new Set<ResponseNode>();

  constructor(writer: Writer) {
    this.#writer = writer;
  }

  /** Takes note of what the payload that was just written has brought. */
  advance(last: boolean): void {
    if (++this.#latest === 0 && !last) this.#add(this.#writer.root!);
    for (const node of this.#open) if (this.#note(node)) this.#open.delete(node);
  }

  /** The places in the response where a record occurs. */
  nodesOf(record: Entity): readonly ResponseNode[] {
    const { root, placement } = this.#writer;
    if (this.#latest < 0) return NONE;
    return record.scope ? (placement.nodes?.get(record) ?? NONE) : [root!];
  }

  /** The payload with which a node had all that a masked plan requires, or Infinity if it has not yet. */
  readyAt(node: Entity, plan: Plan): number {
    const arrivals = this.#arrivals.get(node);
    let ready = arrivals?.node ?? 0;
    for (const { alias, plan: below } of plan.shapeOf(node, () => false).fields) {
      const at = arrivals ? arrivals.fields[alias] : 0;
      if (at === undefined || node.fields[alias] === undefined) return Infinity;
      ready = Math.max(ready, at);
      if (!below) continue;
      for (const child of linksIn(this.#valueAt(node, alias, at))) {
        ready = Math.max(ready, this.readyAt(child, below));
      }
    }
    return ready;
  }

  /** The result as it was after a payload. Its refs lead to the store's records. */
  dataAt(node: Entity, plan: Plan, at: number): JsonObject {
    return read(at < this.#latest ? this.#copyAt(node, at) : node, plan).data!;
  }

  #add(node: ResponseNode): void {
    this.#arrivals.set(node, { node: this.#latest, fields: blank(), items: blank() });
    this.#open.add(node);
  }

  /** Tells whether the node is whole. */
  #note(node: ResponseNode): boolean {
    const { fields, items } = this.#arrivals.get(node)!;
    let whole = !node.shape.guessed;
    for (const { alias } of node.shape.fields) {
      const stream = node.streams?.get(alias);
      let added = fields[alias] === undefined && node.fields[alias];
      if (stream) {
        const known = (items[alias] ??= []);
        added = stream.items.slice(known.length);
        while (known.length < stream.items.length) known.push(this.#latest);
      }
      for (const child of linksIn(added)) this.#add(child as ResponseNode);
      if (node.fields[alias] !== undefined) fields[alias] ??= this.#latest;
      whole &&= fields[alias] !== undefined && !stream?.open;
    }
    return whole;
  }

  #valueAt(node: Entity, alias: string, at: number): unknown {
    const arrivals = this.#arrivals.get(node);
    const value = node.fields[alias];
    if ((arrivals?.fields[alias] ?? 0) > at) return undefined;
    const items = arrivals?.items[alias];
    return items && Array.isArray(value) ? value.filter((_, index) => items[index]! <= at) : value;
  }

  #copyAt(node: Entity, at: number): Entity {
    const copy = new Entity(node.typename, node.scope, node.name);
    copy.source = node.source!;
    for (const alias in node.fields) {
      copy.fields[alias] = mapLinks(this.#valueAt(node, alias, at), (child) => this.#copyAt(child, at));
    }
    return copy;
  }
}
