import type { StoreOptions } from "../../plan/options.ts";
import type { TypeKnowledge } from "../../plan/type-knowledge.ts";
import type { PlanContext } from "../../plan/types.ts";
import type { Warnings } from "../../support/warnings.ts";
import type { Identifier } from "../identity/identifier.ts";
import type { Identities } from "../identity/identities.ts";
import type { PageIntent } from "../lists/placement.ts";
import type { Transactions } from "../order/transactions.ts";
import type { WriteOrder } from "../order/write-order.ts";
import type { Reader } from "../read/reader.ts";
import type { Journal } from "../records/journal.ts";
import type { StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import type { ResponseObject } from "./response-object.ts";

/** What writing needs of the store. */
export interface WriterParts {
  readonly options: StoreOptions;
  readonly types: TypeKnowledge;
  readonly warnings: Warnings;
  readonly records: Records;
  readonly journal: Journal;
  readonly order: WriteOrder;
  readonly transactions: Transactions;
  readonly identities: Identities;
  readonly identifier: Identifier;
  readonly reader: Pick<Reader, "inspect">;
  readonly collector: {
    /** A pass is under way, and must hear of every field that is set. */
    readonly running: boolean;
    created(by: PlanContext, count: number): void;
  };
}

/** Why a response is being written. It is fixed before the first payload. */
export interface WriteIntent {
  readonly pages: PageIntent;
  /** The data comes from the program, in the form that results have. */
  readonly authored?: boolean;
  /** It has the form of a response, but a fixture made it, so it may have `@client` fields. */
  readonly fixture?: boolean;
  /** It answers a `refetch()` or an invalidation, which a `merge` policy is told. */
  readonly refetch?: boolean;
  /** `pages` and `refetch` are meant for the lists at and below this record. All others keep their rows. */
  readonly subject?: StoreRecord;
  /** It is a further page, so its failure takes nothing from the rows that are there. */
  readonly further?: boolean;
  /** For a request that was cut down to one path: the response keys on the way, whose stored links stay as they are. */
  readonly way?: readonly string[];
}

/** The intent as it applies to the lists of one object. */
export function intentFor(object: ResponseObject, intent: WriteIntent): WriteIntent {
  if (!intent.subject) return intent;
  for (let each: ResponseObject | undefined = object; each; each = each.parent) {
    if (each.record === intent.subject) return intent;
  }
  return { ...intent, pages: { kind: "keep" }, refetch: false };
}
