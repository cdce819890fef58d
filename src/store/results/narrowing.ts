import type { AnyDocument, OfType, WithSpread } from "../../document/types.ts";
import { viewOf } from "../read/result.ts";
import { GUESS } from "../records/annotations.ts";
import { testedFragment } from "./tested-fragment.ts";

/**
 * The object, narrowed, if it is of this type, interface or union; otherwise `undefined`.
 * Without the schema module, an interface or union is known once some document has had it as a condition.
 * @example asType(character, "Droid")?.primaryFunction
 */
export function asType<Value extends object, const Name extends string>(
  object: Value | null | undefined,
  type: Name,
): OfType<Value, Name> | undefined {
  const view = viewOf(object);
  const holds = view
    ? (view.plan.context.types.answer(view.record.typename, type) ?? view.record.fields[GUESS + type])
    : (object as { __typename?: unknown } | undefined)?.__typename === type;
  return holds ? (object as OfType<Value, Name>) : undefined;
}

/**
 * The object as a ref, if this spread applies to it: its type condition holds, and `@include` or `@skip` kept it.
 * A deferred spread applies before its data is there.
 * @example const droid = asFragment(character, DroidDetails); return droid && <Droid droid={droid} />;
 */
export function asFragment<Value extends object, Doc extends AnyDocument>(
  object: Value | null | undefined,
  fragment: Doc,
): WithSpread<Value, Doc> | undefined {
  const { name, on } = testedFragment(fragment, object);
  const spreads = viewOf(object)?.shape.spreads;
  const applies = spreads ? spreads.has(name!) : object && asType(object, on!);
  return applies ? (object as WithSpread<Value, Doc>) : undefined;
}
