import { directive, isField } from "../document/definition.ts";
import type { Field, Group, Selection } from "../document/definition.ts";
import { evaluate } from "../document/variables.ts";
import { ensure, NONE } from "../support/collections.ts";
import type { JsonObject } from "../support/json.ts";
import { GUESS } from "./entity.ts";
import type { Entity } from "./entity.ts";
import type { Operation } from "./operation.ts";
import { buildShape } from "./shape.ts";
import type { Shape } from "./shape.ts";
import type { View } from "./view.ts";

/**
 * `masked` and `unmasked` plans read: they differ in whether they enter spreads, and take a deferred group
 * only once it has arrived. A `full` plan has all that the server is asked for, and writes.
 */
export type Mode = "masked" | "unmasked" | "full";

/** A deferred group, and the one around it. */
export interface Part {
  readonly group: Group;
  readonly parent: Part | undefined;
}

/** One place where something is selected. */
export interface Use<Node = { readonly selections?: readonly Selection[] }> {
  readonly node: Node;
  readonly part?: Part;
  /** The part begins on this same object, not further up. */
  readonly deferredHere?: boolean;
  /** It comes through a spread whose fields the outer result hides. */
  readonly masked?: boolean;
}

/** Whether a type condition holds, where the store has no sure answer. */
export type Guess = (group: Group, deferredHere: boolean, inPart: boolean) => boolean | undefined;

function guessesOf(record: Entity): Guess {
  return ({ on }) => (record.source ?? record).fields[GUESS + on] as boolean | undefined;
}

/** The selections on one object of a result, under one operation's variables. */
export class Plan {
  readonly operation: Operation;
  readonly mode: Mode;
  readonly uses: readonly Use[];
  /** The shapes that depend on nothing but the type, which is nearly all of them. */
  readonly byType = new Map<string, Shape>();
  /** The plans below. Shapes share them, so that a result keeps its children when its shape changes. */
  readonly children = new Map<string, Plan>();
  /** Spares a search among the many views of a record such as the root. Null once collection has dropped it. */
  lastView: View | null | undefined;
  #unread: Shape | undefined;
  readonly #byDecisions = new Map<string, Shape>();

  constructor(operation: Operation, mode: Mode, uses: readonly Use[]) {
    this.operation = operation;
    this.mode = mode;
    this.uses = uses;
  }

  /** The shape of a view before its first read. */
  get unread(): Shape {
    return (this.#unread ??= buildShape(this, "", false, NONE, {
      spreads: new Set(),
      unanswered: undefined,
      guessed: false,
      withholds: false,
    }));
  }

  below(key: string, uses: readonly Use[]): Plan {
    return ensure(this.children, key, () => new Plan(this.operation, this.mode, uses));
  }

  /** The arguments of a directive that is present, and not switched off by `if: false`. */
  active(node: Selection, name: string): JsonObject | undefined {
    const found = node.directives.length > 0 ? directive(node, name) : undefined;
    const args = found && evaluate(found.args, this.operation.variables.values);
    return args?.if === false ? undefined : args;
  }

  includes(node: Selection): boolean {
    if (!node.directives.length) return true;
    return !this.active(node, "skip")?.if && !(directive(node, "include") && !this.active(node, "include"));
  }

  /** Whether `@defer` or `@stream` is in force on a selection. */
  delays(node: Selection, name: "defer" | "stream"): boolean {
    return this.operation.cache.options.incremental !== false && !!this.active(node, name);
  }

  /** The shape of a stored record. `arrived` tells a reading plan which deferred groups are there. */
  shapeOf(record: Entity, arrived?: (group: Group) => boolean): Shape {
    return (
      this.byType.get(record.typename) ??
      this.resolve(record.typename, !record.scope, guessesOf(record), arrived)
    );
  }

  /** Decides each condition, and merges the fields that remain. */
  resolve(typename: string, root: boolean, guess: Guess, arrived?: (group: Group) => boolean): Shape {
    const { cache } = this.operation;
    const full = this.mode === "full";
    const fields = new Map<string, { places: string; uses: Use<Field>[] }>();
    const spreads = new Set<string>();
    let decisions = typename;
    let byTypeAlone = true;
    let guessed = false;
    let withholds = false;
    let unanswered: "required" | "deferred" | undefined;

    // A `withheld` group has not arrived: its spreads count, and its fields do not.
    const visit = (nodes: readonly Selection[], use: Use, path: string, withheld: boolean): void => {
      for (const [index, node] of nodes.entries()) {
        if ((node.hidden && !full) || !this.includes(node)) continue;
        const at = `${path}.${index}`;
        if (isField(node)) {
          if (withheld || node.cases) continue;
          const field = ensure(fields, node.alias, () => ({ places: "", uses: [] }));
          field.places += at;
          field.uses.push({ ...use, node });
          continue;
        }
        const deferred = this.delays(node, "defer");
        let applies = !node.on || root || cache.conditions.answer(typename, node.on);
        if (applies === undefined) {
          byTypeAlone = false;
          guessed = true;
          applies = node.hidden || guess(node, deferred || !!use.deferredHere, !!use.part);
        }
        decisions += ` ${applies}`;
        if (applies === undefined && unanswered !== "required") {
          unanswered = use.part || withheld ? "deferred" : "required";
        }
        if (!applies) continue;
        const { fragment } = node;
        let inner = use;
        if (fragment) {
          spreads.add(fragment.name);
          if (
            cache.options.masking !== false &&
            !directive(node, "unmask") &&
            !directive(fragment, "unmask")
          ) {
            if (this.mode === "masked") continue;
            inner = { ...use, masked: true };
          }
        }
        if (!deferred) visit(node.selections, inner, at, withheld);
        else if (full) {
          visit(
            node.selections,
            { ...inner, part: { group: node, parent: use.part }, deferredHere: true },
            at,
            false,
          );
        } else {
          const absent = withheld || !arrived?.(node);
          byTypeAlone = false;
          withholds ||= absent;
          decisions += ` ${absent}`;
          visit(node.selections, use, at, absent);
        }
      }
    };
    for (const [index, use] of this.uses.entries()) {
      visit(use.node.selections ?? NONE, { ...use, deferredHere: false }, `/${index}`, false);
    }

    const shape = ensure(this.#byDecisions, decisions, () =>
      buildShape(this, typename, root, fields.values(), { spreads, unanswered, guessed, withholds }),
    );
    if (byTypeAlone) {
      this.byType.set(typename, shape);
      // The answers that it rests on may be rolled back, and then have to be learned again.
      if (cache.origin) cache.onRollback(() => this.byType.delete(typename));
    }
    return shape;
  }
}
