import { equal, isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { CONNECTION_LISTS } from "./connection.ts";
import { Entity, fieldNameOf, isEmbedded, isListed, keyOfRecord, nodeOf } from "./entity.ts";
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
    const edge = cache.embed(typename, holder, `edges:${keyOfRecord(node)}`);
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

  function apply(only?: (holder: Entity, key: string) => boolean): void {
    // Of two edits of one item, such as an archive and its undo, the one sent last stands.
    if (cache.order.changes.some((other) => other.sentAt > sentAt && equal(other.edit?.subject, subject)))
      return;
    for (const [key, value] of Object.entries(owner.fields)) {
      if (fieldNameOf(key) !== field || (where && !where(argumentsOfKey(key)))) continue;
      const connection = value instanceof Entity;
      const holder = connection ? value : owner;
      for (const listKey of connection ? CONNECTION_LISTS : [key]) {
        if (!only || only(holder, listKey)) edit(holder, listKey, connection && listKey === "edges");
      }
    }
  }

  apply();
  cache.log({ edit: { subject, apply } });
}
