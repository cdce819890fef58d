import type { ShapeField } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { copy, isList, equal } from "../../support/json.ts";
import { merge } from "../lists/merge.ts";
import { pagedKeysOf } from "../lists/pages.ts";
import type { Change, FieldSet, Origin } from "../order/write-order.ts";
import { EXPIRED, INVALIDATED, NOTE, noteOf, SPOILED, spoiledOf } from "../records/annotations.ts";
import type { Note, Spoiled } from "../records/annotations.ts";
import { StoreRecord } from "../records/record.ts";
import { salvage, standingFailures } from "./nulls.ts";
import type { Failure, Salvage } from "./nulls.ts";
import { PageWriter, rowsAskedBy } from "./page-writer.ts";
import { intentFor } from "./parts.ts";
import type { WriteIntent, WriterParts } from "./parts.ts";
import type { ResponseObject } from "./response-object.ts";
import type { ResponseTree } from "./response-tree.ts";

/** What there is to say about a value beside the value. */
export interface Circumstances {
  readonly failures?: readonly Failure[];
  /** An error with no path may be the cause of its nulls. */
  readonly suspect?: boolean;
  readonly unfinished?: Note["unfinished"];
  /** The errors that ended its stream. */
  readonly errors?: readonly GraphQLFormattedError[];
  /** What the field held when its stream began. */
  readonly before?: unknown;
  /** What a `merge` policy joins it to, if that is not what is stored. */
  readonly mergeBase?: { readonly value: unknown };
}

const UNREMARKABLE: Circumstances = {};

/** Sets the fields of one payload, minding the write order, policies, and what has happened since it was asked for. */
export class FieldWriter {
  /** No order, age or collection pass needs to hear of a field that is new or unchanged. */
  readonly simple: boolean;
  readonly #parts: WriterParts;
  readonly #tree: ResponseTree;
  readonly #intent: WriteIntent;
  readonly #origin: Origin;
  readonly #ordered: boolean;
  readonly #overtaken: boolean;
  readonly #expires: number | undefined;
  readonly #unseen: readonly Change[];
  /** What it writes may be out of date already, or will be in time. */
  readonly #mayTurnStale: boolean;
  /** The lists that it has written, on which the edits that it has not seen must be made again. */
  #lists: FieldSet | undefined;
  #pages: PageWriter | undefined;

  /** Must be made and used inside one transaction. */
  constructor(parts: WriterParts, tree: ResponseTree, intent: WriteIntent) {
    const { order, transactions, options, collector } = parts;
    const origin = transactions.origin!;
    const optimistic = origin.kind === "optimistic";
    const { maxAge = Infinity } = options;
    this.#parts = parts;
    this.#tree = tree;
    this.#intent = intent;
    this.#origin = origin;
    this.#overtaken = order.hasOvertaken(origin);
    this.#ordered = order.contested || order.outranks(origin) || this.#overtaken;
    this.#expires = maxAge < Infinity ? Date.now() + maxAge : undefined;
    this.#unseen = optimistic ? NONE : order.unseenBy(origin);
    this.#mayTurnStale = !!this.#expires || this.#unseen.length > 0 || this.#overtaken;
    this.simple = !(this.#ordered || this.#mayTurnStale || collector.running || optimistic);
  }

  /** Writes a value in its stored form. Tells whether the write order let it in. */
  write(object: ResponseObject, field: ShapeField, value: unknown, circumstances = UNREMARKABLE): boolean {
    const { record } = object;
    const { key, policy, window } = field;
    const replacesLinks = !!field.plan && record.fields[key] !== undefined;
    if (replacesLinks || !field.direct || !this.simple || record.annotated) this.#tree.verbatim = false;
    if (this.simple && field.direct && circumstances === UNREMARKABLE && !record.annotated) {
      this.#parts.records.set(record, key, value);
      return true;
    }
    const failures = this.#tree.addFailures(record, key, circumstances.failures ?? NONE);
    if (value === null && this.#isFailedPage(record, field)) return false;
    const inPlaceOfPages = value === null && (window || field.plan?.window);
    if (inPlaceOfPages && this.#parts.order.isSuperseded(record, key, this.#origin))
      this.#tree.superseded = true;
    if (window) return this.#writeRows(object, field, value, failures, circumstances);

    // Another selection of this response got null for the list. That answers both, which half a list does not.
    if (
      circumstances.unfinished === "failed" &&
      !field.plan &&
      failures.some(({ position }) => !position.length)
    )
      return this.write(object, field, null, { errors: circumstances.errors });

    const merges = !!policy?.merge && isList(value);
    const refetch = merges && !!intentFor(object, this.#intent).refetch;
    if (!(merges ? this.#admitsMerge(record, field, refetch) : this.#admits(record, key))) {
      if (failures.length && !merges) this.#spoilNewer(record, key, value, failures);
      return false;
    }
    const stored = record.fields[key];
    const salvaged = this.#salvage(
      record,
      field,
      value,
      merges ? undefined : replacedBy(value, stored, circumstances),
      failures,
    );
    let result = salvaged ? salvaged.value : value;
    if (merges) {
      const base = (circumstances.mergeBase ?? { value: stored }).value;
      result = merge(field, base, result as unknown[], refetch);
      circumstances = withErrorsOfKeptNulls(circumstances, noteOf(record, key), result, value);
    }
    this.replace(record, key, result);
    if (field.plainKey) this.#parts.records.set(record, field.plainKey, result);
    if (salvaged || circumstances !== UNREMARKABLE || record.annotated || this.#mayTurnStale) {
      this.#annotate(record, key, circumstances, salvaged);
    }
    return true;
  }

  /** Adds to a list that this response wrote, unless something since calls for writing it whole. */
  append(record: StoreRecord, key: string, items: readonly unknown[]): boolean {
    if (this.#unseen.length || !this.#admits(record, key)) return false;
    this.#parts.records.append(record, key, items);
    return true;
  }

  /** Notes where a stream failed, on a list that another selection has brought whole. */
  endStreamAt(
    record: StoreRecord,
    key: string,
    streamed: number,
    errors: readonly GraphQLFormattedError[],
  ): void {
    const spoiled: Spoiled = [null, { causes: NONE, errors, streamed }];
    this.#parts.records.set(record, SPOILED + key, [...(spoiledOf(record, key) ?? NONE), spoiled]);
  }

  /** Sets a value whatever the write order says. */
  replace(record: StoreRecord, key: string, value: unknown): void {
    this.#parts.records.set(record, key, value);
    if (isList(value)) this.#wroteList(record, key);
  }

  /** Makes again, on the lists of this payload, the edits that its server had not seen. */
  finish(): void {
    const lists = this.#lists;
    if (!lists) return;
    for (const change of this.#unseen) {
      if (change.kind === "edit")
        change.replay((holder, key) => !!lists.get(holder)?.has(key), this.#tree.pagesSentAt);
    }
  }

  #admits(record: StoreRecord, key: string): boolean {
    if (!this.#ordered || this.#parts.order.admit(record, key, this.#origin)) return true;
    // What it found may be older than what it brought.
    if (this.#overtaken) this.#setNote(record, key, { ...noteOf(record, key), expires: INVALIDATED });
    return false;
  }

  /** A page of a merged list races only with responses for the same arguments, and with refetches. */
  #admitsMerge(record: StoreRecord, { key, args }: ShapeField, isRefetch: boolean): boolean {
    const refetch = `${key} refetch`;
    if (this.#parts.order.isSuperseded(record, refetch, this.#origin)) return false;
    if (!this.#admits(record, `${key} ${JSON.stringify(args)}`)) return false;
    return !isRefetch || this.#admits(record, refetch);
  }

  /** Nothing where neither this response nor an earlier one has had a failure. */
  #salvage(
    record: StoreRecord,
    { key, plan, plainKey }: ShapeField,
    value: unknown,
    stored: unknown,
    failures: readonly Failure[],
  ): Salvage | undefined {
    const known = plan && spoiledOf(record, key);
    if (!failures.length && !known) return undefined;
    const holdsPages = !plainKey && stored instanceof StoreRecord && pagedKeysOf(stored).length > 0;
    const salvaged = salvage(value, stored, failures, holdsPages);
    const others = known ? standingFailures(known, stored, salvaged.value, plan.whole) : NONE;
    // A null that every selection had already is no news to any of them.
    const wasNull = stored === null && !known?.some(([, { unknown }]) => unknown);
    return { ...salvaged, spoiled: wasNull ? NONE : [...others, ...salvaged.spoiled] };
  }

  /** A newer write has taken the link. This response is still the last word on the failed fields which that one left alone. */
  #spoilNewer(record: StoreRecord, key: string, value: unknown, failures: readonly Failure[]): void {
    const { order, records } = this.#parts;
    const standing = salvage(value, record.fields[key], failures).spoiled.filter(
      ([target, { causes }]) =>
        target && causes.some(([step]) => !order.isSuperseded(target, step!, this.#origin)),
    );
    if (standing.length)
      records.set(record, SPOILED + key, [...(spoiledOf(record, key) ?? NONE), ...standing]);
  }

  #isFailedPage(record: StoreRecord, { key, plan, window, policy }: ShapeField): boolean {
    if (window) return window.from !== undefined;
    const further = plan?.window?.from !== undefined || (policy?.merge && this.#intent.further);
    return !!further && record.fields[key] != null;
  }

  #writeRows(
    object: ResponseObject,
    field: ShapeField,
    rows: unknown,
    failures: readonly Failure[],
    circumstances: Circumstances,
  ): boolean {
    const { record, parent, via } = object;
    const { key, window } = field;
    this.#pages ??= new PageWriter(this.#parts, this.#tree, this.#intent, this.#unseen);
    const asked = rowsAskedBy(record, field);
    const salvaged = salvage(rows, asked, failures);
    const first = window!.from === undefined;
    if (!isList(rows)) {
      if (!this.#admits(record, key)) return false;
      // Rows that are kept stand in the pages, which an earlier null must not go on hiding.
      this.replace(record, key, salvaged.value === null ? null : undefined);
      this.#annotate(record, key, circumstances, salvaged);
      return true;
    }
    const wrapperCovered = !!window!.lists.length && !!parent && this.#isInvalidated(parent.record, via!.key);
    const stale = wrapperCovered || this.#isInvalidated(record, key);
    const errors = [...salvaged.errors, ...(circumstances.errors ?? NONE)];
    const { unfinished } = circumstances;
    this.#pages.write(object, field, { rows: salvaged.value as unknown[], errors, unfinished, stale });
    this.#pages.setSpoiled(record, field, asked, salvaged);
    this.#wroteList(record, key);
    if (first && this.#admits(record, key)) {
      this.#parts.records.set(record, key, undefined);
      this.#setNote(record, key, { expires: circumstances.suspect ? EXPIRED : this.#expires });
    }
    return true;
  }

  #wroteList(record: StoreRecord, key: string): void {
    if (!this.#unseen.length) return;
    this.#lists ??= new Map();
    ensure(this.#lists, record, () => new Set()).add(key);
  }

  #isInvalidated(record: StoreRecord, key: string): boolean {
    return (
      this.#overtaken ||
      this.#unseen.some((change) => change.kind === "invalidation" && change.covers(record, key))
    );
  }

  /** Replaces a field's annotations. Its age is that of this write. */
  #annotate(
    record: StoreRecord,
    key: string,
    circumstances: Circumstances,
    salvaged: Salvage | undefined,
  ): void {
    const { unfinished, suspect } = circumstances;
    const errors = [...(salvaged?.errors ?? NONE), ...(circumstances.errors ?? NONE)];
    let expires = suspect ? EXPIRED : this.#expires;
    if (this.#isInvalidated(record, key)) expires = INVALIDATED;
    this.#setNote(record, key, { errors: errors.length ? errors : undefined, unfinished, expires });
    const spoiled: readonly Spoiled[] | undefined = salvaged?.spoiled.length ? salvaged.spoiled : undefined;
    if (spoiled || record.annotated) this.#parts.records.set(record, SPOILED + key, spoiled);
  }

  #setNote(record: StoreRecord, key: string, note: Note): void {
    const empty = !note.errors && !note.unfinished && note.expires === undefined;
    if (!empty || record.annotated)
      this.#parts.records.set(record, NOTE + key, empty ? undefined : copy(note));
  }
}

/** The value in which to look for what a null stands for. A stream may have cut the stored list short itself. */
function replacedBy(value: unknown, stored: unknown, { before }: Circumstances): unknown {
  return isList(value) && isList(stored) && isList(before) && stored.length < value.length ? before : stored;
}

/** A merged list that has more nulls than came with this response keeps the errors of the earlier ones. */
function withErrorsOfKeptNulls(
  circumstances: Circumstances,
  note: Note | undefined,
  merged: unknown,
  incoming: unknown,
): Circumstances {
  const nullsIn = (list: unknown): number => (list as unknown[]).filter((item) => item === null).length;
  if (!note?.errors || note.unfinished || nullsIn(merged) <= nullsIn(incoming)) return circumstances;
  const own = (circumstances.failures ?? NONE).flatMap(({ errors }) => errors);
  const kept = note.errors.filter((error) => !own.some((each) => equal(each, error)));
  return { ...circumstances, errors: [...kept, ...(circumstances.errors ?? NONE)] };
}
