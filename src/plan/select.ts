import { directive, fieldsIn, isField, type Arguments } from "../document/definition.ts";
import type { Group, Selection } from "../document/definition.ts";
import { ensure, NONE } from "../support/collections.ts";
import { isDelayed, isIncluded } from "./directives.ts";
import type { MergedField } from "./shape.ts";
import type { Decisions, ObjectFacts, Plan, Use } from "./types.ts";

/** Walks a plan's selections for one object, and collects those that apply to it. */
export class Selector {
  readonly fields = new Map<string, MergedField>();
  /** Equal for two objects exactly when they have the same shape. */
  signature: string;
  /** No decision needed more than the object's type. */
  byTypeAlone = true;
  readonly #plan: Plan;
  readonly #object: ObjectFacts;
  readonly #root: boolean;
  readonly #spreads = new Map<string, Arguments>();
  readonly #doubted: Group[] = [];
  readonly #deniedByGuess: string[] = [];
  #unanswered: Decisions["unanswered"];
  #guessed = false;
  #withholds = false;

  constructor(plan: Plan, object: ObjectFacts, root: boolean) {
    this.#plan = plan;
    this.#object = object;
    this.#root = root;
    this.signature = object.typename;
    for (const [index, use] of plan.uses.entries()) {
      this.#visit(use.node.selections ?? NONE, { ...use, deferredHere: false }, `/${index}`, false);
    }
  }

  get decisions(): Decisions {
    const aliases = this.#doubted.flatMap((group) => fieldsIn(group.selections).map(({ alias }) => alias));
    return {
      spreads: this.#spreads,
      unanswered: this.#unanswered,
      guessed: this.#guessed,
      deniedByGuess: this.#deniedByGuess,
      withholds: this.#withholds,
      doubts: aliases.filter((alias) => alias !== "__typename" && !this.fields.has(alias)),
    };
  }

  /** A `withheld` group has not arrived: its spreads count, and its fields do not. */
  #visit(nodes: readonly Selection[], use: Use, path: string, withheld: boolean): void {
    const { context, mode } = this.#plan;
    for (const [index, node] of nodes.entries()) {
      if ((node.hidden && mode !== "full") || !isIncluded(context, node)) continue;
      const place = `${path}.${index}`;
      if (!isField(node)) {
        if (this.#applies(node, withheld || !!use.part)) this.#enter(node, use, place, withheld);
      } else if (!withheld && !node.cases) {
        const field = ensure(this.fields, node.alias, () => ({ places: "", uses: [] }));
        field.places += place;
        field.uses.push({ ...use, node });
      }
    }
  }

  #applies(group: Group, inPart: boolean): boolean {
    const { on } = group;
    if (!on || this.#root) return true;
    const { types } = this.#plan.context;
    const { typename } = this.#object;
    let holds = types.answer(typename, on);
    if (holds === false && types.isDoubtful(typename, on)) this.#doubted.push(group);
    if (holds === undefined) {
      this.byTypeAlone = false;
      this.#guessed = true;
      // A response may lack what the client added, so asking for too much of it does no harm.
      holds = group.hidden || this.#object.guess(on);
      if (holds === false) this.#deniedByGuess.push(on);
      this.signature += "?";
    }
    this.signature += ` ${holds}`;
    if (holds === undefined && this.#unanswered !== "required") {
      this.#unanswered = inPart ? "deferred" : "required";
    }
    return !!holds;
  }

  #enter(group: Group, use: Use, place: string, withheld: boolean): void {
    const { context, mode } = this.#plan;
    const { fragment, selections } = group;
    let inner = use;
    if (fragment) {
      ensure(this.#spreads, fragment.name, () => group.args ?? NONE);
      const unmasked =
        context.options.masking === false || directive(group, "unmask") || directive(fragment, "unmask");
      if (!unmasked && mode === "masked") return;
      if (!unmasked) inner = { ...use, masked: true };
    }
    if (!isDelayed(context, group, "defer")) return this.#visit(selections, inner, place, withheld);
    if (mode === "full") {
      const part = { group, parent: use.part };
      return this.#visit(selections, { ...inner, part, deferredHere: true }, place, false);
    }
    const absent = withheld || !this.#object.arrived?.(group);
    this.byTypeAlone = false;
    this.#withholds ||= absent;
    this.signature += absent ? "-" : "+";
    this.#visit(selections, use, place, absent);
  }
}
