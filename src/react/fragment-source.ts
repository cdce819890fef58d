import type { FragmentState } from "../client/types.ts";
import { fragmentWatcher, FragmentWatcher, failedState } from "../client/watchers/fragment-watcher.ts";
import type { AnyDocument } from "../document/types.ts";
import type { Operations } from "../store/operation.ts";
import { NONE } from "../support/collections.ts";
import { TesseraError } from "../support/errors.ts";
import { equal, isList } from "../support/json.ts";
import { constant } from "./source.ts";
import type { Source } from "./source.ts";

export type FragmentSource = Source<FragmentState<unknown>> & { readonly items?: readonly FragmentSource[] };

const ready = (data: unknown, errors: FragmentState["errors"] = NONE): FragmentState<unknown> => ({
  status: "ready",
  data,
  errors,
  error: undefined,
});

const NULL = /* @__PURE__ */ constant(/* @__PURE__ */ ready(null));
const UNDEFINED = /* @__PURE__ */ constant(/* @__PURE__ */ ready(undefined));

/** The source for a ref, a list of them or none. It is `previous` again if that reads the same records. */
export function fragmentSource(
  fragment: AnyDocument,
  ref: unknown,
  fallback: Operations | undefined,
  previous?: FragmentSource,
): FragmentSource {
  if (ref == null) return ref === null ? NULL : UNDEFINED;
  if (isList(ref)) {
    const items = ref.map((item, index) =>
      fragmentSource(fragment, item, fallback, previous?.items?.[index]),
    );
    return equal(items, previous?.items, () => false) ? previous! : combine(items);
  }
  try {
    const watcher = fragmentWatcher(fragment, ref, fallback, "shared");
    return previous instanceof FragmentWatcher && previous !== watcher && previous.standsFor(watcher)
      ? previous
      : watcher;
  } catch (error) {
    if (error instanceof TesseraError) return constant(failedState(error));
    throw error;
  }
}

/** The watcher that keeps a source from being ready. */
export function blocker(
  source: FragmentSource,
  blocks: (state: FragmentState<unknown>) => boolean,
): FragmentWatcher | undefined {
  if (source instanceof FragmentWatcher) return source;
  const item = source.items?.find((each) => blocks(each.getSnapshot()));
  return item && blocker(item, blocks);
}

function combine(items: readonly FragmentSource[]): FragmentSource {
  let states: readonly FragmentState<unknown>[] | undefined;
  let state: FragmentState<unknown> | undefined;
  return {
    items,
    subscribe(listener) {
      const stops = items.map((item) => item.subscribe(listener));
      return () => stops.forEach((stop) => stop());
    },
    getSnapshot() {
      const next = items.map((item) => item.getSnapshot());
      if (equal(next, states, () => false)) return state!;
      states = next;
      const errors = next.flatMap((each) => each.errors);
      const data = next.map((each) => each.data);
      const blocking = next.find((each) => each.error) ?? next.find((each) => each.status === "pending");
      state = blocking ?? ready(data, equal(errors, state?.errors) ? state!.errors : errors);
      return state;
    },
  };
}
