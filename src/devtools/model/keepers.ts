import { ClientRequest } from "../../client/requests/request.ts";
import { FragmentWatcher } from "../../client/watchers/fragment-watcher.ts";
import type { Plan } from "../../plan/types.ts";
import type { Keep, Retainer } from "../../store/collect/retainer.ts";
import { localKeysOf, shapeOfRecord } from "../../store/identity/shapes.ts";
import { Operation } from "../../store/operation.ts";
import type { StoreParts } from "../../store/parts.ts";
import { PAGES } from "../../store/records/annotations.ts";
import { linksIn } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { ensure } from "../../support/collections.ts";
import { oneLine } from "./preview.ts";

type Reach = Plan | string | undefined;

/** Names what keeps a record from collection. It marks as the collector does, once for each keeper, and frees nothing. */
export function* keepersOf(store: StoreParts, target: StoreRecord): Generator<void, string[]> {
  if (target === store.records.root) return ["The root is always kept"];
  const found: string[] = [];
  for (const [name, retainers] of candidates(store))
    if (yield* reaches(store, retainers, target)) found.push(name);
  return found;
}

function candidates({ collector, transactions, records, order }: StoreParts): Map<string, Retainer[]> {
  const byName = new Map<string, Retainer[]>();
  const add = (name: string, retainer: Retainer): unknown => ensure(byName, name, () => []).push(retainer);
  for (const [operation, holders] of collector.held) {
    add(`${titleOf(operation)}, in use`, operation);
    for (const holder of holders) {
      if (holder instanceof FragmentWatcher) add(`fragment ${holder.document.name}, mounted`, holder);
      else add(`${titleOf(operation)}, ${holder instanceof ClientRequest ? "under way" : "in use"}`, holder);
    }
  }
  for (const operation of collector.recent.keys()) add(`${titleOf(operation)}, recently used`, operation);
  for (const { footprint } of transactions.layers) {
    add("An optimistic change", {
      retain(keep) {
        keep(footprint.covered);
        for (const [record, keys] of [...footprint.read, ...footprint.written])
          for (const key of keys) keep(record, key);
      },
    });
  }
  add("A local field of the root", { retain: (keep) => keep(records.root, "__typename") });
  add("A write that is newer than a request under way", {
    retain(keep) {
      order.eachProtected(keep);
      for (const change of order.changes) {
        if (change.kind === "invalidation") keep(change.target, "__typename");
        if (change.kind !== "edit") continue;
        keep(change.owner, "__typename");
        keep([change.item, change.node], change.action === "remove" ? "__typename" : undefined);
      }
    },
  });
  return byName;
}

function titleOf(operation: object): string {
  if (!(operation instanceof Operation) || !operation.document) return "A fragment read by hand";
  const { kind, name = "(unnamed)" } = operation.document;
  const { given } = operation.variables;
  return `${kind} ${name}${Object.keys(given).length ? ` ${oneLine(given, 60)}` : ""}`;
}

function* reaches(
  store: StoreParts,
  retainers: readonly Retainer[],
  target: StoreRecord,
): Generator<void, boolean> {
  const marks = new Map<StoreRecord, Reach[]>();
  const pending: [StoreRecord, Reach][] = [];
  const keep: Keep = (value, reach) => {
    for (const record of linksIn(value)) pending.push([record, reach]);
  };
  for (const retainer of retainers) yield retainer.retain?.(keep);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [record, reach] = next;
    if (record === target) return true;
    const known = ensure(marks, record, () => []);
    if (known.includes(reach)) continue;
    known.push(reach);
    // The root's local fields are a keeper of their own, and not every query's.
    if (record !== store.records.root || reach === "__typename")
      for (const key of localKeysOf(record, store.types)) keep(record, key);
    yield follow(store, record, reach, keep);
  }
  return false;
}

function follow({ reader }: StoreParts, record: StoreRecord, reach: Reach, keep: Keep): void {
  const { fields } = record;
  if (reach === undefined) return keep(Object.values(fields));
  if (typeof reach === "string") return keep([fields[reach], fields[PAGES + reach]]);
  for (const field of shapeOfRecord(reach, record).fields) {
    if (!field.plan) continue;
    const pages = fields[PAGES + field.key];
    keep(
      pages ? [pages, fields[field.key]] : reader.values.goodValue(record, field, reach.context),
      field.plan,
    );
  }
}
