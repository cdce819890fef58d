import { ClientRequest } from "../../client/requests/request.ts";
import { FragmentWatcher } from "../../client/watchers/fragment-watcher.ts";
import { keepBelow, keepFootprint, keepProtected } from "../../store/collect/reach.ts";
import type { Keep, Reach, Retainer } from "../../store/collect/retainer.ts";
import { localKeysOf } from "../../store/identity/shapes.ts";
import { Operation } from "../../store/operation.ts";
import type { StoreParts } from "../../store/parts.ts";
import { linksIn } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { ensure } from "../../support/collections.ts";
import { oneLine } from "./preview.ts";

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
  for (const layer of transactions.layers)
    add("An optimistic change", { retain: (keep) => keepFootprint(layer, keep) });
  add("A local field of the root", { retain: (keep) => keep(records.root, "__typename") });
  add("A write that is newer than a request under way", { retain: (keep) => keepProtected(order, keep) });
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
    yield keepBelow(record, reach, store.reader.values, keep);
  }
  return false;
}
