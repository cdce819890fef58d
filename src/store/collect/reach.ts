// What stays because something else does. The collector and the devtools both go by these rules.
import { shapeOfRecord } from "../identity/shapes.ts";
import type { Layer } from "../order/layer.ts";
import type { WriteOrder } from "../order/write-order.ts";
import type { FieldValues } from "../read/field-values.ts";
import { PAGES } from "../records/annotations.ts";
import type { StoreRecord } from "../records/record.ts";
import type { Keep, Reach } from "./retainer.ts";

/** Keeps what the kept part of a record leads to. */
export function keepBelow(record: StoreRecord, reach: Reach, values: FieldValues, keep: Keep): void {
  const { fields, annotated } = record;
  if (reach === undefined) return keep(Object.values(fields));
  if (typeof reach === "string") return keep([fields[reach], annotated && fields[PAGES + reach]]);
  for (const field of shapeOfRecord(reach, record).fields) {
    if (!field.plan) continue;
    // Every page stays, whether or not this reader shows it.
    const pages = annotated && fields[PAGES + field.key];
    keep(pages ? [pages, fields[field.key]] : values.goodValue(record, field, reach.context), field.plan);
  }
}

/** An optimistic change has to run again, and to be taken back. */
export function keepFootprint({ footprint }: Layer, keep: Keep): void {
  keep(footprint.covered);
  for (const [record, keys] of [...footprint.read, ...footprint.written])
    for (const key of keys) keep(record, key);
}

/** A response under way has to find the newer values that it must not replace, and the rows of the edits to make again. */
export function keepProtected(order: WriteOrder, keep: Keep): void {
  order.eachProtected(keep);
  for (const change of order.changes) {
    // An invalidation knows its record as an object, so the response must write to that very one.
    if (change.kind === "invalidation") keep(change.target, "__typename");
    if (change.kind !== "edit") continue;
    keep(change.owner, "__typename");
    keep([change.item, change.node], change.action === "remove" ? "__typename" : undefined);
  }
}
