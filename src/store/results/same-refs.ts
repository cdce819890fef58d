import type { Arguments } from "../../document/definition.ts";
import { printArguments } from "../../document/print.ts";
import { isList } from "../../support/json.ts";
import { viewOf } from "../read/result.ts";

/**
 * A props comparison for `React.memo`: each ref leads to the same record, variables and spreads, and the other
 * props are identical. It is for components that read their refs through `useFragment`.
 * @example const Row = memo(function Row({ book }) { … }, sameRefs);
 */
export function sameRefs<Props extends object>(before: Readonly<Props>, after: Readonly<Props>): boolean {
  const keys = Object.keys(before) as (keyof Props)[];
  return (
    keys.length === Object.keys(after).length &&
    keys.every((key) => key in after && sameProp(before[key], after[key]))
  );
}

function sameProp(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (isList(a) && isList(b)) {
    return a.length === b.length && a.some(viewOf) && a.every((item, index) => sameProp(item, b[index]));
  }
  const one = viewOf(a);
  const other = viewOf(b);
  if (!one || !other) return false;
  const { spreads } = one.shape;
  return (
    one.record === other.record &&
    one.plan.context.variables.key === other.plan.context.variables.key &&
    one.plan.window === other.plan.window &&
    spreads.size === other.shape.spreads.size &&
    [...spreads].every(([name, args]) => sameArguments(args, other.shape.spreads.get(name)))
  );
}

function sameArguments(one: Arguments, other: Arguments | undefined): boolean {
  return one === other || (!!other && printArguments(one) === printArguments(other));
}
