import type { Field, Selection, TypeCases } from "../document/definition.ts";
import { fieldsIn, markerKey, selectionsUnder } from "../document/definition.ts";
import type { Path } from "../incremental/events.ts";
import { ensure, NONE } from "../support/collections.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import { own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Answer, Delivered } from "./answer.ts";
import type { Level } from "./levels.ts";
import { mapObjects, placesBelow } from "./places.ts";
import { Sharing } from "./sharing.ts";
import type { Part, Split } from "./split.ts";

/** A part that one object is waiting for. */
interface Debt {
  readonly id: string;
  readonly object: Delivered;
}

/** The lists of the next payload, in the format that graphql-js 17 has. */
interface Entries {
  readonly pending: JsonObject[];
  readonly incremental: JsonObject[];
  readonly completed: JsonObject[];
}

const LACKING: GraphQLFormattedError = {
  message:
    "The answer for a deferred part lacks this object: it changed between the requests, or has no identity to be found by.",
};

/** Puts the answers to a split query together into one incremental response. */
export class Assembly {
  /** By part, the objects that are waiting for it. */
  readonly owed = new Map<Part, Debt[]>();
  readonly #split: Split;
  readonly #sharing: Sharing;
  readonly #labelOf: (part: Part) => unknown;
  /** By their `json`. */
  readonly #objects = new Map<unknown, Delivered>();
  #entries: Entries = { pending: [], incremental: [], completed: [] };
  #announced = 0;

  constructor(split: Split, values: JsonObject, labelOf: (part: Part) => unknown) {
    this.#split = split;
    this.#sharing = new Sharing(split, values);
    this.#labelOf = labelOf;
  }

  /** Takes the main answer's data, and gives it as it is to be delivered. */
  begin(data: JsonObject): unknown {
    return this.#adopt(data, this.#split.root, NONE, undefined).sent;
  }

  /** Settles what is owed of a part. Unless `final`, an object for which it has failed goes on waiting. */
  deliver(part: Part, answer: Answer, final: boolean): void {
    const debts = this.owed.get(part) ?? NONE;
    this.owed.delete(part);
    for (const debt of debts) {
      const { id, object } = debt;
      const reasons = this.#obstacle(object, part.body, answer);
      if (!reasons) {
        const errors: GraphQLFormattedError[] = [];
        const data = this.#take(object, part.body, answer, errors);
        this.#entries.incremental.push(errors.length ? { id, data, errors } : { id, data });
        this.#entries.completed.push({ id });
      } else if (final) this.#entries.completed.push({ id, errors: reasons });
      else ensure(this.owed, part, () => []).push(debt);
    }
  }

  /** What has come about since the last call, as the members of a payload. */
  flush(): JsonObject | undefined {
    const filled = Object.entries(this.#entries).filter(([, list]) => list.length);
    this.#entries = { pending: [], incremental: [], completed: [] };
    return filled.length ? Object.fromEntries(filled) : undefined;
  }

  /** Makes two copies of a value: one without marks to deliver, and one to `keep` that later parts add to. */
  #adopt(
    value: unknown,
    level: Level,
    path: Path,
    parent: Delivered | undefined,
  ): { sent: unknown; kept: unknown } {
    const copies = new Map<unknown, JsonObject>();
    const kept = mapObjects(value, path, (json, at) => {
      const object = { json: Object.create(null), level, path: at, parent };
      this.#objects.set(object.json, object);
      copies.set(
        object.json,
        Object.fromEntries(Object.entries(json).flatMap(([alias, inner]) => this.#add(object, alias, inner))),
      );
      return object.json;
    });
    return { kept, sent: mapObjects(kept, path, (json) => copies.get(json)) };
  }

  /** Gives an object a field that it lacks, and returns the entry to deliver, if any. */
  #add(object: Delivered, alias: string, value: unknown): [string, unknown][] {
    const part = this.#split.byMark.get(alias);
    const level = object.level.below.get(alias);
    const isLink = level?.field!.selections;
    const { sent, kept } = isLink
      ? this.#adopt(value, level, [...object.path, alias], object)
      : { sent: value, kept: value };
    object.json[alias] = kept;
    if (!part) return [[alias, sent]];

    const id = String(this.#announced++);
    const label = this.#labelOf(part);
    ensure(this.owed, part, () => []).push({ id, object });
    this.#entries.pending.push(
      label === undefined ? { id, path: object.path } : { id, path: object.path, label },
    );
    return [];
  }

  /** Why an answer cannot give an object some selections; nothing if it can. */
  #obstacle(
    object: Delivered,
    selections: readonly Selection[],
    answer: Answer,
  ): readonly GraphQLFormattedError[] | undefined {
    const theirs = answer.counterpartOf(object);
    if (!theirs) {
      const errors = answer.errorsInsteadOf(object);
      return errors.length ? errors : [{ ...LACKING, path: object.path }];
    }
    for (const [alias, below] of fieldsOf(selections)) {
      if (own(theirs.json, alias) === undefined || !below.length) continue;
      if (object.json[alias] === undefined) {
        const spoiling = answer
          .errorsAt([...theirs.path, alias])
          .filter((error) => this.#sharing.spoilsOthers(object, answer.nullOf(error), error.path!));
        if (spoiling.length) return spoiling.map((error) => movedTo(object.path, error));
      }
      for (const { json } of placesBelow(object, alias)) {
        const reasons = this.#obstacle(this.#objects.get(json)!, below, answer);
        if (reasons) return reasons;
      }
    }
    return undefined;
  }

  /** The data that an answer adds to an object. What the object has already stays, and so do its lists. */
  #take(
    object: Delivered,
    selections: readonly Selection[],
    answer: Answer,
    errors: GraphQLFormattedError[],
  ): JsonObject {
    const theirs = answer.counterpartOf(object)!;
    const entries: [string, unknown][] = [];
    for (const [alias, below] of fieldsOf(selections)) {
      const value = own(theirs.json, alias);
      const known = object.json[alias];
      if (value === undefined) continue;
      if (known === undefined) {
        entries.push(...this.#add(object, alias, value));
        for (const error of answer.errorsAt([...theirs.path, alias]))
          errors.push(movedTo(object.path, error));
      } else if (below.length && known !== null) {
        entries.push([
          alias,
          mapObjects(known, NONE, (json) => this.#take(this.#objects.get(json)!, below, answer, errors)),
        ]);
      }
    }
    return Object.fromEntries(entries);
  }
}

const fieldsBySelections = /* @__PURE__ */ new WeakMap<readonly Selection[], Map<string, Selection[]>>();

/** By response key, what is selected below it. */
function fieldsOf(selections: readonly Selection[]): Map<string, Selection[]> {
  return ensure(fieldsBySelections, selections, () => {
    const aliases = fieldsIn(selections).flatMap((field) => [field.alias, ...markerKeys(field, field.cases)]);
    return new Map(aliases.map((alias) => [alias, selectionsUnder(selections, alias)]));
  });
}

function markerKeys(marker: Field, cases: TypeCases | undefined): string[] {
  return [...(cases ?? NONE)].flatMap(([on, inner]) => [markerKey(marker, on), ...markerKeys(marker, inner)]);
}

/** An error of a part's answer, at the path that its object has in the response. */
function movedTo(path: Path, error: GraphQLFormattedError): GraphQLFormattedError {
  return { ...error, path: [...path, ...error.path!.slice(path.length)] };
}
