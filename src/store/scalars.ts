import { equal } from "../support/json.ts";
import { blank } from "./entity.ts";
import type { Entity } from "./entity.ts";
import type { ShapeField } from "./shape.ts";

/** A custom scalar as results hold it. Equal JSON gives the very same value, so it renders nothing. */
export function parsedValue(record: Entity, field: ShapeField, json: unknown): unknown {
  const parsed = (record.parsed ??= blank());
  let entry = parsed[field.key];
  if (!entry || !equal(entry[0], json)) entry = parsed[field.key] = [json, field.scalar!.parse(json)];
  return entry[1];
}
