import { ensure } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import { checkDepth, copy, isList, isObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { Entity, GONE, isEmbedded, isGone, isStored, NOTE, slotOf } from "./entity.ts";
import type { Note } from "./entity.ts";

/**
 * A store's contents as JSON. Treat it as opaque; `docs/cache.md` describes the format.
 * @example const snapshot: Snapshot = client.store.extract();
 */
export interface Snapshot {
  /** The format's version. Every later release opens every released version. */
  readonly version: number;
  readonly records: readonly unknown[];
  readonly conditions: readonly unknown[];
  readonly identities: readonly unknown[];
}

const VERSION = 1;

/** Must run inside a transaction, where no optimistic change shows. */
export function extract(cache: Cache): Snapshot {
  const positions = new Map<Entity, number>();
  const positionOf = (record: Entity): number => {
    // A parent comes before its id-less records, unless it was a mutation's root, which is not kept.
    if (!positions.has(record) && hasParent(record)) positionOf(record.scope as Entity);
    return ensure(positions, record, () => positions.size);
  };
  const hasParent = ({ scope }: Entity): boolean =>
    scope instanceof Entity && (!!scope.scope || scope === cache.root);
  const encode = (value: unknown): unknown => {
    if (isList(value)) return value.map((item) => (item === undefined ? { hole: true } : encode(item)));
    if (value instanceof Entity) return { link: positionOf(value) };
    return isObject(value) ? { json: copy(value) } : value;
  };
  for (const record of cache.records()) if (isStored(record)) positionOf(record);

  const records: unknown[] = [];
  for (const record of positions.keys()) {
    const { scope, name } = record;
    const fields = Object.entries(record.fields).filter(([, value]) => value !== undefined);
    const place = hasParent(record) ? [positionOf(scope as Entity), name] : [0, `${records.length}`];
    records.push([
      ...(isEmbedded(record) || isGone(record) ? place : [scope, name]),
      Object.fromEntries(fields.map(([key, value]) => [key, encode(value)])),
    ]);
  }
  return {
    version: VERSION,
    records,
    conditions: [...cache.conditions.known].flatMap(([typename, answers]) =>
      [...answers].map((each) => [typename, ...each]),
    ),
    identities: [...cache.identities.remembered].map(([typename, key]) => [typename, ...key]),
  };
}

function isErrorList(errors: unknown): boolean {
  return isList(errors) && errors.every((error) => isObject(error) && typeof error.message === "string");
}

/** Must run inside a transaction, which undoes it all if the snapshot turns out to be damaged. */
export function restore(cache: Cache, snapshot: Snapshot): void {
  function check(sound: unknown, problem = "is damaged"): asserts sound {
    if (sound) return;
    throw failure(
      "PROTOCOL",
      `The snapshot ${problem}.`,
      process.env.NODE_ENV !== "production" &&
        "Pass what `store.extract()` gave, unchanged, from this or an earlier release; or start without it.",
    );
  }
  /** The rows of a table, each with cells of the given types. */
  function rows<Row extends unknown[]>(table: unknown, types: RegExp): Row[] {
    check(
      isList(table) && table.every((row) => isList(row) && types.test(row.map((cell) => typeof cell).join())),
    );
    return table as Row[];
  }

  check(isObject(snapshot as unknown));
  check(
    snapshot.version === VERSION,
    `has version ${typeof snapshot.version === "number" ? snapshot.version : "none"}, and this release reads ${VERSION}`,
  );
  const table = rows<[string | number, string, Record<string, unknown>]>(
    snapshot.records,
    /^(string|number),string,object$/,
  );
  check(table[0]?.[0] === "");
  const records: Entity[] = [];
  for (const [scope, name, fields] of table) {
    check(isObject(fields));
    const typename = fields.__typename ?? "";
    check(typeof typename === "string");
    if (typeof scope === "string") {
      check(!(GONE in fields));
      records.push(
        scope ? cache.identities.revive(cache.identities.lookUp(scope, name, typename)) : cache.root,
      );
      continue;
    }
    const parent = records[scope];
    check(parent);
    const record = new Entity(typename, parent, name);
    const existing = parent.fields[slotOf(record)];
    const same =
      existing instanceof Entity &&
      isEmbedded(existing) &&
      existing.name === name &&
      existing.typename === typename;
    records.push(same && !isGone(existing) && !fields[GONE] ? existing : record);
  }

  const decode = (value: unknown, depth: number): unknown => {
    checkDepth(depth, "The snapshot");
    if (isList(value)) return value.map((item) => decode(item, depth + 1));
    if (!isObject(value)) return value;
    if (value.hole && depth > 1) return undefined;
    const decoded =
      typeof value.link === "number" ? records[value.link] : isObject(value.json) && copy(value.json);
    check(decoded);
    return decoded;
  };
  table.forEach(([, , fields], index) => {
    const record = records[index]!;
    const entries = Object.entries(fields);
    // The restored value brings its own note, or none.
    for (const [key] of entries) if (cache.admits(record, key)) cache.set(record, NOTE + key, undefined);
    for (const [key, encoded] of entries) {
      const value = decode(encoded, 1);
      check(key[0] !== NOTE || (isObject(value) && isErrorList((value as Note).errors ?? [])));
      cache.set(record, key, value);
    }
  });
  for (const row of rows<[string, string, boolean]>(snapshot.conditions, /^string,string,boolean$/)) {
    cache.conditions.learn(...row);
  }
  for (const row of rows<[string, string, string]>(snapshot.identities, /^string,string,string$/)) {
    cache.identities.remember(...row);
  }
  // No query is known to need the restored data yet, so it lingers like a released one.
  const keys = Object.keys(table[0]![2]);
  cache.collector.linger({ retain: (keep) => keys.forEach((key) => keep(cache.root, key)) });
}
