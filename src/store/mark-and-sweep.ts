import { ensure } from "../support/collections.ts";
import type { Cache } from "./cache.ts";
import type { Keep, Retainer } from "./collector.ts";
import { isAnnotation, isGone, linksIn, NOTE } from "./entity.ts";
import type { Entity } from "./entity.ts";
import type { Operation } from "./operation.ts";
import type { Plan } from "./plan.ts";
import { storedValue } from "./refs.ts";
import { invalidateViews, View } from "./view.ts";

type Reach = Plan | string | undefined;

function keysOf(record: Entity, reach: Plan | string): ReadonlySet<string> {
  return typeof reach === "string" ? new Set([reach]) : reach.shapeOf(record).keys;
}

/**
 * One collection pass, which can pause after any step. `keep` may be called during a pause, and is heeded
 * before anything more is freed. The steps end with the number of records that remain.
 */
export function markAndSweep(
  cache: Cache,
  retainers: readonly Retainer[],
  inUse: (operation: Operation) => boolean,
): { keep: Keep; steps: Generator<void, number> } {
  const marks = new Map<Entity, Reach[]>();
  const pending: [Entity, Reach][] = [];
  const keep: Keep = (value, reach) => {
    for (const record of linksIn(value)) pending.push([record, reach]);
  };

  function* mark(): Generator<void> {
    for (let next; (next = pending.pop()); yield) {
      const [record, reach] = next;
      const reaches = ensure(marks, record, () => []);
      // A field may have been written since it was last kept.
      if (typeof reach === "string") keep(record.fields[reach]);
      if (reaches.includes(reach)) continue;
      reaches.push(reach);
      if (reach === undefined) keep(Object.values(record.fields));
      else if (typeof reach !== "string") {
        for (const field of reach.shapeOf(record).fields) {
          if (field.plan) keep(storedValue(cache, record, field), field.plan);
        }
      }
    }
  }

  /** Links and fields with arguments have no bound, so they go when nothing selects them. */
  function sweepFields(record: Entity, reaches: readonly Reach[]): void {
    if (reaches.includes(undefined)) return;
    const { fields } = record;
    const selected =
      reaches.length > 1
        ? new Set(reaches.flatMap((reach) => [...keysOf(record, reach!)]))
        : keysOf(record, reaches[0]!);
    for (const key in fields) {
      if (selected.has(key) || isAnnotation(key) || !(key.endsWith("]") || linksIn(fields[key]).length))
        continue;
      delete fields[key];
      delete fields[NOTE + key];
      cache.lastWrite = { at: cache.order.tick() };
      invalidateViews(record, key);
    }
  }

  function sweepViews(record: Entity): void {
    let view = record.views;
    if (record.readers) record.readers = undefined;
    for (record.views = undefined; view;) {
      const { next } = view;
      if (inUse(view.plan.operation)) {
        view.next = record.views;
        record.views = view;
        for (const parent of view.dependents) {
          if (!(parent instanceof View) || marks.has(parent.record)) continue;
          view.remove(parent);
          parent.invalidate();
        }
      } else {
        view.next = undefined;
        view.plan.lastView = null;
        view.invalidate();
      }
      view = next;
    }
  }

  function* run(): Generator<void, number> {
    keep(cache.root, "__typename");
    for (const { needs } of cache.layers) {
      if (!needs) continue;
      keep(needs.covered);
      for (const [record, keys] of [...needs.read, ...needs.written])
        for (const key of keys) keep(record, key);
    }
    for (const retainer of retainers) yield retainer.retain?.(keep);
    yield* mark();
    // Fields go before records, so that no pause leaves a link to a freed record.
    for (const [record, reaches] of marks) {
      if (pending.length) yield* mark();
      sweepFields(record, reaches);
      yield sweepViews(record);
    }
    for (const table of cache.identities.tables.values()) {
      for (const [id, record] of table) {
        if (pending.length) yield* mark();
        // An evicted record has to stay while a response that still holds it may be under way.
        if (!marks.has(record) && (cache.order.idle || !isGone(record)) && table.get(id) === record) {
          table.delete(id);
          cache.free(record);
        }
        yield;
      }
    }
    cache.conditions.reconsider();
    return marks.size;
  }

  return { keep, steps: run() };
}
