import { bindVariables } from "../../document/variables.ts";
import type { ShapeField } from "../../plan/types.ts";
import type { Plan } from "../../plan/types.ts";
import { shapeOfRecord } from "../../store/identity/shapes.ts";
import type { Run } from "../../store/lists/pages.ts";
import { offsetOf } from "../../store/lists/placement.ts";
import { knownRows } from "../../store/lists/splice.ts";
import { Operation } from "../../store/operation.ts";
import { isListed } from "../../store/records/annotations.ts";
import { StoreRecord } from "../../store/records/record.ts";
import { isList } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { variableFor } from "./routes.ts";

/** The operation that `fetchMore` sends: the reader's own, with some variables changed. */
export function furtherOperation(
  owner: Operation,
  original: JsonObject | undefined,
  changed: JsonObject,
): Operation {
  const document = owner.document!;
  const variables = { ...original, ...changed };
  if (Object.values(owner.options.fields ?? {}).some(({ paging }) => paging)) {
    correctOffsets(owner, owner.root, owner.plan("full"), undefined, variables);
  }
  return new Operation(owner.home, document, bindVariables(document, variables, owner.options));
}

/**
 * A caller gives the number of rows on screen as the next offset. Some of those may be rows that the program
 * has added and the server has further on, or not yet at all; counting them would skip as many of the server's.
 */
function correctOffsets(
  owner: Operation,
  holder: StoreRecord,
  plan: Plan,
  via: ShapeField | undefined,
  variables: JsonObject,
): void {
  const { reader } = owner.store;
  for (const field of shapeOfRecord(plan, holder).fields) {
    const { window, key } = field;
    const value = reader.values.goodValue(holder, field, owner);
    if (value instanceof StoreRecord && field.plan)
      correctOffsets(owner, value, field.plan, field, variables);
    if (window?.by !== "offset" || !isList(value)) continue;
    const paged = window.lists.length ? via! : field;
    const variable = variableFor(paged, paged.policy!.paging!.offset);
    const shown = Number(window.from ?? 0) + value.filter((row) => isListed(row, key)).length;
    if (!variable || variables[variable] !== shown) continue;
    const upToLastShown = (): Run | undefined => {
      const span = reader.values.spans.of(holder, key, window, owner);
      return (
        span && {
          ...span.run,
          pages: span.run.pages.slice(0, span.run.pages.indexOf(span.pages.at(-1)!) + 1),
        }
      );
    };
    variables[variable] = Math.min(shown, offsetAfter(owner, key, upToLastShown) ?? shown);
  }
}

/**
 * An offset that is sure to leave no gap after a run. The server may or may not have made each optimistic
 * change, so a row counts only if it is there both with them and without.
 */
export function offsetAfter(
  { store }: Operation,
  key: string,
  find: () => Run | undefined,
): number | undefined {
  const run = find();
  if (!run) return undefined;
  const confirmed = store.transactions.run(() => {
    const beneath = find();
    return new Set(beneath && knownRows(beneath, key));
  });
  return offsetOf(run) + knownRows(run, key).filter((row) => confirmed.has(row)).length;
}
