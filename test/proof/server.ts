import { experimentalExecuteIncrementally, legacyExecuteIncrementally, parse } from "graphql";
import type { GraphQLFieldResolver } from "graphql";
import { Random } from "./random.ts";
import { slotOf, valueOf } from "./world.ts";
import type { Thing, World } from "./world.ts";

export interface Delivery {
  readonly format: "id" | "path";
  /** Resolvers take their time, which changes the order and the grouping of parts. */
  readonly slow: boolean;
  readonly early: boolean;
}

export async function turns(count: number) {
  while (count-- > 0) await Promise.resolve();
}

/** The payloads that graphql-js gives for a text, as they are after a trip through JSON. */
export async function execute(
  world: World,
  text: string,
  variableValues: Record<string, unknown>,
  { format, slow, early }: Delivery = { format: "id", slow: false, early: false },
): Promise<any[]> {
  const fieldResolver: GraphQLFieldResolver<Thing | undefined, unknown> = (source, args, _, info) => {
    const thing = source ?? { __typename: info.parentType.name, n: 0 };
    const value = valueOf(world, thing, info.fieldName, args);
    const random = slow && new Random("pace", world.seed, slotOf(thing, info.fieldName, args));
    if (!random || random.chance(0.5)) return value;
    if (!Array.isArray(value) || !String(info.returnType).startsWith("["))
      return turns(random.below(40)).then(() => value);
    return (async function* () {
      for (const item of value) yield turns(random.below(40)).then(() => item);
    })();
  };
  const result = await (format === "id" ? experimentalExecuteIncrementally : legacyExecuteIncrementally)({
    schema: world.model.schema,
    document: parse(text, { experimentalFragmentArguments: true }),
    variableValues,
    fieldResolver,
    enableEarlyExecution: early,
  });
  const payloads: unknown[] = ["initialResult" in result ? result.initialResult : result];
  if ("initialResult" in result) for await (const payload of result.subsequentResults) payloads.push(payload);
  return JSON.parse(JSON.stringify(payloads, (key, value) => (key === "locations" ? undefined : value)));
}

export const at = (object: any, key: string | number) =>
  object != null && Object.hasOwn(object, key) ? object[key] : undefined;

/** Joins two views of one value. A null wins: it is what an error left of the other. */
export function merge(a: any, b: any): any {
  if (a === undefined || b === undefined) return a === undefined ? b : a;
  if (a === null || b === null) return null;
  if (typeof a !== "object") return b;
  if (Array.isArray(a))
    return Array.from({ length: Math.max(a.length, b.length) }, (_, index) => merge(a[index], b[index]));
  return Object.fromEntries(Object.keys({ ...a, ...b }).map((key) => [key, merge(at(a, key), at(b, key))]));
}

/** All that a response delivered, put together with no knowledge of the document. */
export function assemble(payloads: any[]) {
  let data = payloads[0].data;
  let partFailed = false;
  const errors: any[] = [];
  const paths = new Map<string, (string | number)[]>();
  const put = (path: (string | number)[], value: unknown) => {
    const nested = path.reduceRight(
      (inner, step) => Object.assign(typeof step === "number" ? [] : {}, { [step]: inner }),
      value,
    );
    data = merge(data, nested);
  };
  for (const payload of payloads) {
    const { pending = [], incremental = [], completed = [] } = payload;
    for (const { id, path } of pending) paths.set(id, path);
    for (const entry of incremental) {
      const path = entry.path ?? [...paths.get(entry.id)!, ...(entry.subPath ?? [])];
      if (entry.data) put(path, entry.data);
      else if (!entry.items) partFailed = true;
      else {
        const list = entry.path ? path.slice(0, -1) : path;
        const first = entry.path ? path.at(-1) : list.reduce(at, data).length;
        entry.items.forEach((item: unknown, index: number) => put([...list, first + index], item));
      }
    }
    partFailed ||= completed.some((entry: any) => entry.errors);
    for (const each of [payload, ...incremental, ...completed]) errors.push(...(each.errors ?? []));
  }
  return { data, errors, partFailed };
}
