import { ensure, NONE } from "../support/collections.ts";
import { Selector } from "./select.ts";
import { buildShape } from "./shape.ts";
import type { ShapeSource } from "./shape.ts";
import type {
  Decisions,
  Mode,
  ObjectFacts,
  PageWindow,
  Plan,
  PlanContext,
  Shape,
  Use,
  Selecting,
} from "./types.ts";
import { usesDirective } from "./directives.ts";

const UNDECIDED: Decisions = {
  spreads: /* @__PURE__ */ new Map(),
  unanswered: undefined,
  guessed: false,
  deniedByGuess: NONE,
  withholds: false,
  doubts: NONE,
};

/** A plan that makes its shapes, and the plans below them, when they are first needed. */
export class LazyPlan implements Plan {
  readonly context: PlanContext;
  readonly mode: Mode;
  readonly uses: readonly Use[];
  readonly top: Selecting;
  readonly nested: boolean;
  readonly window: PageWindow | undefined;
  readonly #byType = new Map<string, Shape>();
  readonly #bySignature = new Map<string, Shape>();
  /** Shapes share the plans below, so that a result keeps its children when its shape changes. */
  readonly #below = new Map<string, Plan>();
  /** The revision of the type knowledge that `#byType` rests on. */
  #revision = 0;
  /** Most plans meet only one type, which spares the lookup. */
  #last: Shape | undefined;
  #defers: boolean | undefined;
  #unread: Shape | undefined;
  #whole: Plan | undefined;

  constructor(
    context: PlanContext,
    mode: Mode,
    top: Selecting,
    window?: PageWindow,
    uses: readonly Use[] = [{ node: top }],
  ) {
    this.context = context;
    this.mode = mode;
    this.uses = uses;
    this.top = top;
    this.nested = uses[0]!.node !== top;
    this.window = window;
  }

  get defers(): boolean {
    this.#defers ??= this.uses.some(({ node, part }) => !!part || usesDirective(node, "defer"));
    return this.#defers;
  }

  get unread(): Shape {
    this.#unread ??= buildShape(this.#source("", false), NONE, UNDECIDED);
    return this.#unread;
  }

  get whole(): Plan {
    if (!this.#whole) {
      const uses = this.uses.map(({ node }) => ({ node }));
      this.#whole = new LazyPlan(this.context, "full", this.top, this.window, uses);
    }
    return this.#whole;
  }

  shapeOfType(typename: string): Shape | undefined {
    if (this.#revision !== this.context.types.revision) return undefined;
    if (this.#last?.typename !== typename) this.#last = this.#byType.get(typename);
    return this.#last;
  }

  shapeOf(object: ObjectFacts): Shape {
    const { typename } = object;
    const root = object.root && !this.nested;
    const selector = new Selector(this, object, root);
    const shape = ensure(this.#bySignature, selector.signature, () =>
      buildShape(this.#source(typename, root), selector.fields.values(), selector.decisions),
    );
    const { revision } = this.context.types;
    if (this.#revision !== revision) this.#byType.clear();
    this.#last = undefined;
    this.#revision = revision;
    if (selector.byTypeAlone) this.#byType.set(typename, shape);
    return shape;
  }

  #source(typename: string, root: boolean): ShapeSource {
    return {
      plan: this,
      typename,
      root,
      planBelow: ({ places, uses }, window) =>
        ensure(this.#below, places, () => new LazyPlan(this.context, this.mode, this.top, window, uses)),
    };
  }
}
