import type { Shape } from "../../plan/types.ts";
import type { JsonObject } from "../../support/json.ts";
import { Existing } from "../../support/private-slot.ts";
import { isRoot, layout } from "../records/record.ts";
import type { Fields, StoreRecord } from "../records/record.ts";
import { View, viewsOf } from "./view.ts";

/** All that a ref needs of a view that is no longer memoized. */
type Remains = Pick<View, "record" | "shape">;

/** A `privateSlot` written out, since an engine would share what it learns about all those, and this one is hot. */
class ViewSlot extends Existing {
  #view: View | Remains;

  constructor(result: object, view: View) {
    super(result);
    this.#view = view;
  }

  static attach(result: object, view: View): object {
    return new ViewSlot(result, view);
  }

  static shed({ data, record, shape }: View): void {
    if (data && #view in data) data.#view = { record, shape };
  }

  static of(value: unknown): View | undefined {
    if (typeof value !== "object" || value === null || !(#view in value)) return undefined;
    if (value.#view instanceof View) return value.#view;
    const { record, shape } = value.#view;
    value.#view = Object.assign(new View(record, shape.plan), { shape });
    return value.#view as View;
  }
}

/** Lets go of a freed record's views. An app may keep its old results, as a history does, and they stay refs. */
export function shedViews(record: StoreRecord): void {
  if (!record.readers) return;
  for (const view of viewsOf(record)) ViewSlot.shed(view);
  record.readers = undefined;
}

/** The view behind a result object; nothing for any other value. This is what makes a result a ref. */
export function viewOf(value: unknown): View | undefined {
  return ViewSlot.of(value);
}

/** An engine gives an object from a constructor no more room than this many fields take. */
const LARGEST_LAYOUT = 9;

/** By number of fields. A literal would be too large for a ref, and too small for most fragments. */
const resultLayouts: (new () => Fields)[] = [];

/** A result with only its type, which leads to its view. At the top, a root has that only if it is selected. */
export function newResult(view: View, { fields, plan }: Shape): JsonObject {
  const { record } = view;
  const isTyped = plan.nested || !isRoot(record);
  const size = Math.min(fields.length + Number(isTyped), LARGEST_LAYOUT);
  const result = new (resultLayouts[size] ??= layout(Object.prototype))();
  ViewSlot.attach(result, view);
  if (isTyped) result.__typename = (isRoot(record) && record.fields.__typename) || record.typename;
  return result;
}

/** Sets a field of a result, even one named like a property of every object. */
export function setResultField(result: JsonObject, alias: string, inherited: boolean, value: unknown): void {
  if (!inherited) result[alias] = value;
  else Object.defineProperty(result, alias, { value, enumerable: true, writable: true, configurable: true });
}
