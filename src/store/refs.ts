import { failure } from "../support/errors.ts";
import { isObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { isEmbedded, isStored } from "./entity.ts";
import type { Entity } from "./entity.ts";
import type { Operation } from "./operation.ts";
import type { ShapeField } from "./shape.ts";
import { viewOf } from "./view.ts";

/** `store.root`: stands for the query root of whichever store it is given to. */
export const ROOT: object = Object.freeze({});

export function notARef(value: unknown): Error {
  return failure(
    "DOCUMENT",
    `Expected a ref, but got ${isObject(value) ? "an object with no identity" : String(value)}.`,
    process.env.NODE_ENV !== "production" &&
      "Pass an object from a query or fragment result as it is: a copy, or one sent from a Server Component, " +
        "is a ref only if it has `__typename` and its key fields, and a client is at hand.",
  );
}

/** The record that a ref leads to in this store. `create` stores the key of a ref that was written by hand. */
export function recordOf(cache: Cache, ref: unknown, create?: boolean): Entity {
  if (ref === ROOT) return cache.root;
  const view = viewOf(ref);
  if (view?.plan.operation.cache === cache) {
    const record = cache.live(view.record);
    if (!create || isStored(record) || isEmbedded(record)) return record;
    return cache.identities.revive(record);
  }
  const found = isObject(ref) && cache.identities.ofPlain(ref);
  if (!found) throw notARef(ref);
  if (!create) return found[0];
  const record = cache.identities.revive(found[0]);
  for (const key of ["__typename", ...found[1]]) {
    if (record.fields[key] === undefined) cache.set(record, key, ref[key]);
  }
  return record;
}

/** The operation whose variables a ref's fragments use. */
export function operationOf(cache: Cache, ref: unknown): Operation {
  const operation = viewOf(ref)?.plan.operation;
  return operation?.cache === cache ? operation : cache.plain;
}

/** A field's value, or else the record that its `identify` policy names. */
export function storedValue(cache: Cache, record: Entity, field: ShapeField): unknown {
  const value = record.fields[field.key];
  if (value !== undefined) return value;
  const ref = field.policy?.identify?.(field.args);
  return ref ? recordOf(cache, ref) : undefined;
}
