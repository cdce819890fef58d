import { isList, isObject, own } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { editLists } from "../lists/edits.ts";
import type { EditRequest } from "../lists/edits.ts";
import type { StoreParts } from "../parts.ts";
import { GUESS } from "../records/annotations.ts";
import { edgeName } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";
import { warnOfIdleEdit } from "./idle-edits.ts";

/** One call of a `ListEditor`. */
export interface ListCall extends Pick<EditRequest, "action" | "field" | "where"> {
  readonly owner: object;
  readonly item: object | null | undefined;
}

/** Gives the record of the item. `added` hears of it before any reader does. */
export function editList(
  store: StoreParts,
  { owner, item, ...call }: ListCall,
  added: (row: StoreRecord) => void,
): StoreRecord | undefined {
  // A mutation's field is null when the server refused, and the caller is told why.
  if (item == null) return undefined;
  return store.transactions.run(() => {
    const holder = store.refs.recordOf(owner);
    const row = recordOfItem(store, holder, item, call.action);
    storeInitialList(store, holder, call);
    if (process.env.NODE_ENV !== "production") warnOfIdleEdit(store, owner, holder, call.field);
    editLists(store, { ...call, owner: holder, item: row });
    if (call.action !== "remove") added(row);
    return row;
  });
}

/** A local list that has never been written reads as its `initial`, so that is the list to edit. */
function storeInitialList(
  { options, records, reader }: StoreParts,
  owner: StoreRecord,
  { field }: Pick<ListCall, "field">,
): void {
  const name = `${owner.typename}.${field}`;
  const initial = own(options.fields, name)?.initial;
  if (isList(initial) && owner.fields[field] === undefined)
    records.set(owner, field, reader.values.initialLinks(name, initial));
}

/** Whether a list was invalidated while the mutation that edits it was on its way. The cause may have undone the edit. */
export function isInDoubt({ order, transactions, refs }: StoreParts, owner: object, field: string): boolean {
  const { origin } = transactions;
  if (origin?.kind !== "mutation") return false;
  return order
    .unseenBy(origin)
    .some((change) => change.kind === "invalidation" && change.covers(refs.recordOf(owner), field));
}

function recordOfItem(
  store: StoreParts,
  owner: StoreRecord,
  item: object,
  action: ListCall["action"],
): StoreRecord {
  const { refs } = store;
  const handMadeEdge = isObject(item) && !!item.node && !refs.find(item) && !!refs.find(item.node);
  if (action === "remove") return refs.recordOf(handMadeEdge ? item.node : item);
  return handMadeEdge ? storeEdge(store, owner, item) : refs.recordToWrite(item);
}

/** An edge that was written by hand has no selection, so its keys are taken for the names of its fields. */
function storeEdge(
  { refs, records, identities }: StoreParts,
  owner: StoreRecord,
  json: JsonObject,
): StoreRecord {
  const node = refs.recordToWrite(json.node);
  const typename = typeof json.__typename === "string" ? json.__typename : `${node.typename}Edge`;
  const edge = identities.create(typename, owner, edgeName(node));
  for (const [key, value] of Object.entries({ cursor: null, ...json, __typename: typename, [GUESS]: true })) {
    records.set(edge, key, refs.storedForm(value));
  }
  return edge;
}
