import type { ShapeField } from "../../plan/types.ts";
import type { Operation } from "../../store/operation.ts";
import type { Version } from "../../store/order/transactions.ts";
import { viewOf } from "../../store/read/result.ts";
import type { View } from "../../store/read/view.ts";
import { isEmbedded, linksIn, nodeOf, StoreRecord } from "../../store/records/record.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Cut } from "./marker.ts";
import { fieldsAlong, planAtEnd } from "./way.ts";

/**
 * Keeps a shared object live that is an id-less row of a list, or lies below one. A row cannot be stored without
 * its list, so it begins as a record of its own, and gives way to the list's once that has newer data.
 * In an ordinary query, the list's reader would hand out the new ref.
 */
export class RowFollower {
  readonly #home: Operation;
  readonly #cut: Cut;
  readonly #anchor: StoreRecord;
  /** If the row is an edge, the node that tells it from the others. */
  readonly #node: StoreRecord | undefined;
  readonly #fields: readonly ShapeField[];
  /** What the list had in its place when it came, which is older. */
  #older: unknown;
  #ref: JsonObject;
  #version: Version | undefined;

  constructor(home: Operation, cut: Cut, anchor: StoreRecord, row: StoreRecord, ref: JsonObject) {
    this.#home = home;
    this.#cut = cut;
    this.#anchor = anchor;
    this.#ref = ref;
    this.#fields = fieldsAlong(home, "unmasked", cut.way);
    const node = nodeOf(row, this.#fields[cut.start - 1]!.key);
    this.#node = node instanceof StoreRecord && !isEmbedded(node) ? node : undefined;
    this.#older = this.#inList()?.data;
  }

  get ref(): JsonObject {
    const { transactions, reader } = this.#home.store;
    if (transactions.origin || this.#version === transactions.version) return this.#ref;
    this.#version = transactions.version;
    const { record, plan } = viewOf(this.#ref)!;
    const listed = this.#inList();
    if (!listed || listed.record === record) return this.#ref;
    if (listed.data !== this.#older || reader.inspect(record, plan.whole).missing) {
      this.#older = undefined;
      this.#ref = reader.read(listed.record, plan).data!;
    }
    return this.#ref;
  }

  subscribe(onChange: () => void): () => void {
    const { reader, identities, notifier } = this.#home.store;
    const plan = planAtEnd(this.#home, "unmasked", this.#cut.way.slice(0, this.#cut.anchor));
    const read = (): View => reader.read(identities.live(this.#anchor), plan);
    let view: View | undefined = read();
    const dependent = {
      invalidate: () => notifier.add(dependent),
      notify(): void {
        view &&= read();
        view?.add(dependent);
        if (view) onChange();
      },
    };
    view.add(dependent);
    return () => {
      view?.remove(dependent);
      view = undefined;
    };
  }

  /** The view of the object in its list, if the store has that with all its fields. */
  #inList(): View | undefined {
    const { reader, identities } = this.#home.store;
    const { way, anchor, start } = this.#cut;
    const node = this.#node && identities.live(this.#node);
    let record: StoreRecord | undefined = identities.live(this.#anchor);
    for (let depth = anchor; record && depth < way.length; depth++) {
      const field = this.#fields[depth]!;
      const links = linksIn(reader.values.goodValue(record, field, this.#home));
      const byNode = node && depth === start - 1;
      record = byNode
        ? links.find((edge) => nodeOf(edge, field.key) === node)
        : links[way[depth]!.index ?? 0];
      if (record?.typename !== way[depth]!.typename) return undefined;
    }
    const view = reader.read(record!, this.#fields.at(-1)!.plan!);
    return view.state === "complete" ? view : undefined;
  }
}
