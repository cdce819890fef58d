import type { Compiled } from "../document/compile.ts";
import { isField } from "../document/definition.ts";
import type { Selection } from "../document/definition.ts";
import type { BoundVariables } from "../document/variables.ts";
import { NONE } from "../support/collections.ts";
import { own } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import type { Keep, Retainer } from "./collector.ts";
import { createRoot } from "./entity.ts";
import type { Entity } from "./entity.ts";
import { Plan } from "./plan.ts";
import type { Mode } from "./plan.ts";

function isConstant(selections: readonly Selection[] = NONE, root?: boolean): boolean {
  return selections.every(
    (node) =>
      !node.directives.length &&
      (isField(node)
        ? (root || !node.args.length) && isConstant(node.selections)
        : isConstant(node.selections, root)),
  );
}

/** A document with its variables. Every plan, view and ref that comes from it leads back here. */
export class Operation implements Retainer {
  readonly cache: Cache;
  /** Absent from the operation that serves refs written by hand. */
  readonly document: Compiled | undefined;
  readonly variables: BoundVariables;
  /** Nothing will ask for it again, so it is not kept after its last holder. */
  readonly transient: boolean;
  /** The watchers and requests that need its data. */
  readonly holders = new Set<Retainer>();
  /** The client's account of its requests. The store does not look inside. */
  tracker: unknown;
  /** How many records it has brought into the store: what dropping it may free. */
  weight = 0;
  #ownRoot: Entity | undefined;
  readonly #plans: Record<Mode, WeakMap<object, Plan>> = {
    masked: new WeakMap(),
    unmasked: new WeakMap(),
    full: new WeakMap(),
  };

  constructor(cache: Cache, document: Compiled | undefined, variables: BoundVariables, transient = true) {
    this.cache = cache;
    this.document = document;
    this.variables = variables;
    this.transient = transient;
  }

  /** The root fields of a mutation or an event are no facts to keep, so each gets a root of its own. */
  renewRoot(): void {
    const { kind } = this.document!;
    const { options, order } = this.cache;
    this.#ownRoot = createRoot(own(options.schema?.roots, kind) ?? kind, `${order.tick()}`);
  }

  get root(): Entity {
    return this.#ownRoot ?? this.cache.root;
  }

  /** The plan of a fragment, or of the operation itself, under these variables. */
  plan(mode: Mode, of: { selections: readonly Selection[] } = this.document!): Plan {
    const plans = this.#plans[mode];
    let plan = plans.get(of);
    if (plan) return plan;
    // Each call of a mutation is a new operation. If no variable reaches below its root, they all write by one plan.
    const ownRoot =
      of === this.document &&
      this.document.kind !== "query" &&
      this.root.typename !== this.cache.root.typename;
    plan =
      mode === "full" && ownRoot && isConstant(of.selections, true)
        ? this.cache.plain.plan(mode, of)
        : new Plan(this, mode, [{ node: of }]);
    plans.set(of, plan);
    return plan;
  }

  retain(keep: Keep): void {
    if (this.document) keep(this.root, this.plan("full"));
  }
}
