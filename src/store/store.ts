import { type Compiled, compileDefinition } from "../document/compile.ts";
import { parameterName } from "../document/definition.ts";
import { instantiate } from "../document/instances.ts";
import { keyForm } from "../document/key-form.ts";
import type { AnyDocument } from "../document/types.ts";
import { failure } from "../support/errors.ts";
import { copy } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { editList, isInDoubt } from "./edits/list-editor.ts";
import type { ListCall } from "./edits/list-editor.ts";
import { evict, invalidate } from "./edits/removal.ts";
import { Operation, operationOfRef, argumentsOfRef, fragmentMeant } from "./operation.ts";
import type { Operations } from "./operation.ts";
import { ROOT } from "./read/refs.ts";
import { viewOf } from "./read/result.ts";
import { type View } from "./read/view.ts";
import { isRoot } from "./records/record.ts";
import type { StoreRecord } from "./records/record.ts";
import { extract } from "./snapshot/extract.ts";
import { restore } from "./snapshot/restore.ts";
import type { FragmentOptions, Store } from "./types.ts";
import { writeAuthored } from "./write/authored.ts";
import { spreadIn, spreadOfRef } from "./spread.ts";

/** What the client has to do when the store's contents change under it. */
export interface StoreEvents {
  /** Called once the change stands, as `emptied` is. */
  invalidated(): void;
  emptied(): void;
  rowAdded(row: StoreRecord): void;
}

/** The store as programs use it. */
export function createStore(operations: Operations, events: StoreEvents): Store {
  const { store } = operations;
  const { records, transactions, refs, collector, notifier } = store;
  // An optimistic `update` runs again with the real response. Before that, a refetch would come too early,
  // and a reset would drop its own mutation.
  const isOptimistic = (): boolean => transactions.origin?.kind === "optimistic";

  function markInvalid(target: string | object, field: string | undefined): void {
    if (isOptimistic()) return;
    transactions.run(() => {
      invalidate(store, typeof target === "string" ? target : refs.recordOf(target), field);
      transactions.afterCommit(() => events.invalidated());
    });
  }

  return {
    root: ROOT,

    readQuery(query, options?: { variables?: unknown }) {
      return readQuery(operations.query(query, options?.variables as JsonObject)) as never;
    },

    readFragment: (fragment, ref, options) => readFragment(operations, fragment, ref, options) as never,

    writeQuery(query, { variables, data }) {
      const operation = operations.query(query, variables as JsonObject);
      transactions.run(() => writeAuthored(store, records.root, operation.plan("full"), data));
    },

    writeFragment(fragment, ref, data, options) {
      transactions.run(() => writeFragment(operations, fragment, ref, data, options));
    },

    list(owner, field, where) {
      checkFieldName(field);
      const edit = (action: ListCall["action"]) => (item: ListCall["item"]) => {
        const row = editList(store, { owner, field, where, item, action }, (added) => events.rowAdded(added));
        if (row && isInDoubt(store, owner, field)) markInvalid(owner, field);
      };
      return { append: edit("append"), prepend: edit("prepend"), remove: edit("remove") };
    },

    evict: (ref) => transactions.run(() => evict(store, refs.recordOf(ref))),

    invalidate(target, field) {
      if (field !== undefined) checkFieldName(field);
      markInvalid(target, field);
    },

    batch: (work) => transactions.run(work),
    extract: () => transactions.run(() => extract(store)),
    restore(snapshot) {
      transactions.run(() => {
        if (restore(store, snapshot)) transactions.afterCommit(() => events.invalidated());
      });
    },

    gc() {
      // Inside a transaction the optimistic changes are lifted, and the records half written.
      if (transactions.origin) notifier.add({ notify: () => collector.collect() });
      else collector.collect();
    },

    reset() {
      if (isOptimistic()) return;
      transactions.run(() => {
        transactions.empty();
        collector.clear();
        transactions.afterCommit(() => events.emptied());
      });
    },
  };
}

function readQuery(operation: Operation): unknown {
  const { reader, records } = operation.store;
  const { state, data } = reader.read(records.root, operation.plan("masked"));
  if (state === "missing") return undefined;
  if (operation.isKnownWhole) return data;
  const found = reader.inspect(records.root, operation.plan("full"));
  if (found.whole) operation.foundWhole();
  return found.missing ? undefined : data;
}

/** A ref's fragment and operation, with the values that the caller has given over theirs. */
function withVariables(
  base: Operation,
  fragment: AnyDocument,
  view: View | undefined,
  variables: object,
): [Operation, Compiled] {
  const { home } = base;

  const template = fragmentMeant(fragment, view);
  const given = copy(variables) as JsonObject;
  const values = { ...base.variables.values };
  for (const [name, value] of Object.entries(given)) {
    const isParameter = template.parameters?.some((each) => each.name === name);
    values[isParameter ? parameterName(template.name, name) : name] = value;
  }
  const kept = argumentsOfRef(view, template).filter(([name]) => !Object.hasOwn(given, name));
  return [
    home.withValues(values, JSON.stringify(keyForm(values))),
    compileDefinition(instantiate(template, kept), base.options),
  ];
}

function readFragment(
  operations: Operations,
  fragment: AnyDocument,
  ref: object,
  options?: FragmentOptions,
): unknown {
  const view = viewOf(ref);
  let spread = spreadOfRef(fragment, view, operations.plain);
  if (options?.variables)
    spread = spreadIn(...withVariables(spread.operation, fragment, view, options.variables), view);
  const { operation, document, window, plan, selected } = spread;
  const { refs, reader, identities } = operation.store;
  const record = view ? identities.live(view.record) : refs.recordOf(ref);
  if (process.env.NODE_ENV !== "production") warnOfUnboundVariables(operation, document);
  if (!selected && refs.excludes(record, document.on!)) return undefined;
  const { state, data } = reader.read(record, plan);
  if (state === "missing") return undefined;
  if (!document.spreads || (selected && operation.isKnownWhole)) return data;
  return reader.inspect(record, operation.plan("full", document, window)).missing ? undefined : data;
}

function writeFragment(
  operations: Operations,
  fragment: AnyDocument,
  ref: object,
  data: unknown,
  options?: FragmentOptions,
): void {
  const { store } = operations;
  const view = viewOf(ref);
  const ofRef = operationOfRef(ref);
  let operation = ofRef?.home === operations ? ofRef : operations.plain;
  let document = operations.fragment(fragment, view);
  if (options?.variables) [operation, document] = withVariables(operation, fragment, view, options.variables);
  const record = store.refs.recordToWrite(ref);
  if (store.refs.excludes(record, document.on!)) {
    throw failure(
      "DOCUMENT",
      `Fragment ${document.name} cannot be written to a ${record.typename}.`,
      process.env.NODE_ENV !== "production" &&
        `It is on ${document.on}. Use a fragment on ${record.typename}, or check the ref.`,
    );
  }
  if (!isRoot(record)) store.records.set(record, "__typename", record.typename);

  if (process.env.NODE_ENV !== "production") warnOfUnboundVariables(operation, document);
  // The key is in the ref, so the data need not repeat it.
  const whole = view || !data ? data : { ...ref, ...data };
  writeAuthored(store, record, operation.plan("full", document, view?.plan.window), whole);
}

function warnOfUnboundVariables({ variables, store }: Operation, { name, needs }: Compiled): void {
  for (const variable of needs) {
    if (variable in variables.values) continue;
    store.warnings.warn(
      `Fragment ${name} uses $${variable}, which has no value here, so its argument is left out. Pass { variables: { ${variable} } } last.`,
    );
  }
}

function checkFieldName(field: string): void {
  if (typeof field === "string" && /^\w+$/.test(field)) return;
  throw failure(
    "DOCUMENT",
    `"${field}" is not a field name.`,
    process.env.NODE_ENV !== "production" &&
      "Give the name as the schema has it, with no alias or arguments.",
  );
}
