import type { OperationRequests } from "../../client/requests/operation-requests.ts";
import type { Path } from "../../incremental/events.ts";
import type { Plan, ShapeField } from "../../plan/types.ts";
import type { FieldState } from "../../store/read/field-values.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { isList, isObject } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Payload } from "../../transport/types.ts";
import { jsonOf } from "../stored-json.ts";

/** A record that the response begins with, and where it goes. */
export interface Top {
  readonly path: Path;
  readonly record: StoreRecord;
  readonly plan: Plan;
}

/** What the store has at one moment. */
interface Look {
  readonly data: JsonObject;
  /** By path, the record that is there. */
  readonly records: Map<string, StoreRecord>;
  /** Field errors, and the parts and streams that have failed, which have not been sent yet. */
  readonly errors: GraphQLFormattedError[];
  readonly failures: JsonObject[];
  /** Something is absent, and no response has said that it will not come. */
  owed: boolean;
}

/**
 * Makes a response for some records out of what a store has, and then out of what it gains. Passing on the server's
 * own payloads would not do: they mix the parts of many objects, and the store may have answered in their place.
 */
export class StoredPayloads {
  readonly #source: OperationRequests;
  readonly #tops: readonly Top[];
  readonly #reported = new Set<string>();
  #last: Look | undefined;

  /** `source` are the requests that bring the data. */
  constructor(source: OperationRequests, tops: readonly Top[]) {
    this.#source = source;
    this.#tops = tops;
  }

  /** Whether the last call left something to come. */
  get owed(): boolean {
    return this.#last!.owed;
  }

  /** The first payload, and then those that say what is new. The last has `hasNext: false`. */
  next(): Payload[] {
    const before = this.#last;
    const now = this.#look();
    const { data, errors, failures, owed } = now;
    this.#last = now;
    const incremental = [...(before ? additions(before, now, before.data, data, NONE) : NONE), ...failures];
    const payloads: Payload[] = incremental.length ? [{ incremental }] : [];
    // Without an announcement, a null in a deferred field would be taken for a placeholder.
    if (!before)
      payloads.unshift({ data, ...(errors.length && { errors }), pending: [{ id: "0", path: NONE }] });
    else if (errors.length) payloads.push({ errors });
    if (!payloads.length && !owed) payloads.push({});
    return payloads.map((payload, index) => ({ ...payload, hasNext: owed || index < payloads.length - 1 }));
  }

  #look(): Look {
    const { reader } = this.#source.operation.store;
    const look: Look = { data: {}, records: new Map(), errors: [], failures: [], owed: false };
    for (const { path: top, record, plan } of this.#tops) {
      const json = jsonOf(record, plan, reader.values, (path, ...rest) =>
        this.#note(look, [...top, ...path], ...rest),
      );
      Object.assign(look.data, top.length ? { [top[0]!]: json } : json);
      // A type condition that only a deferred part can decide has no fields yet.
      look.owed ||= this.#source.busy && !look.failures.length && reader.inspect(record, plan).partial;
    }
    return look;
  }

  #note(look: Look, path: Path, record: StoreRecord, field: ShapeField, { value, note }: FieldState): void {
    const at = [...path, field.alias];
    const isNew = (what: string): boolean => {
      const key = JSON.stringify([at, what]);
      return !this.#reported.has(key) && !!this.#reported.add(key);
    };
    look.records.set(path.join(), record);
    if (value === undefined) {
      const loss = this.#source.losses.errorAt(record, field.key);
      const errors = (loss?.errors ?? [{ message: loss?.message ?? "" }]).map((error) => moved(error, at));
      if (!loss) look.owed ||= !field.hidden;
      else if (isNew("")) look.failures.push({ path, data: null, errors });
      return;
    }
    look.owed ||= note?.unfinished === true;
    const errors = (note?.errors ?? NONE)
      .map((error) => moved(error, at))
      .filter((error) => isNew(JSON.stringify(error)));
    if (note?.unfinished !== "failed") look.errors.push(...errors);
    else if (errors.length) look.failures.push({ path: at, items: null, errors });
  }
}

/** An error, with its path beginning at the field's place in the new response. */
function moved({ message, path = NONE, extensions }: GraphQLFormattedError, at: Path): GraphQLFormattedError {
  const index = path.lastIndexOf(at.at(-1)!);
  return { message, extensions, path: [...at, ...(index < 0 ? NONE : path.slice(index + 1))] };
}

/** The entries that lead from one look to the next. Where another record has taken a place, nothing is said of it. */
function additions(before: Look, now: Look, old: unknown, value: unknown, path: Path): JsonObject[] {
  if (isList(old) && isList(value)) {
    const inner = old.flatMap((item, index) => additions(before, now, item, value[index], [...path, index]));
    const items = value.slice(old.length);
    return items.length ? [...inner, { path: [...path, old.length], items }] : inner;
  }
  const same = before.records.get(path.join()) === now.records.get(path.join());
  if (!isObject(old) || !isObject(value) || !same) return [];
  const entries = Object.entries(value);
  const added = entries.filter(([key]) => !Object.hasOwn(old, key));
  const inner = entries.flatMap(([key, each]) => additions(before, now, old[key], each, [...path, key]));
  return added.length ? [{ path, data: Object.fromEntries(added) }, ...inner] : inner;
}
