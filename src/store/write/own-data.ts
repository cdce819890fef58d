import type { Plan, ShapeField } from "../../plan/types.ts";
import { copy, deepFreeze, isList } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { shapeOfRecord } from "../identity/shapes.ts";
import { parsedValue } from "../read/field-values.ts";
import type { Reader } from "../read/reader.ts";
import { newResult, setResultField } from "../read/result.ts";
import { View } from "../read/view.ts";
import { ResponseObject } from "./response-object.ts";

/** What a response has for a field. Server rendering gives one that looks back to an earlier payload. */
export type Delivered = (object: ResponseObject, field: ShapeField) => unknown;

/** Reads a response's own result, whatever the store has come to hold. Its objects are refs to the store's records. */
export class OwnDataReader {
  readonly #reader: Pick<Reader, "freezes" | "readField">;
  readonly #delivered: Delivered;

  constructor(
    reader: Pick<Reader, "freezes" | "readField">,
    delivered: Delivered = (object, field) => object.get(field),
  ) {
    this.#reader = reader;
    this.#delivered = delivered;
  }

  read(object: ResponseObject, plan: Plan): JsonObject {
    return this.#view(object, plan).data!;
  }

  #view(object: ResponseObject, plan: Plan): View {
    const { record } = object;
    const view = new View(record, plan);
    view.shape = shapeOfRecord(plan, record, (group) => {
      return this.#view(object, plan.context.plan(plan.mode, group, plan.window)).state === "complete";
    });
    view.state = view.shape.unanswered === "required" ? "missing" : "complete";
    const data = newResult(view, view.shape);
    for (const field of view.shape.fields) {
      if (field.local) {
        setResultField(data, field.alias, field.inherited, this.#reader.readField(record, field, plan));
        continue;
      }
      const value = this.#delivered(object, field);
      if (value === undefined) view.state = "missing";
      else setResultField(data, field.alias, field.inherited, this.#value(view, field, value));
    }
    view.data = this.#reader.freezes ? Object.freeze(data) : data;
    return view;
  }

  #value(view: View, field: ShapeField, value: unknown): unknown {
    if (field.plan) return this.#links(view, field.plan, value);
    // A streamed list may still be growing.
    const json = copy(value);
    if (field.scalar) return parsedValue(view.record, field, json);
    if (this.#reader.freezes) deepFreeze(json);
    return json;
  }

  #links(view: View, plan: Plan, value: unknown): unknown {
    if (isList(value)) {
      const list = value.map((item) => this.#links(view, plan, item));
      return this.#reader.freezes ? Object.freeze(list) : list;
    }
    if (!(value instanceof ResponseObject)) return null;
    const child = this.#view(value, plan);
    if (child.state === "missing") view.state = "missing";
    return child.data;
  }
}
