import { ErrorIndex } from "../incremental/error-index.ts";
import type { Path } from "../incremental/events.ts";
import { asPath, errorsIn } from "../incremental/payload.ts";
import { ensure, NONE } from "../support/collections.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import { isList, isObject, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Level } from "./levels.ts";
import { identityOf, placesBelow, rowIdentityOf } from "./places.ts";
import type { IdentityRules, Place } from "./places.ts";

/** An object that has been delivered. Its `json` has all that it has been given so far. */
export interface Delivered extends Place {
  readonly parent: Delivered | undefined;
}

/** The answer to a request for parts. It ran apart from the main one, so its lists may have other rows or another order. */
export class Answer {
  readonly errors: readonly GraphQLFormattedError[];
  readonly #errorIndex: ErrorIndex;
  readonly #root: Place | undefined;
  readonly #rules: IdentityRules;
  readonly #counterparts = new Map<Delivered, Place | null>();
  /** By object and level below it. */
  readonly #rows = new Map<JsonObject, Map<Level, Map<string | undefined, Place>>>();
  #everywhere: Map<Level, Map<string | undefined, Place>> | undefined;

  constructor(payload: JsonObject, root: Level, rules: IdentityRules) {
    const { data } = payload;
    this.errors = errorsIn(payload);
    this.#errorIndex = ErrorIndex.of(this.errors);
    this.#root = isObject(data) ? { json: data, level: root, path: NONE } : undefined;
    this.#rules = rules;
  }

  /** The same object in this answer. */
  counterpartOf(object: Delivered): Place | undefined {
    return ensure(this.#counterparts, object, () => this.#find(object) ?? null) ?? undefined;
  }

  errorsAt(path: Path): readonly GraphQLFormattedError[] {
    return path.length ? (this.#errorIndex.at(path)?.errors ?? NONE) : this.errors;
  }

  /** The errors that left a null in the place of an object, or above it. */
  errorsInsteadOf({ path }: Delivered): readonly GraphQLFormattedError[] {
    if (!this.#root) return this.errors.slice(0, 1);
    const depth = nullDepth(this.#root.json, path);
    if (depth === undefined) return NONE;
    // One failure far up spoils every row, and each needs only a reason.
    return this.errorsAt(path.slice(0, depth)).slice(0, depth < path.length ? 1 : undefined);
  }

  /** Where the null is that an error has left. */
  nullOf(error: GraphQLFormattedError): Path {
    const path = asPath(error.path)!;
    return path.slice(0, nullDepth(this.#root!.json, path));
  }

  #find(object: Delivered): Place | undefined {
    const { parent, level, json } = object;
    if (!parent) return this.#root;
    const holder = this.counterpartOf(parent);
    const identity = rowIdentityOf(object, this.#rules);
    if (identity) return (holder && this.#rowsOf(holder, level).get(identity)) ?? this.#anywhere(object);
    if (!holder) return undefined;

    const steps = object.path.slice(parent.path.length);
    let ours: unknown = parent.json;
    let theirs: unknown = holder.json;
    for (const step of steps) {
      if (isList(ours) && !(isList(theirs) && theirs.length === ours.length)) return undefined;
      ours = own(ours as JsonObject, String(step));
      theirs = own(theirs as JsonObject, String(step));
    }
    if (!isObject(theirs) || theirs.__typename !== json.__typename) return undefined;
    const found = { json: theirs, level, path: [...holder.path, ...steps] };
    // A key that the part itself brings, such as an edge's node, does not show that this is another object.
    return rowIdentityOf(found, this.#rules) && keysDiffer(json, theirs, level) ? undefined : found;
  }

  #rowsOf(holder: Place, level: Level): Map<string | undefined, Place> {
    const byLevel = ensure(this.#rows, holder.json, () => new Map());
    return ensure(byLevel, level, () => {
      const rows = placesBelow(holder, level.field!.alias);
      return new Map(rows.map((row) => [rowIdentityOf(row, this.#rules), row]));
    });
  }

  /** It may have moved to another parent, or its parent may be one that cannot be matched. */
  #anywhere({ json, level }: Place): Place | undefined {
    const identity = identityOf(json, level, this.#rules);
    if (!identity || !this.#root) return undefined;
    if (!this.#everywhere) {
      this.#everywhere = new Map();
      this.#index(this.#root);
    }
    return this.#everywhere.get(level)?.get(identity);
  }

  #index(place: Place): void {
    const { json, level } = place;
    ensure(this.#everywhere!, level, () => new Map()).set(identityOf(json, level, this.#rules), place);
    for (const [alias, { field }] of level.below) {
      if (field!.selections) for (const child of placesBelow(place, alias)) this.#index(child);
    }
  }
}

/** Whether some key that two objects both have is null in just one of them. */
function keysDiffer(ours: unknown, theirs: unknown, level: Level): boolean {
  if (ours === undefined || theirs === undefined) return false;
  if (!isObject(ours) || !isObject(theirs)) return (ours === null) !== (theirs === null);
  return [...level.below].some(
    ([alias, below]) => below.isKey && keysDiffer(own(ours, alias), own(theirs, alias), below),
  );
}

/** How many steps of a path lead to a null, if any do. */
function nullDepth(data: JsonObject, path: Path): number | undefined {
  let value: unknown = data;
  for (const [index, step] of path.entries()) {
    value = typeof value === "object" ? own(value as JsonObject, String(step)) : undefined;
    if (value === null) return index + 1;
  }
  return undefined;
}
