// Development only: says why a list edit can have no effect.
import { meaningOf } from "../../document/known-names.ts";
import type { Meaning } from "../../document/known-names.ts";
import { fieldNameOf } from "../../plan/storage-key.ts";
import { isList, own } from "../../support/json.ts";
import { listsUnder } from "../lists/edits.ts";
import { pagesOf } from "../lists/pages.ts";
import type { StoreParts } from "../parts.ts";
import { viewOf } from "../read/result.ts";
import { subjectOf } from "../records/annotations.ts";
import { StoreRecord } from "../records/record.ts";

/** A list that is merely not loaded needs no edit, so that is no mistake. */
export function warnOfIdleEdit(
  { warnings, options }: StoreParts,
  ref: object,
  owner: StoreRecord,
  name: string,
): void {
  if (isList(owner.fields[name])) return;
  const { typename } = owner;
  const idle = `store.list(…, "${name}") changes nothing:`;
  const loaded = Object.keys(owner.fields).flatMap((key) => subjectOf(key) ?? []);
  const keys = loaded.filter((key) => fieldNameOf(key) === name);
  if (keys.length) {
    if (keys.some((key) => mayHoldList(owner, key))) return;
    return warnings.warn(
      `${idle} ${typename}.${name} is no list or connection. If the list is inside it, pass that object as the owner, with the list's own name.`,
    );
  }
  if (own(own(options.schema?.fields, typename), name)) return;
  const meaning = aliasIn(ref, name) ?? meaningOf(name);
  if (meaning === "field") return;
  // The name may be from a document that has yet to run. A misspelt one does harm only beside a list that is loaded.
  if (!meaning && !loaded.some((key) => mayHoldList(owner, key))) return;
  warnings.warn(
    meaning
      ? `${idle} that is ${meaning.kind}. Pass the field's name, "${meaning.field}", and choose among its lists by their arguments.`
      : `${idle} no document so far selects a field of that name. Check the spelling against the fields of ${typename}. If it is right, its query has yet to run, and all is well.`,
  );
}

function aliasIn(ref: object, name: string): Meaning | undefined {
  const field = viewOf(ref)?.shape.fields.find((each) => each.alias === name && each.name !== name);
  return field && { kind: "an alias", field: field.name };
}

function mayHoldList(owner: StoreRecord, key: string): boolean {
  const value = owner.fields[key];
  if (value == null || (value instanceof StoreRecord && value.typename.endsWith("Connection"))) return true;
  return listsUnder(owner, key).some(({ holder, key: list }) => {
    const rows = holder.fields[list];
    return rows === null || isList(rows) || !!pagesOf(holder, list) || "pageInfo" in holder.fields;
  });
}
