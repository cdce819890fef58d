import { ensure } from "../support/collections.ts";
import { blank } from "./entity.ts";
import type { Entity, Fields } from "./entity.ts";

/** Who is writing. Times are ticks of `WriteOrder`'s clock. */
export interface Origin {
  /** Subscription events count as local. */
  readonly kind: "query" | "mutation" | "local" | "optimistic";
  readonly sentAt: number;
  /** The client sent this query by itself, to make up for lost data. */
  readonly automatic?: boolean;
  /** The fields that an `update` or `optimistic` function has read. */
  readonly read?: Map<Entity, Set<string>>;
}

/** Something done to the store that a response which was already under way must not undo. */
export interface Change {
  readonly landedAt: number;
  readonly sentAt: number;
  /** For an invalidation: whether it covers a field. */
  readonly covers?: (record: Entity, key: string) => boolean;
  /** For a list edit: what it concerns, and how to do it again on the lists that `only` accepts. */
  readonly edit?: {
    readonly subject: readonly [owner: Entity, field: string, item: Entity];
    /** Whether it edits the lists under a storage key. */
    concerns(key: string): boolean;
    apply(only: (holder: Entity, key: string) => boolean): void;
  };
}

/** Precedes a storage key, for when the last mutation that wrote the field was sent. */
const BY_MUTATION = "^";

/** Decides which of two racing writes of a field wins. It keeps accounts only while requests overlap. */
export class WriteOrder {
  #clock = 0;
  /** When each request under way was sent. */
  readonly #flights = new Set<number>();
  #oldest = Infinity;
  #stamps: WeakMap<Entity, Fields<number>> | undefined;
  changes: Change[] = [];

  tick(): number {
    return ++this.#clock;
  }

  get idle(): boolean {
    return !this.#flights.size;
  }

  /** Whether some field may refuse a write. */
  get contested(): boolean {
    return !!this.#stamps;
  }

  depart(sentAt: number): void {
    this.#flights.add(sentAt);
    this.#oldest = Math.min(this.#oldest, sentAt);
  }

  land(sentAt: number): void {
    this.#flights.delete(sentAt);
    if (sentAt !== this.#oldest) return;
    this.#oldest = Math.min(...this.#flights);
    this.changes = this.changes.filter((change) => change.landedAt > this.#oldest);
    if (this.idle) this.#stamps = undefined;
  }

  /** Whether a request is under way that this origin's writes must be protected from. */
  outranks({ kind, sentAt }: Origin): boolean {
    if (kind === "query") return this.#oldest < sentAt;
    return kind !== "optimistic" && this.#flights.size > (this.#flights.has(sentAt) ? 1 : 0);
  }

  /** Whether `origin` may write the field. If so, the write takes its place in the order, changed value or not. */
  admit(record: Entity, key: string, origin: Origin, onRollback: (undo: () => void) => void): boolean {
    const { kind, sentAt } = origin;
    const rival = kind === "query" ? key : BY_MUTATION + key;
    if (kind !== "local" && this.writtenSince(record, rival, sentAt)) return false;
    if (!this.outranks(origin)) return true;
    const stamps = ensure((this.#stamps ??= new WeakMap<Entity, Fields<number>>()), record, blank<number>);
    const stamp = (name: string, time: number): void => {
      const before = stamps[name];
      onRollback(() => (stamps[name] = before));
      stamps[name] = time;
    };
    stamp(key, kind === "query" ? sentAt : this.tick());
    // A value worked out from the stored one, such as a count plus one, adds up in any order.
    if (kind === "mutation" && !origin.read?.get(record)?.has(key)) stamp(rival, sentAt);
    return true;
  }

  writtenSince(record: Entity, key: string, time: number): boolean {
    return (this.#stamps?.get(record)?.[key] ?? 0) > time;
  }

  /** The changes that a response from this origin cannot have seen. */
  unseenBy({ kind, sentAt }: Origin): Change[] {
    return this.changes.filter((change) => (kind === "query" ? change.landedAt : change.sentAt) > sentAt);
  }
}
