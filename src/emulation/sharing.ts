import { isField } from "../document/definition.ts";
import type { Selection } from "../document/definition.ts";
import type { Path } from "../incremental/events.ts";
import { ensure, NONE } from "../support/collections.ts";
import type { JsonObject } from "../support/json.ts";
import type { Delivered } from "./answer.ts";
import { isAdmitted, isPostponed } from "./split.ts";
import type { Part, Split } from "./split.ts";

/** The parts around one use of a field, from the outermost in. */
type Use = readonly Part[];

/** Which parts of a query select which fields, under one set of variables. */
export class Sharing {
  readonly #split: Split;
  readonly #values: JsonObject;
  readonly #uses = new Map<string, Use[]>();

  constructor(split: Split, values: JsonObject) {
    this.#split = split;
    this.#values = values;
  }

  /**
   * Whether a null below an object would take something from a part that does not select the failing field.
   * A part inside one that does select it shares its fate.
   */
  spoilsOthers(object: Delivered, nulled: Path, failing: Path): boolean {
    const usesOf = (path: Path): Use[] => this.#usesOf(path).filter(([part]) => part && isOwed(part, object));
    const culprits = usesOf(failing).map((use) => use.at(-1));
    return usesOf(nulled).some((use) => !use.some((part) => culprits.includes(part)));
  }

  #usesOf(path: Path): Use[] {
    const keys = path.filter((step) => typeof step === "string");
    return ensure(this.#uses, keys.join(), () => this.#search(this.#split.selections, keys, NONE));
  }

  #search(selections: readonly Selection[], keys: readonly string[], around: Use): Use[] {
    if (!keys.length) return [around];
    return selections.flatMap((node) => {
      if (!isAdmitted(node, this.#values)) return [];
      if (isField(node))
        return node.alias === keys[0] ? this.#search(node.selections ?? NONE, keys.slice(1), around) : [];
      const part = this.#split.byGroup.get(node);
      return this.#search(
        node.selections,
        keys,
        part && isPostponed(part, this.#values) ? [...around, part] : around,
      );
    });
  }
}

/** Only the server can decide a type condition, and the mark shows that it has. */
function isOwed(part: Part, object: Delivered | undefined): boolean {
  return !!object && (object.json[part.mark] !== undefined || isOwed(part, object.parent));
}
