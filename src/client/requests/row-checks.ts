// Development only: says why a row that the program made does not show.
import { isField } from "../../document/definition.ts";
import type { Selection } from "../../document/definition.ts";
import type { Plan, ShapeField } from "../../plan/types.ts";
import { shapeOfRecord } from "../../store/identity/shapes.ts";
import { Operation } from "../../store/operation.ts";
import type { Layer } from "../../store/order/layer.ts";
import { isGone, isListed } from "../../store/records/annotations.ts";
import { linksIn, nodeOf } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { requestsOf } from "./operation-requests.ts";

/** A loop that adds thousands of rows makes the same mistake in each, and must not keep them all alive. */
const MAX_ROWS = 200;

const unchecked = /* @__PURE__ */ new WeakMap<Dispatcher, Set<StoreRecord>>();

/** Checks the records that an optimistic change has created. */
export function checkGuess(dispatcher: Dispatcher, { footprint }: Layer): void {
  for (const [record, keys] of footprint.written) if (keys.has("__typename")) checkRow(dispatcher, record);
}

/** Looks once the caller's own code has run, since that may yet fill the row in. */
export function checkRow(dispatcher: Dispatcher, row: StoreRecord): void {
  const begin = (): Set<StoreRecord> => {
    queueMicrotask(() => checkReaders(dispatcher));
    return new Set();
  };
  const rows = ensure(unchecked, dispatcher, begin);
  if (rows.size < MAX_ROWS) rows.add(row);
}

function checkReaders(dispatcher: Dispatcher): void {
  const rows = unchecked.get(dispatcher)!;
  unchecked.delete(dispatcher);
  const { collector, warnings, transactions } = dispatcher.operations.store;
  for (const operation of collector.held.keys()) {
    if (!(operation instanceof Operation) || operation.document?.kind !== "query") continue;
    const { watched, busy, latest } = requestsOf(operation);
    if (!watched || busy || latest?.answered === false) continue;
    const { name = "a query", selections } = operation.document;
    for (const [row, lacking] of lackingFields(operation, rows)) {
      const fragments = fragmentsByField(selections, name, new Map());
      const names = lacking.map(([holder, { name: field, uses }]) => {
        const readers = new Set(uses.map(({ node }) => fragments.get(node)));
        return `${holder.typename}.${field} (for ${[...readers].join(", ")})`;
      });
      const optimistic = [...transactions.layers].some(({ footprint }) => footprint.written.has(row));
      warnings.warn(
        `${optimistic ? "An optimistic" : "An added"} ${row.typename} cannot show, because it lacks ${[...new Set(names)].join(", ")}. Spread the row's fragments in the mutation or subscription, and give their fields in \`optimistic\`. For an edge's own fields, add an edge in place of the node.`,
      );
    }
  }
}

type Lacking = [holder: StoreRecord, field: ShapeField];

/** By row, the fields at or below it that an operation requires and the store lacks. */
function lackingFields(operation: Operation, rows: ReadonlySet<StoreRecord>): Map<StoreRecord, Lacking[]> {
  const found = new Map<StoreRecord, Lacking[]>();
  function visit(record: StoreRecord, plan: Plan, row: StoreRecord | undefined): void {
    for (const field of shapeOfRecord(plan, record).fields) {
      if (!field.required) continue;
      const value = operation.store.reader.values.goodValue(record, field, operation);
      if (value === undefined && row && !isGone(record)) ensure(found, row, () => []).push([record, field]);
      for (const child of field.plan ? linksIn(value) : NONE) {
        if (!isListed(child, field.key)) continue;
        const own = [nodeOf(child, field.key) as StoreRecord, child].find((each) => rows.has(each));
        visit(child, field.plan!, row ?? own);
      }
    }
  }
  visit(operation.root, operation.plan("full"), undefined);
  return found;
}

/** For each field, the name of the fragment or operation that it is written in. */
function fragmentsByField(
  selections: readonly Selection[],
  name: string,
  found: Map<Selection, string>,
): Map<Selection, string> {
  for (const node of selections) {
    if (found.has(node)) continue;
    found.set(node, name);
    fragmentsByField(node.selections ?? NONE, (!isField(node) && node.fragment?.name) || name, found);
  }
  return found;
}
