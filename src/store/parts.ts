import type { StoreOptions } from "../plan/options.ts";
import { TypeKnowledge, queryRootName } from "../plan/type-knowledge.ts";
import { Warnings } from "../support/warnings.ts";
import { Collector } from "./collect/collector.ts";
import type { Retainer } from "./collect/retainer.ts";
import { Identifier } from "./identity/identifier.ts";
import { Identities } from "./identity/identities.ts";
import { Transactions } from "./order/transactions.ts";
import { WriteOrder } from "./order/write-order.ts";
import { Reader } from "./read/reader.ts";
import { Refs } from "./read/refs.ts";
import { viewsOf } from "./read/view.ts";
import { Journal } from "./records/journal.ts";
import { Notifier } from "./records/notifier.ts";
import { Records } from "./records/records.ts";

/** The parts of one store. Each is given only those that it names, and only those above it in this list. */
export interface StoreParts {
  readonly options: StoreOptions;
  readonly warnings: Warnings;
  readonly journal: Journal;
  readonly notifier: Notifier;
  readonly types: TypeKnowledge;
  readonly records: Records;
  readonly order: WriteOrder;
  readonly transactions: Transactions;
  readonly identities: Identities;
  readonly identifier: Identifier;
  readonly refs: Refs;
  readonly reader: Reader;
  readonly collector: Collector;
}

/** `onExpiry` hears that a released query no longer keeps its records. */
export function assembleStore(options: StoreOptions, onExpiry: (retainer: Retainer) => void): StoreParts {
  const warnings = new Warnings();
  const journal = new Journal();
  const notifier = new Notifier();
  const types = new TypeKnowledge(options.schema, {
    onRollback: (undo) => journal.add(undo),
    answered: () => reader.reconsider(),
    corrected() {
      for (const record of records.all()) for (const view of viewsOf(record)) view.invalidate();
    },
  });
  // A snapshot may bring a local field long before any document selects it.
  for (const [name, policy] of Object.entries(options.fields ?? {})) {
    if (policy?.initial !== undefined) types.sawLocalField(...(name.split(".") as [string, string]));
  }
  const records = new Records(queryRootName(options.schema), journal);
  records.observers.push((record, key) => {
    const name = key === "__typename" && record === records.root && record.fields[key];
    if (typeof name === "string") types.sawQueryRoot(name);
  });
  const order = new WriteOrder(journal);
  const transactions = new Transactions({ records, journal, notifier, order });
  const identities = new Identities({ records, journal, order, transactions });
  const identifier = new Identifier({ options, types, records, identities, warnings });
  const refs = new Refs({ types, records, identities, identifier });
  const reader: Reader = new Reader({ transactions, refs, warnings });
  const collector = new Collector(
    { options, types, notifier, records, order, transactions, reader },
    onExpiry,
  );
  return {
    options,
    warnings,
    journal,
    notifier,
    types,
    records,
    order,
    transactions,
    identities,
    identifier,
    refs,
    reader,
    collector,
  };
}
