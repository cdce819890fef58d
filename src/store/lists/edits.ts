import type { StoreOptions } from "../../plan/options.ts";
import { argumentsOfKey, fieldNameOf } from "../../plan/storage-key.ts";
import type { TypeKnowledge } from "../../plan/type-knowledge.ts";
import { CONNECTION_LISTS } from "../../plan/window.ts";
import { isList, own } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Identities } from "../identity/identities.ts";
import type { Transactions } from "../order/transactions.ts";
import type { ListEdit, WriteOrder } from "../order/write-order.ts";
import { GUESS, subjectOf } from "../records/annotations.ts";
import { edgeName, isEmbedded, linksIn, StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import { pagedKeysOf, pagesOf, setPages } from "./pages.ts";
import type { Run } from "./pages.ts";
import { RowEdit } from "./row-edit.ts";

interface Parts {
  readonly options: StoreOptions;
  readonly types: TypeKnowledge;
  readonly records: Records;
  readonly order: WriteOrder;
  readonly transactions: Transactions;
  readonly identities: Identities;
}

export interface EditRequest extends Pick<ListEdit, "action" | "owner" | "field" | "item"> {
  readonly where: ((args: JsonObject) => boolean) | undefined;
}

/** A list, by the record that has it and its storage key there. */
export interface ListPlace {
  readonly holder: StoreRecord;
  readonly key: string;
}

/** Edits each list or connection that a field holds. Doing an edit twice changes nothing. */
export function editLists(parts: Parts, request: EditRequest): void {
  const { order, transactions } = parts;
  const origin = transactions.origin!;
  const edit = new Edit(parts, request, origin.sentAt);
  const { action, owner, field, item } = request;
  edit.apply(() => true);
  const concerns = (key: string): boolean => edit.concerns(key);
  const replay: ListEdit["replay"] = (...scope) => edit.apply(...scope);
  order.log({ kind: "edit", action, owner, field, item, node: edit.node, concerns, replay }, origin);
  if (action === "remove") recountOffsets(parts);
}

/** A mutation has removed a row, which the server may have done before it answered a page that was sent later. */
export function recountOffsets({ order, transactions }: Pick<Parts, "order" | "transactions">): void {
  const origin = transactions.origin!;
  if (origin.kind !== "mutation") return;
  for (const change of order.unseenBy(origin)) if (change.kind === "offset page") change.recount();
}

class Edit {
  readonly node: StoreRecord;
  readonly #parts: Parts;
  readonly #request: EditRequest;
  readonly #sentAt: number;
  /** The edits of this field that were sent later, and yet were made before it. */
  readonly #overtaking: readonly ListEdit[];

  constructor(parts: Parts, request: EditRequest, sentAt: number) {
    const { item } = request;
    this.#parts = parts;
    this.#request = request;
    this.#sentAt = sentAt;
    this.#overtaking = this.#sentLater();
    // A mutation may answer with the edge in place of the node.
    this.node = isEdge(item) ? (item.fields.node as StoreRecord) : item;
  }

  concerns(key: string): boolean {
    const { field, where } = this.#request;
    return fieldNameOf(key) === field && (!where || where(argumentsOfKey(key)));
  }

  apply(only: (holder: StoreRecord, key: string) => boolean, pagesSentAt?: number): void {
    const { owner } = this.#request;
    for (const key of new Set(Object.keys(owner.fields).map(subjectOf))) {
      if (key === undefined || !this.concerns(key)) continue;
      const rivals = this.#overtaking.filter((other) => other.concerns(key));
      // Of two edits of one item in one list, such as an archive and its undo, the one sent last stands.
      if (rivals.some((other) => other.node === this.node)) continue;
      for (const list of listsUnder(owner, key)) {
        if (only(list.holder, list.key)) this.#edit(list, list.holder !== owner, rivals, pagesSentAt);
      }
    }
  }

  #sentLater(): ListEdit[] {
    const { owner, field } = this.#request;
    return this.#parts.order.changes.filter(
      (other) =>
        other.kind === "edit" &&
        other.sentAt > this.#sentAt &&
        other.owner === owner &&
        other.field === field,
    ) as ListEdit[];
  }

  #edit(
    { holder, key }: ListPlace,
    wrapped: boolean,
    rivals: readonly ListEdit[],
    pagesSentAt: number | undefined,
  ): void {
    const { records } = this.#parts;
    const { action, item } = this.#request;
    const paged = pagesOf(holder, key);
    const edit = new RowEdit({
      action,
      item,
      node: this.node,
      key,
      rivals,
      sentLater: paged?.by === "offset" ? this.#sentLater() : undefined,
      newRow: (rows) => this.#rowFor(holder, key, wrapped, rows),
    });
    if (paged) {
      // Any other run has had the edit already, or comes from a server that had.
      const isDue = ({ pages }: Run): boolean =>
        !pagesSentAt || pages.some(({ sentAt }) => sentAt === pagesSentAt);
      setPages(
        records,
        holder,
        key,
        paged.with(paged.runs.map((run) => (isDue(run) ? edit.inRun(run) : run))),
      );
    }
    const list = holder.fields[key];
    if (isList(list)) records.set(holder, key, edit.inList(list));
  }

  /** The item in the form that a list has its rows: as an edge, or as a node. */
  #rowFor(holder: StoreRecord, key: string, wrapped: boolean, rows: readonly unknown[]): StoreRecord {
    const { item } = this.#request;
    const givenAsEdge = item !== this.node;
    if (givenAsEdge ? key === "edges" : key !== "edges" || !wrapped) return item;
    const model = linksIn(rows)[0];
    if (model?.typename === item.typename) return item;
    if (givenAsEdge) return this.node;
    const { records, identities } = this.#parts;
    const typename = model?.typename ?? this.#edgeTypeOf(holder);
    const edge = identities.create(typename, holder, edgeName(item));
    const fields = { __typename: typename, [GUESS]: true, cursor: null, node: item };
    for (const [name, value] of Object.entries(fields)) records.set(edge, name, value);
    return edge;
  }

  /** For an empty connection: from the schema module, or else by the usual naming. */
  #edgeTypeOf({ typename }: StoreRecord): string {
    const { options, types } = this.#parts;
    const declared = own(own(options.schema?.fields, typename), "edges");
    const byConnection = typename.replace(/(Connection)?$/, "Edge");
    const byNode = `${this.node.typename}Edge`;
    return (
      declared ?? (types.isObjectType(byNode) && !types.isObjectType(byConnection) ? byNode : byConnection)
    );
  }
}

/** A row may have a field named `node` too, so that alone does not make an edge. */
function isEdge(record: StoreRecord): boolean {
  const { node, cursor } = record.fields;
  if (!(node instanceof StoreRecord)) return false;
  return isEmbedded(record) || record.typename.endsWith("Edge") || cursor !== undefined;
}

/** The field's own list, or those of the connection or wrapper that it leads to. */
export function listsUnder(owner: StoreRecord, key: string): ListPlace[] {
  const holder = owner.fields[key];
  if (!(holder instanceof StoreRecord)) return [{ holder: owner, key }];
  return [...new Set([...CONNECTION_LISTS, ...pagedKeysOf(holder)])].map((list) => ({ holder, key: list }));
}
