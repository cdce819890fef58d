import type { Compiled } from "../document/compile.ts";
import type { AnyDocument } from "../document/types.ts";
import type { PageWindow, Plan } from "../plan/types.ts";
import { operationOfView } from "./operation.ts";
import type { Operation } from "./operation.ts";
import type { View } from "./read/view.ts";
import { ensure } from "../support/collections.ts";
import { privateSlot } from "../support/private-slot.ts";

/** A fragment as a ref reads it. */
export interface Spread {
  readonly operation: Operation;
  readonly document: Compiled;
  /** On a paged wrapper, the rows that the ref shows. */
  readonly window: PageWindow | undefined;
  /** The masked plan. */
  readonly plan: Plan;
  /** The ref was selected with this fragment. */
  readonly selected: boolean;
}

/** A page asks for the same spreads of each row on each render. */
const byShape = /* @__PURE__ */ privateSlot<WeakMap<object, Spread>>();

/** `plain` serves a ref that was written by hand, and so has no view. */
export function spreadOfRef(fragment: AnyDocument, ref: View | undefined, plain: Operation): Spread {
  const known = ref && byShape.get(ref.shape)?.get(fragment as object);
  if (known) return known;
  const operation = ref ? operationOfView(ref) : plain;
  const spread = spreadIn(operation, operation.home.fragment(fragment, ref), ref);
  if (ref && typeof fragment === "object")
    ensure(byShape, ref.shape, () => new WeakMap()).set(fragment, spread);
  return spread;
}

export function spreadIn(operation: Operation, document: Compiled, ref: View | undefined): Spread {
  const window = ref?.plan.window;
  const plan = operation.plan("masked", document, window);
  return { operation, document, window, plan, selected: !!ref?.shape.spreads.has(document.name!) };
}
