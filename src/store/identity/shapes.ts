import type { Group } from "../../document/definition.ts";
import { evaluate } from "../../document/variables.ts";
import { fieldNameOf } from "../../plan/storage-key.ts";
import { storageKey } from "../../plan/storage-key.ts";
import type { TypeKnowledge } from "../../plan/type-knowledge.ts";
import type { Plan, Shape } from "../../plan/types.ts";
import { isDenial, judgeConditions } from "../../plan/witnesses.ts";
import type { Verdict } from "../../plan/witnesses.ts";
import { NONE } from "../../support/collections.ts";
import { GUESS } from "../records/annotations.ts";
import { isRoot } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";

/** The shape of a stored record. `arrived` tells a reading plan which deferred groups are there. */
export function shapeOfRecord(plan: Plan, record: StoreRecord, arrived?: (group: Group) => boolean): Shape {
  return plan.shapeOfType(record.typename) ?? decideShape(plan, record, arrived);
}

function decideShape(
  plan: Plan,
  record: StoreRecord,
  arrived: ((group: Group) => boolean) | undefined,
): Shape {
  let verdicts: Map<string, Verdict> | undefined;
  return plan.shapeOf({
    typename: record.typename,
    root: isRoot(record),
    arrived,
    guess(on) {
      const guess = record.fields[GUESS + on] as boolean | undefined;
      if (guess !== undefined || !record.fields[GUESS]) return guess;
      verdicts ??= judgeByFields(plan, record);
      return !isDenial(verdicts.get(on));
    },
  });
}

function judgeByFields(plan: Plan, record: StoreRecord): Map<string, Verdict> {
  const { variables, options } = plan.context;
  return judgeConditions(plan, {
    typename: record.typename,
    open: false,
    valueOf({ name, alias, args }) {
      // The aliases of `__typename` are markers, which only a server sends.
      if (name === "__typename" && alias !== name) return undefined;
      const policy = options.fields?.[`${record.typename}.${name}`];
      return record.fields[storageKey(name, evaluate(args, variables.values), policy)];
    },
  });
}

/** The storage keys of the local fields that a record has. */
export function localKeysOf({ typename, fields }: StoreRecord, types: TypeKnowledge): readonly string[] {
  const names = types.localFields.get(typename);
  return names ? Object.keys(fields).filter((key) => names.has(fieldNameOf(key))) : NONE;
}
