import { equal, isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { CONNECTION_LISTS } from "./connection.ts";
import { Entity, fieldNameOf, isEmbedded, isListed, keyOfRecord, linksIn, nodeOf } from "./entity.ts";
import { argumentsOfKey } from "./shape.ts";

export type ListAction = "append" | "prepend" | "remove";

/** Edits each list or connection that a field of `owner` holds. Doing an edit twice changes nothing. */
export function editLists(
  cache: Cache,
  owner: Entity,
  field: string,
  where: ((args: JsonObject) => boolean) | undefined,
  action: ListAction,
  item: Entity,
): void {
  const { sentAt } = cache.origin!;
  // A mutation may answer with the edge in place of the node.
  const edgeGiven = item.typename.endsWith("Edge") && isEmbedded(item);
  const node = (edgeGiven ? nodeOf(item, "edges") : item) as Entity;
  const subject = [owner, field, node] as const;

  function newEdge(holder: Entity, list: readonly unknown[]): Entity {
    const model = list.find((each) => each instanceof Entity);
    const typename = model?.typename ?? holder.typename.replace(/Connection$/, "Edge");
    const edge = cache.create(typename, holder, `edges:${keyOfRecord(node)}`);
    for (const [key, value] of Object.entries({ __typename: typename, cursor: null, node }))
      cache.set(edge, key, value);
    return edge;
  }

  function edit(holder: Entity, key: string, hasEdges: boolean): void {
    const list = holder.fields[key];
    if (!isList(list)) return;
    const isItem = (each: unknown): boolean => each === item || nodeOf(each, key) === node;
    if (action !== "remove" && list.some(isItem)) return;
    const rest = list.filter((each) => isListed(each, key) && !isItem(each));
    if (action !== "remove") {
      const added = hasEdges ? (edgeGiven ? item : newEdge(holder, list)) : key === "edges" ? item : node;
      rest[action === "append" ? "push" : "unshift"](added);
    }
    cache.set(holder, key, rest);
  }

  const concerns = (key: string): boolean =>
    fieldNameOf(key) === field && (!where || where(argumentsOfKey(key)));
  // Of two edits of one item in one list, such as an archive and its undo, the one sent last stands.
  const later = cache.order.changes.filter(
    (other) => other.sentAt > sentAt && equal(other.edit?.subject, subject),
  );

  function apply(only?: (holder: Entity, key: string) => boolean): void {
    for (const [key, value] of Object.entries(owner.fields)) {
      if (!concerns(key) || later.some((other) => other.edit!.concerns(key))) continue;
      const connection = value instanceof Entity;
      const holder = connection ? value : owner;
      for (const listKey of connection ? CONNECTION_LISTS : [key]) {
        if (!only || only(holder, listKey)) edit(holder, listKey, connection && listKey === "edges");
      }
    }
  }

  apply();
  cache.log({ edit: { subject, concerns, apply } });
}

/**
 * A merged list in which no record occurs more often than it did in one of the lists that were merged.
 * A repeat leaves a hole, which reads skip, so that the items after it keep their offsets.
 */
export function withoutRepeats(
  merged: readonly unknown[],
  ...sources: (readonly unknown[] | undefined)[]
): unknown[] {
  const allowed = new Map<unknown, number>();
  for (const source of sources) {
    const counts = new Map<unknown, number>();
    for (const item of linksIn(source)) counts.set(item, (counts.get(item) ?? 0) + 1);
    for (const [item, count] of counts) allowed.set(item, Math.max(count, allowed.get(item) ?? 0));
  }
  const list = Array.from(merged, (item) => {
    const left = allowed.get(item);
    if (left) allowed.set(item, left - 1);
    return left === 0 ? undefined : item;
  });
  while (list.length && list.at(-1) === undefined) list.pop();
  return list;
}
