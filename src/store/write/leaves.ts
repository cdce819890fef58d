import type { Path } from "../../incremental/events.ts";
import type { ShapeField } from "../../plan/types.ts";
import { copy, equal } from "../../support/json.ts";
import { invalidScalar } from "./write-errors.ts";

/** A leaf as it is stored: the old value if that is equal, or else a copy. `path` leads to its object. */
export function storedLeaf(
  json: unknown,
  { scalar, alias }: ShapeField,
  before: unknown,
  authored: boolean,
  path: Path,
): unknown {
  if (!scalar) return equal(before, json) ? before : copy(json);
  try {
    const value = authored ? scalar.serialize(json) : json;
    if (equal(before, value)) return before;
    scalar.parse(value);
    return copy(value);
  } catch (cause) {
    throw invalidScalar([...path, alias], scalar.name, cause);
  }
}
