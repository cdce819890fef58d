import { compile } from "../document/compile.ts";
import type { Compiled } from "../document/compile.ts";
import type { Definition } from "../document/definition.ts";
import type { AnyDocument } from "../document/types.ts";
import { ensure } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import { equal } from "../support/json.ts";
import { Collector } from "./collector.ts";
import { Conditions } from "./conditions.ts";
import { blank, createRoot, Entity, isAnnotation, isGone, linksIn, slotOf } from "./entity.ts";
import { Identities } from "./identity.ts";
import { Operation } from "./operation.ts";
import type { StoreOptions } from "./options.ts";
import { WriteOrder } from "./order.ts";
import type { Change, Origin } from "./order.ts";
import { invalidateViews } from "./view.ts";

/** An optimistic change. It is written into the records themselves, and lifted off around every other write. */
export interface Layer {
  readonly sentAt: number;
  apply(): void;
  /** What `apply` threw. The layer then shows nothing, until it runs without throwing. */
  thrown?: { readonly error: unknown };
  undo?: (() => void)[];
  /** The fields that it read or wrote, and the values that it covers: collection must spare them. */
  needs?: {
    readonly read: Map<Entity, Set<string>>;
    readonly written: Map<Entity, Set<string>>;
    readonly covered: unknown[];
  };
  /** The records that it has made outside the tables, so that running it again changes no ref. */
  created?: Map<Entity, Map<string, Entity>>;
}

/** The records, and the one way to change them: in a transaction, which ends in one notification pass. */
export class Cache {
  readonly options: StoreOptions;
  readonly order = new WriteOrder();
  readonly identities: Identities = new Identities(this);
  readonly conditions: Conditions = new Conditions(this);
  readonly collector: Collector = new Collector(this);
  readonly layers = new Set<Layer>();
  /** The watchers that the next pass notifies. */
  readonly queue = new Set<{ notify(): void }>();
  /** For each long result list, the stored list that it was read from. */
  readonly sources = new WeakMap<readonly unknown[], readonly unknown[]>();
  /** Serves the refs that come from no operation. */
  readonly plain: Operation;
  /** Read once, because outside a bundle each look at the environment is slow. */
  readonly freezes: boolean = process.env.NODE_ENV !== "production";
  root: Entity;
  /** Who is writing; set only inside a transaction. */
  origin: Origin | undefined;
  lastWrite: { readonly at: number; readonly automatic?: boolean } = { at: 0 };
  resetAt = 0;
  /** The client that this store belongs to. The store does not look inside. */
  owner: unknown;
  #layer: Layer | undefined;
  #undo: (() => void)[] = [];
  #flushing = false;
  readonly #warned = new Set<string>();

  constructor(options: StoreOptions) {
    this.options = options;
    this.root = createRoot(options.schema?.roots.query ?? "Query", "");
    this.plain = new Operation(this, undefined, { given: {}, values: blank(), key: "" });
  }

  readonly #compiled = new WeakMap<object, Compiled>();

  /** Compiles a document, which must be of the kind that the caller works with. */
  compile(document: AnyDocument, kind: Definition["kind"]): Compiled {
    let compiled = this.#compiled.get(document as object);
    if (!compiled) {
      compiled = compile(document, this.options);
      if (typeof document === "object") this.#compiled.set(document, compiled);
    }
    if (compiled.kind !== kind) {
      throw failure(
        "DOCUMENT",
        `Expected a ${kind}, but ${compiled.name ?? "the document"} is a ${compiled.kind}.`,
        process.env.NODE_ENV !== "production" &&
          `Pass a ${kind}, or use the call that takes a ${compiled.kind}.`,
      );
    }
    return compiled;
  }

  /** Runs `work` on the records without their optimistic changes. If it throws, nothing is written. */
  transact<Value>(work: () => Value, origin?: Origin): Value {
    const outer = this.origin;
    if (!outer) for (const layer of [...this.layers].reverse()) rollBack(layer.undo ?? [], 0);
    const current = origin ?? outer ?? { kind: "local", sentAt: this.order.tick() };
    try {
      return this.#attempt(work, current);
    } finally {
      if (!outer) {
        if (this.#undo.length) this.lastWrite = { at: this.order.tick(), automatic: current.automatic };
        for (const layer of this.layers) this.#apply(layer);
        this.#undo = [];
        this.flush();
      }
    }
  }

  addLayer(layer: Layer): void {
    this.layers.add(layer);
    if (this.origin) return;
    this.#apply(layer);
    this.#undo = [];
    this.lastWrite = { at: this.order.tick() };
    this.flush();
  }

  #apply(layer: Layer): void {
    const read = new Map<Entity, Set<string>>();
    this.#layer = layer;
    this.#undo = layer.undo = [];
    layer.needs = { read, written: new Map(), covered: [] };
    layer.thrown = undefined;
    try {
      this.#attempt(() => layer.apply(), { kind: "optimistic", sentAt: layer.sentAt, read });
    } catch (error) {
      layer.thrown = { error };
    }
    this.#layer = undefined;
  }

  #attempt<Value>(work: () => Value, origin: Origin): Value {
    const outer = this.origin;
    const mark = this.#undo.length;
    this.origin = origin;
    try {
      return work();
    } catch (error) {
      rollBack(this.#undo, mark);
      throw error;
    } finally {
      this.origin = outer;
    }
  }

  readonly onRollback = (undo: () => void): void => void this.#undo.push(undo);

  /** Whether the write order lets the current writer set this field. */
  admits(record: Entity, key: string, origin: Origin = this.origin!): boolean {
    return this.order.admit(record, key, origin, this.onRollback);
  }

  /** Keeps a change for the responses under way. An optimistic one needs no keeping: it runs again anyway. */
  log(change: Pick<Change, "covers" | "edit">): void {
    const { order } = this;
    if (order.idle || this.#layer) return;
    const entry = { ...change, sentAt: this.origin!.sentAt, landedAt: order.tick() };
    order.changes.push(entry);
    this.onRollback(() => (order.changes = order.changes.filter((each) => each !== entry)));
  }

  set(record: Entity, key: string, value: unknown): void {
    const before = record.fields[key];
    if (equal(before, value)) return;
    const needs = this.#layer?.needs;
    if (needs) {
      ensure(needs.written, record, () => new Set()).add(key);
      needs.covered.push(before);
    }
    this.#undo.push(() => assign(record, key, before));
    assign(record, key, value);
    this.collector.written(record, key, before);
  }

  /** Extends a stored list of links in place, so that a stream does not copy it for each item. */
  append(record: Entity, key: string, items: readonly unknown[]): void {
    const list = record.fields[key] as unknown[];
    const { length } = list;
    this.#undo.push(() => ((list.length = length), invalidateViews(record, key)));
    for (const item of items) list.push(item);
    invalidateViews(record, key);
    this.collector.written(record, key, undefined);
  }

  /** A record that no table names yet: an id-less one, or one that takes the place of the evicted `owner`. */
  create(typename: string, scope: string | Entity, name: string, owner = scope as Entity): Entity {
    const layer = this.#layer;
    const record = new Entity(typename, scope, name);
    if (!layer) return record;
    const siblings = ensure((layer.created ??= new Map()), owner, () => new Map<string, Entity>());
    return ensure(siblings, `${typename} ${name}`, () => record);
  }

  /**
   * The record that now stands for one which a ref leads to, after any id swap, eviction, collection or reset.
   * `search` also looks for an id-less record's replacement under a parent that is still the same.
   */
  live(record: Entity, search?: boolean): Entity {
    const { scope, name, typename, source, successor, freed } = record;
    if (source || successor) return this.live(source ?? successor!.record, search);
    if (typeof scope === "string") {
      // The root of a mutation or event is named by its time, and a reset cannot reach it.
      if (!scope && name && +name < this.resetAt && !freed) this.free(record);
      if (!record.freed && !isGone(record)) return record;
      return scope ? this.identities.lookUp(scope, name, typename) : this.root;
    }
    const parent = this.live(scope, search);
    if (parent === scope && !search && !freed && !scope.freed) return record;
    const found = linksIn(parent.fields[slotOf(record)]).find(
      (each) => each.name === name && each.typename === typename,
    );
    if (!found && scope.freed && !freed) this.free(record);
    return found ?? record;
  }

  free(record: Entity): void {
    record.fields = blank();
    record.freed = true;
    this.lastWrite = { at: this.order.tick() };
    invalidateViews(record);
  }

  /** Empties the store. Every record is freed, the root too, so that no old ref still leads to data. */
  wipe(at: number): void {
    const { root, resetAt } = this;
    const layers = [...this.layers];
    for (const record of this.records()) {
      const { fields, scope, name } = record;
      const table = this.identities.tables.get(scope as string);
      const listed = table?.get(name) === record && table.delete(name);
      this.free(record);
      this.onRollback(() => {
        Object.assign(record, { fields, freed: false });
        if (listed) table.set(name, record);
      });
    }
    this.onRollback(() => {
      Object.assign(this, { root, resetAt });
      for (const layer of layers) this.layers.add(layer);
    });
    this.root = createRoot(root.typename, "");
    this.resetAt = at;
    this.layers.clear();
  }

  /** The root, every identified record, and the id-less ones below them. */
  records(): Set<Entity> {
    const all = new Set([this.root]);
    for (const table of this.identities.tables.values()) for (const record of table.values()) all.add(record);
    for (const record of all) for (const linked of linksIn(Object.values(record.fields))) all.add(linked);
    return all;
  }

  /** Notifies the queued watchers. A write made by a listener joins the pass that is running. */
  flush(): void {
    if (this.origin || this.#flushing) return;
    this.#flushing = true;
    try {
      for (const watcher of this.queue) {
        this.queue.delete(watcher);
        watcher.notify();
      }
    } finally {
      this.#flushing = false;
    }
  }

  warn(message: string): void {
    if (!this.#warned.has(message)) console.warn(`Tessera: ${message}`);
    this.#warned.add(message);
  }
}

function assign(record: Entity, key: string, value: unknown): void {
  record.fields[key] = value;
  if (isAnnotation(key)) record.annotated = true;
  else if (key === "__typename" && value && record.scope) record.typename = value as string;
  invalidateViews(record, key);
}

function rollBack(undo: (() => void)[], length: number): void {
  while (undo.length > length) undo.pop()!();
}
