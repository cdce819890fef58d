import { isAnnotation, subjectOf } from "../../store/records/annotations.ts";
import { ensure } from "../../support/collections.ts";
import type { JsonObject } from "../../support/json.ts";
import { addressesIn, expireField } from "../format.ts";
import type { Fact, FieldsFact, TypesFact } from "../format.ts";
import type { Steps } from "./slices.ts";

/** What the newer facts have said of one address. */
interface Newer {
  readonly rows: FieldsFact[];
  stale?: Set<string>;
  gone?: true;
}

/** Of each field, only the newest fact. They come newest first, after one that has all the knowledge of types. */
export function* survivors(facts: Fact[]): Steps<Fact[]> {
  facts.sort((a, b) => a[0] - b[0]);
  const kept: Fact[] = [];
  const types: TypesFact[] = [];
  const byAddress = new Map<string, Newer>();
  for (let index = facts.length - 1; index >= 0; index--) {
    if (index % 64 === 0) yield;
    const fact = facts[index]!;
    if (fact[1] === "types") {
      types.push(fact);
      continue;
    }
    const newer = ensure(byAddress, fact[2], (): Newer => ({ rows: [] }));
    if (newer.gone) continue;
    if (fact[1] === "stale") (newer.stale ??= new Set()).add(fact[3]);
    else if (fact[1] === "gone") {
      newer.gone = true;
      kept.push(fact);
    } else {
      const row = remainderOf(fact, newer);
      if (!row) continue;
      newer.rows.push(row);
      kept.push(row);
    }
  }
  return types.length ? [mergeTypes(types), ...kept] : kept;
}

function remainderOf(fact: FieldsFact, { rows, stale }: Newer): FieldsFact | undefined {
  if (!rows.length && !stale) return fact;
  const [at, kind, address, typename, all, ...place] = fact;
  if (rows.length && rows[0]![3] !== typename) return undefined;
  const fields: JsonObject = {};
  const keys = Object.keys(all).filter(
    (key) => !rows.some((row) => Object.hasOwn(row[4], subjectOf(key) ?? key)),
  );
  for (const key of keys) fields[key] = all[key];
  for (const key of keys) if (stale?.has(key) && !isAnnotation(key)) expireField(fields, key);
  return keys.length || !rows.length ? [at, kind, address, typename, fields, ...place] : undefined;
}

/** The newest answer comes first, and so stands. */
function mergeTypes(all: readonly TypesFact[]): TypesFact {
  const distinct = <Row>(rows: readonly Row[]): Row[] => [
    ...new Map(rows.map((row) => [String(row), row])).values(),
  ];
  return [
    all[0]![0],
    "types",
    distinct(all.flatMap((fact) => fact[2])),
    distinct(all.flatMap((fact) => fact[3])),
  ];
}

/** Leaves out the id-less records that nothing links to any more. */
export function* reachable(facts: readonly Fact[]): Steps<Fact[]> {
  const unreached = new Map<string, FieldsFact[]>();
  const pending: FieldsFact[] = [];
  for (const [index, fact] of facts.entries()) {
    if (index % 256 === 0) yield;
    if (fact[1] !== "fields") continue;
    if (fact[5] === undefined) pending.push(fact);
    else ensure(unreached, fact[2], () => []).push(fact);
  }
  for (const [index, row] of pending.entries()) {
    if (!unreached.size) break;
    if (index % 64 === 0) yield;
    const links: string[] = [];
    addressesIn(Object.values(row[4]), links);
    for (const address of links) {
      pending.push(...(unreached.get(address) ?? []));
      unreached.delete(address);
    }
  }
  return facts.filter((fact) => fact[1] !== "fields" || !unreached.has(fact[2]));
}
