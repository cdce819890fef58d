import { valueIn } from "../../plan/shape.ts";
import type { Shape, ShapeField } from "../../plan/types.ts";
import { isList } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { blank } from "../records/record.ts";
import type { Fields, StoreRecord } from "../records/record.ts";

/** Makes the objects below one that was not written, because the store had it all. */
export interface Folder {
  unfold(object: ResponseObject): void;
}

/**
 * One object of one response, and the record that it went to. Later parts omit ids, so they find their record
 * through these; and they give a response's own result, whatever the store has come to hold.
 */
export class ResponseObject {
  record: StoreRecord;
  shape: Shape;
  readonly parent: ResponseObject | undefined;
  /** The parent's field that leads here. */
  readonly via: ShapeField | undefined;
  /** The record was unknown before this response. */
  readonly created: boolean;
  /** As it first came. Its leaves are not copied, since most responses are never read again. */
  readonly json: JsonObject;
  /** By response key: the objects that it links to, and the leaves that `json` does not have as they are stored. */
  values: Fields | undefined;
  /** Set while `values` lacks the objects below it. */
  folder: Folder | undefined;
  /** By response key, the deferred fields that came as null, which may only mean "later"; `lost` once their part has failed. */
  declare placeholders?: Map<string, "open" | "lost">;

  constructor(
    record: StoreRecord,
    shape: Shape,
    json: JsonObject,
    parent?: ResponseObject,
    via?: ShapeField,
  ) {
    this.record = record;
    this.shape = shape;
    this.parent = parent;
    this.via = via;
    this.created = record.fields.__typename === undefined;
    this.json = json;
  }

  /** What the response has delivered for a field; undefined if nothing yet. */
  get(field: ShapeField): unknown {
    this.unfold();
    const value = this.values?.[field.alias];
    if (value !== undefined || field.plan || this.placeholders?.has(field.alias)) return value;
    return valueIn(this.json, field);
  }

  unfold(): void {
    const { folder } = this;
    if (!folder) return;
    this.folder = undefined;
    folder.unfold(this);
  }

  set(alias: string, value: unknown): void {
    this.values ??= blank();
    this.values[alias] = value;
    this.placeholders?.delete(alias);
  }

  /** All that has been delivered at and below it, as JSON. */
  merged(): JsonObject {
    const merge = (value: unknown): unknown => {
      if (isList(value)) return value.map(merge);
      return value instanceof ResponseObject ? value.merged() : value;
    };
    const later = Object.entries(this.values ?? {}).map(([alias, value]) => [alias, merge(value)]);
    return { ...this.json, ...Object.fromEntries(later) };
  }
}

/** The objects in a value, through lists of any depth. */
export function objectsIn(value: unknown, found: ResponseObject[] = []): ResponseObject[] {
  if (value instanceof ResponseObject) found.push(value);
  else if (isList(value)) for (const item of value) objectsIn(item, found);
  return found;
}

/** A value as the store holds it: with records in the place of objects. It is `stored` itself if that says the same. */
export function storedForm(value: unknown, stored?: unknown): unknown {
  if (value instanceof ResponseObject) return value.record;
  if (!isList(value)) return value;
  return isList(stored) && saysTheSame(value, stored) ? stored : value.map(storedItem);
}

function storedItem(item: unknown): unknown {
  return storedForm(item);
}

function saysTheSame(items: readonly unknown[], stored: readonly unknown[]): boolean {
  return (
    items.length === stored.length &&
    items.every((item, index) => storedForm(item, stored[index]) === stored[index])
  );
}
