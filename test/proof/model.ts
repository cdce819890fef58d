import { buildSchema } from "graphql";
import type { GraphQLSchema } from "graphql";

import type { SchemaModule } from "tessera-graphql/core";
// The public generator gives source text; this is the value that it prints.
import { buildModule } from "../../src/codegen/build-module.ts";
import { Random } from "./random.ts";

export interface FieldModel {
  /** As SDL has it, such as `[[A!]]`. */
  readonly type: string;
  readonly named: string;
}

export interface TypeModel {
  readonly kind: "type" | "interface" | "union";
  readonly fields: readonly string[];
  /** The object types that it stands for. */
  readonly members: readonly string[];
  readonly keys: readonly string[];
}

/** A generated schema. A field's name has one type throughout, so that most selections can merge. */
export interface Model {
  readonly fields: ReadonlyMap<string, FieldModel>;
  readonly types: ReadonlyMap<string, TypeModel>;
  readonly schema: GraphQLSchema;
  readonly module: SchemaModule;
  /** The client's `identity` option. */
  readonly identity: Record<string, readonly string[]>;
}

/**
 * One entry for each way to name an object: by default (`id`, `_id`), by `@identity` in the schema (`sku`)
 * or in the document (`code`), by the client's option (`row`, `seat`), or not at all.
 */
const KEYS = [["id"], ["id"], ["id"], ["id"], ["_id"], ["sku"], ["code"], ["row", "seat"], [], [], []];
export const KEY_FIELDS = new Set(KEYS.flat());

const WRAPPERS = ["T", "T", "T", "T!", "T!", "[T]", "[T!]", "[T!]!", "[T]!", "[[T]]", "[[T!]!]"];

const PREAMBLE = `
  directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
  directive @stream(if: Boolean! = true, label: String, initialCount: Int! = 0) on FIELD
  directive @identity on FIELD_DEFINITION
  scalar JSON
  input Where { a: Int b: [String] }
`;

/** The types as SDL, with only the fields that `keep` accepts. */
export function printTypes(
  { types, fields }: Pick<Model, "types" | "fields">,
  keep = (_field: string) => true,
  args = "(n: Int, where: Where)",
): string {
  const lines = [...types].map(([name, type]) => {
    if (type.kind === "union") return `union ${name} = ${type.members.join(" | ")}`;
    const interfaces = [...types]
      .filter(([, other]) => other.kind === "interface" && other.members.includes(name))
      .map(([other]) => other);
    const body = type.fields.filter(keep).map((field) => {
      const mark = field === "sku" && type.kind === "type" ? " @identity" : "";
      return `${field}${KEY_FIELDS.has(field) ? "" : args}: ${fields.get(field)!.type}${mark}`;
    });
    const head = `${type.kind} ${name}${interfaces.length ? ` implements ${interfaces.join(" & ")}` : ""}`;
    return `${head} { ${body.join(" ")} }`;
  });
  return lines.join("\n");
}

export function generateModel(seed: number): Model {
  const random = new Random("model", seed);
  const objects = ["A", "B", "C", "D"].slice(0, 2 + random.below(3));
  const fields = new Map<string, FieldModel>();
  const declare = (name: string, named: string, wrapper = random.pick(WRAPPERS)): string => {
    fields.set(name, { named, type: wrapper.replace("T", named) });
    return name;
  };
  for (const key of KEY_FIELDS) declare(key, key === "row" || key === "seat" ? "Int" : "ID", "T!");
  if (random.chance(0.15)) declare("id", "ID", "T");
  const leaves = [
    declare("x", "String", "T"),
    declare("y", "Int", "T!"),
    declare("z", random.pick(["Boolean", "String", "JSON"])),
    declare(random.pick(["w", "w", "constructor", "toString"]), random.pick(["Int", "JSON"])),
  ];
  const links = ["p", "q", "r", "s"]
    .slice(0, 1 + random.below(4))
    .map((name) => declare(name, random.chance(0.03) ? "Query" : random.pick([...objects, "I", "J", "U"])));

  const types = new Map<string, TypeModel>();
  for (const name of objects) {
    const keys = random.pick(KEYS);
    const others = [...leaves.slice(1), ...links].filter(() => random.chance(0.8));
    types.set(name, { kind: "type", members: [name], keys, fields: [...keys, "x", ...others] });
  }
  for (const name of ["I", "J", "U"]) {
    const members = [...new Set(random.times(2, 4, () => random.pick(objects)))];
    const shared = [...fields.keys()].filter((field) =>
      members.every((member) => types.get(member)!.fields.includes(field)),
    );
    const union = name === "U";
    types.set(name, { kind: union ? "union" : "interface", members, keys: [], fields: union ? [] : shared });
  }
  for (const name of ["Query", "Mutation"]) {
    types.set(name, { kind: "type", members: [name], keys: [], fields: ["x", "y", ...links] });
  }

  const schema = buildSchema(PREAMBLE + printTypes({ types, fields }));
  const identity = Object.fromEntries(
    [...types].filter(([, { keys }]) => keys.length > 1).map(([name, { keys }]) => [name, keys]),
  );
  return { fields, types, schema, module: buildModule(schema, undefined), identity };
}
