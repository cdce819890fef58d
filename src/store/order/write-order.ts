import { ensure, NONE } from "../../support/collections.ts";
import type { Journal } from "../records/journal.ts";
import { blank } from "../records/record.ts";
import type { Fields, StoreRecord } from "../records/record.ts";

export type FieldSet = Map<StoreRecord, Set<string>>;

/** Who is writing. Times are ticks of `WriteOrder`'s clock. */
export interface Origin {
  /** Subscription events count as local. */
  readonly kind: "query" | "mutation" | "local" | "optimistic";
  readonly sentAt: number;
  /** The client sent this query by itself to make up for lost data, as the last of so many in a row. */
  readonly round?: number;
  /** The fields that an `update` or `optimistic` function has read. */
  readonly read?: FieldSet;
}

export interface ListEdit {
  readonly kind: "edit";
  readonly action: "append" | "prepend" | "remove";
  readonly owner: StoreRecord;
  readonly field: string;
  /** The row as it was given, and the node that it stands for. */
  readonly item: StoreRecord;
  readonly node: StoreRecord;
  /** Whether it edits the lists under a storage key. */
  concerns(key: string): boolean;
  /** Makes it again, on the lists that `only` accepts; in a paged one, on the runs that have a page sent at that time. */
  replay(only: (holder: StoreRecord, key: string) => boolean, pagesSentAt: number | undefined): void;
}

/** Something done to the store that a response which was already under way must take into account. */
export type Deed =
  | ListEdit
  | {
      readonly kind: "invalidation";
      readonly target: string | StoreRecord;
      covers(record: StoreRecord, key: string): boolean;
    }
  | { readonly kind: "eviction"; readonly record: StoreRecord }
  /** A page was placed by counting rows, which an earlier mutation may yet turn out to have removed. */
  | { readonly kind: "offset page"; recount(): void };

export type Change = Deed & { readonly sentAt: number; readonly landedAt: number };

/** Precedes a storage key, for when the last mutation that wrote the field was sent. */
const BY_MUTATION = "^";

/** How many changes are kept for a request that hangs. */
const MAX_CHANGES = 1000;

/** Decides which of two racing writes of a field wins. It keeps accounts only while requests overlap. */
export class WriteOrder {
  #clock = 0;
  /** When each request under way was sent. */
  readonly #flights = new Set<number>();
  #oldest = Infinity;
  /** The accounts from before this time have been dropped. */
  #horizon = 0;
  /** When each contested field was last written. */
  readonly #stamps = new Map<StoreRecord, Fields<number>>();
  #changes: Change[] = [];
  readonly #journal: Journal;

  constructor(journal: Journal) {
    this.#journal = journal;
  }

  tick(): number {
    return ++this.#clock;
  }

  /** Whether some field may refuse a write. */
  get contested(): boolean {
    return this.#stamps.size > 0;
  }

  get changes(): readonly Change[] {
    return this.#changes;
  }

  depart(sentAt: number): void {
    this.#flights.add(sentAt);
    if (sentAt >= this.#horizon) this.#oldest = Math.min(this.#oldest, sentAt);
  }

  land(sentAt: number): void {
    this.#flights.delete(sentAt);
    if (sentAt === this.#oldest) this.#settleAccounts();
  }

  /** Whether a request is under way that this origin's writes must be protected from. */
  outranks({ kind, sentAt }: Origin): boolean {
    if (kind === "query") return this.#oldest < sentAt;
    if (kind === "optimistic" || this.#oldest === Infinity) return false;
    return this.#flights.size > (this.#flights.has(sentAt) ? 1 : 0);
  }

  /** Whether so much has happened since this origin set out that it is no longer known what. */
  hasOvertaken({ kind, sentAt }: Origin): boolean {
    return sentAt < this.#horizon && (kind === "query" || kind === "mutation");
  }

  /** Whether `origin` may write the field. If so, the write takes its place in the order, changed value or not. */
  admit(record: StoreRecord, key: string, origin: Origin): boolean {
    const { kind, sentAt } = origin;
    if (this.isSuperseded(record, key, origin)) return false;
    if (!this.outranks(origin)) return true;
    this.#stamp(record, key, kind === "query" ? sentAt : this.tick());
    // A value worked out from the stored one, such as a count plus one, adds up in any order.
    if (kind === "mutation" && !origin.read?.get(record)?.has(key))
      this.#stamp(record, BY_MUTATION + key, sentAt);
    return true;
  }

  /** Whether the field holds the value of a write that goes after this origin's. */
  isSuperseded(record: StoreRecord, key: string, { kind, sentAt }: Origin): boolean {
    if (kind === "local") return false;
    // Any value may be the newer one, so an overtaken query only fills gaps.
    if (kind === "query" && sentAt < this.#horizon && record.fields[key] !== undefined) return true;
    const stamps = this.#stamps.get(record);
    return !!stamps && (stamps[kind === "query" ? key : BY_MUTATION + key] ?? 0) > sentAt;
  }

  /** Keeps a deed for the responses under way. An optimistic one needs no keeping: it runs again anyway. */
  log(deed: Deed, origin: Origin): void {
    if (this.#oldest === Infinity || origin.kind === "optimistic") return;
    const change = { ...deed, sentAt: origin.sentAt, landedAt: this.tick() };
    this.#changes.push(change);
    this.#journal.add(() => (this.#changes = this.#changes.filter((each) => each !== change)));
    if (this.#changes.length > MAX_CHANGES) this.overtake(this.#changes[MAX_CHANGES / 2]!.landedAt);
  }

  /** The changes that a response from this origin cannot have seen. */
  unseenBy({ kind, sentAt }: Origin): readonly Change[] {
    if (!this.#changes.length) return NONE;
    return this.#changes.filter((change) => (kind === "query" ? change.landedAt : change.sentAt) > sentAt);
  }

  /** Stops keeping accounts for the requests that were sent before a time, so that one which hangs costs no memory. */
  overtake(time: number): void {
    this.#horizon = time;
    this.#settleAccounts();
  }

  /** Visits the fields that a response under way must not write, and so must find still there. */
  eachProtected(visit: (record: StoreRecord, key: string) => void): void {
    for (const [record, stamps] of this.#stamps) {
      const keys = Object.keys(stamps).filter((key) => (stamps[key] ?? 0) > this.#oldest);
      if (!keys.length) this.#stamps.delete(record);
      for (const key of keys) if (key[0] !== BY_MUTATION) visit(record, key);
    }
  }

  #stamp(record: StoreRecord, key: string, time: number): void {
    const stamps = ensure(this.#stamps, record, blank<number>);
    const before = stamps[key];
    this.#journal.add(() => (stamps[key] = before));
    stamps[key] = time;
  }

  #settleAccounts(): void {
    this.#oldest = Infinity;
    for (const sentAt of this.#flights)
      if (sentAt >= this.#horizon) this.#oldest = Math.min(this.#oldest, sentAt);
    if (this.#changes.length)
      this.#changes = this.#changes.filter((change) => change.landedAt > this.#oldest);
    if (this.#oldest === Infinity && this.#stamps.size) this.#stamps.clear();
  }
}
