import { equal, isList } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { blank } from "./entity.ts";
import type { Entity } from "./entity.ts";
import type { ShapeField } from "./shape.ts";

export function parseScalar(cache: Cache, field: ShapeField, json: unknown): unknown {
  if (isList(json)) return json.map((item) => parseScalar(cache, field, item));
  return json === null ? null : cache.options.scalars![field.scalar!]!.parse(json);
}

/** A custom scalar as results hold it. Equal JSON gives the very same value, so it renders nothing. */
export function parsedValue(cache: Cache, record: Entity, field: ShapeField, json: unknown): unknown {
  const parsed = (record.parsed ??= blank());
  let entry = parsed[field.key];
  if (!entry || !equal(entry[0], json)) entry = parsed[field.key] = [json, parseScalar(cache, field, json)];
  return entry[1];
}
