import { mayIdentify } from "../../document/augment.ts";
import { fieldsIn } from "../../document/definition.ts";
import type { Plan } from "../../plan/types.ts";
import { judgeConditions } from "../../plan/witnesses.ts";
import { isObject, own } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { StoreRecord } from "../records/record.ts";
import type { WriterParts } from "./parts.ts";
import type { Destination } from "./placer.ts";

/**
 * The type of an object that the program wrote without a `__typename`, where anything can tell.
 * `replaced` is the record that was in its place, if that place holds only one.
 */
export function impliedType(
  { options, types }: WriterParts,
  json: JsonObject,
  { holder, field }: Destination,
  replaced: StoreRecord | undefined,
): string | undefined {
  const { schema } = options;
  const plan = field.plan!;
  const isAbstract = (name: string): boolean => !!own(schema?.possibleTypes, name);
  const declared = own(own(schema?.fields, holder.shape.typename), field.name);
  if (declared && !isAbstract(declared)) return declared;

  // A wrong name would give a keyed object a record apart from its real one. A wrapper has nothing to lose.
  const keyed = plan.uses.some(({ node }) =>
    fieldsIn(node.selections).some((each) => !each.hidden && mayIdentify(each, options)),
  );
  const named = witnessedTypes(plan, json).filter((name) =>
    keyed && !schema ? types.isObjectType(name) : !isAbstract(name),
  );
  if (named.length === 1 && (!replaced || types.isObjectType(named[0]!))) return named[0];
  if (replaced || keyed) return replaced?.typename;

  if (isObject(json.node) && typeof json.node.__typename === "string") return `${json.node.__typename}Edge`;
  const isPayload = !holder.parent && plan.context.isOwnRoot(holder.shape.typename);
  return isPayload ? `${field.name[0]!.toUpperCase()}${field.name.slice(1)}Payload` : undefined;
}

/** The type conditions that the object's own keys show to hold. */
function witnessedTypes(plan: Plan, json: JsonObject): string[] {
  const verdicts = judgeConditions(plan, {
    typename: "",
    open: true,
    valueOf: ({ alias }) => own(json, alias),
  });
  return [...verdicts].filter(([, verdict]) => verdict === "holds").map(([on]) => on);
}
