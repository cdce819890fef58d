import { KEY_FIELDS } from "./model.ts";
import type { Model } from "./model.ts";
import { Random } from "./random.ts";

/** One object on the server. There are few of each type, so that many paths lead to the same one. */
export interface Thing {
  readonly __typename: string;
  readonly n: number;
}

export interface Args {
  readonly n?: number | null;
  readonly where?: { readonly a?: number; readonly b?: readonly string[] };
}

/** The server's data, which never changes: each value is a function of the seed and of where it is. */
export interface World {
  readonly model: Model;
  readonly seed: number;
  readonly errorRate: number;
}

const LEAVES: Record<string, readonly unknown[]> = {
  String: ["", "a", "b", "c", "d", "e", "null", "é\n"],
  Int: [0, 1, 2, 3, 4, 5, 6, -1],
  Boolean: [true, false],
  JSON: [{}, { link: 0 }, { json: { a: [1, null] } }, { __typename: "A", id: "0" }, [1, [2]], "text", 0],
};

/** Names one field of one object, under one set of arguments. */
export function slotOf({ __typename, n }: Thing, field: string, args: Args): string {
  return `${__typename}${n}.${field}(${args.n},${args.where?.a},${args.where?.b?.join()})`;
}

/** A field's value. An `Error` stands where the field, or one item of it, fails. */
export function valueOf({ model, seed, errorRate }: World, thing: Thing, field: string, args: Args): unknown {
  const { type, named } = model.fields.get(field)!;
  if (field === "row") return thing.n >> 1;
  if (field === "seat") return thing.n & 1;
  if (KEY_FIELDS.has(field)) return type === "ID" && thing.n === 2 ? null : ["0", "", "7"][thing.n];

  const slot = slotOf(thing, field, args);
  const random = new Random(seed, slot);
  const make = (wrapped: string): unknown => {
    if (random.chance(errorRate)) return new Error(`${thing.__typename}${thing.n}.${field} failed`);
    const bare = wrapped.replace(/!$/, "");
    if (bare === wrapped && random.chance(0.1)) return null;
    if (bare.startsWith("["))
      return random.times(0, bare.startsWith("[[") ? 2 : 3, () => make(bare.slice(1, -1)));
    const members = model.types.get(named)?.members;
    if (!members) return random.pick(LEAVES[named]!);
    return { __typename: random.pick(members), n: named === "Query" ? 0 : random.below(3) };
  };
  return make(type);
}
