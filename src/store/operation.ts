import { compile, compileDefinition, fragmentsOf, definitionOf } from "../document/compile.ts";
import type { Compiled } from "../document/compile.ts";
import { isField, type Arguments } from "../document/definition.ts";
import type { Definition, Selection } from "../document/definition.ts";
import { instantiate } from "../document/instances.ts";
import type { AnyDocument } from "../document/types.ts";
import { bindVariables } from "../document/variables.ts";
import type { BoundVariables } from "../document/variables.ts";
import type { StoreOptions } from "../plan/options.ts";
import { LazyPlan } from "../plan/plan.ts";
import type { TypeKnowledge } from "../plan/type-knowledge.ts";
import type { Mode, PageWindow, Plan, PlanContext, Selecting } from "../plan/types.ts";
import { ensure, NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import { own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Holdable } from "./collect/collector.ts";
import type { Keep, Retainer } from "./collect/retainer.ts";
import type { Version } from "./order/transactions.ts";
import { assembleStore } from "./parts.ts";
import type { StoreParts } from "./parts.ts";
import { viewOf } from "./read/result.ts";
import type { View } from "./read/view.ts";
import { blank, createRoot } from "./records/record.ts";
import type { StoreRecord } from "./records/record.ts";

type Plans = Record<Mode, WeakMap<Selecting, Plan> | undefined>;

function noPlans(): Plans {
  return { masked: undefined, unmasked: undefined, full: undefined };
}

/** Whether no variable can reach below the root of these selections. */
function isConstant(selections: readonly Selection[] = NONE, root?: boolean): boolean {
  return selections.every((node) => {
    if (node.directives.length) return false;
    return isField(node)
      ? (root || !node.args.length) && isConstant(node.selections)
      : isConstant(node.selections, root);
  });
}

/** A document with its variables, in one store. Every plan, view and ref that comes from it leads back here. */
export class Operation implements PlanContext, Holdable {
  readonly home: Operations;
  readonly store: StoreParts;
  readonly options: StoreOptions;
  readonly types: TypeKnowledge;
  /** Absent from the operation that serves refs written by hand. */
  readonly document: Compiled | undefined;
  readonly variables: BoundVariables;
  readonly transient: boolean;
  #ownRoot: StoreRecord | undefined;
  #wholeAsOf: Version | undefined;
  readonly #plans = noPlans();
  #windowPlans: WeakMap<PageWindow, Plans> | undefined;

  constructor(home: Operations, document: Compiled | undefined, variables: BoundVariables, transient = true) {
    this.home = home;
    this.store = home.store;
    this.options = home.store.options;
    this.types = home.store.types;
    this.document = document;
    this.variables = variables;
    this.transient = transient;
  }

  get permanent(): boolean {
    return this === this.home.plain;
  }

  get root(): StoreRecord {
    return this.#ownRoot ?? this.store.records.root;
  }

  /** The store was found to hold all of it, deferred parts too, and has not changed since. Its fragments then need no check. */
  get isKnownWhole(): boolean {
    const { version, origin } = this.store.transactions;
    return this.#wholeAsOf === version && !origin;
  }

  foundWhole(): void {
    const { version, origin } = this.store.transactions;
    if (!origin) this.#wholeAsOf = version;
  }

  /** The root fields of a mutation or an event are no facts to keep, so each gets a root of its own. */
  renewRoot(): void {
    const { kind } = this.document!;
    this.#ownRoot = createRoot(own(this.options.schema?.roots, kind) ?? kind, `${this.store.order.tick()}`);
  }

  isOwnRoot(typename: string): boolean {
    return this.document?.kind !== "query" && typename !== this.store.records.root.typename;
  }

  /** The plan of a fragment, or of the operation itself, under these variables. */
  plan(mode: Mode, of: Selecting = this.document!, window?: PageWindow): Plan {
    const plans = window ? ensure((this.#windowPlans ??= new WeakMap()), window, noPlans) : this.#plans;
    let plan = plans[mode]?.get(of);
    if (!plan) {
      plan = this.#newPlan(mode, of, window);
      (plans[mode] ??= new WeakMap()).set(of, plan);
    }
    return plan;
  }

  retain(keep: Keep): void {
    if (this.document) keep(this.root, this.plan("full"));
  }

  /** Keeps its data, and what the holder retains, until the release. */
  hold(holder: Retainer): void {
    // A hidden route can come back with a query that had been dropped.
    if (!this.transient && !this.store.collector.isHeld(this)) this.home.enter(this);
    this.store.collector.hold(this, holder);
  }

  release(holder: Retainer): void {
    this.store.collector.release(this, holder);
  }

  #newPlan(mode: Mode, of: Selecting, window: PageWindow | undefined): Plan {
    // Each call of a mutation is a new operation. If no variable reaches below its root, they all write by one plan.
    const shareable = mode === "full" && of === this.document && this.isOwnRoot(this.root.typename);
    if (shareable && isConstant(of.selections, true)) return this.home.plain.plan(mode, of);
    return new LazyPlan(this, mode, of, window);
  }
}

/** One store, entered by its operations. Equal queries are one for as long as they are in use, so they share results and requests. */
export class Operations {
  readonly store: StoreParts;
  /** Serves the refs that come from no operation. */
  readonly plain: Operation;
  readonly #compiled = new WeakMap<object, Compiled>();
  readonly #instances = new WeakMap<Arguments, WeakMap<Definition, Compiled>>();
  readonly #queries = new WeakMap<object, Map<string, Operation>>();

  constructor(options: StoreOptions) {
    this.store = assembleStore(options, (retainer) => this.#forget(retainer));
    this.plain = new Operation(this, undefined, { given: {}, values: blank(), key: "" });
  }

  /** Compiles a document, which must be of the kind that the caller works with. */
  compile(document: AnyDocument, kind: Definition["kind"]): Compiled {
    let compiled = this.#compiled.get(document as object);
    if (!compiled) {
      compiled = compile(document, this.store.options);
      if (typeof document === "object") this.#compiled.set(document, compiled);
    }
    if (compiled.kind === kind) return compiled;
    throw failure(
      "DOCUMENT",
      `Expected a ${kind}, but ${compiled.name ?? "the document"} is a ${compiled.kind}.`,
      process.env.NODE_ENV !== "production" &&
        `Pass a ${kind}, or use the call that takes a ${compiled.kind}.`,
    );
  }

  /** The fragment that a document means for a ref, with the arguments that the ref was spread with. */
  fragment(document: AnyDocument, ref: View | undefined): Compiled {
    const first = this.compile(document, "fragment");
    if (!ref || (!first.parameters && ref.shape.spreads.has(first.name!))) return first;
    return this.#instance(fragmentMeant(document, ref), ref);
  }

  #instance(template: Definition, ref: View): Compiled {
    const args = argumentsOfRef(ref, template);
    // A page asks this for each row, on each render.
    const byTemplate = ensure(this.#instances, args, () => new WeakMap());
    return ensure(byTemplate, template, () =>
      compileDefinition(instantiate(template, args), this.store.options),
    );
  }

  query(query: AnyDocument, input: JsonObject | undefined): Operation {
    const document = this.compile(query, "query");
    return this.boundQuery(document, bindVariables(document, input, this.store.options));
  }

  boundQuery(document: Compiled, variables: BoundVariables): Operation {
    const { collector } = this.store;
    const operation = ensure(
      this.#table(document),
      variables.key,
      () => new Operation(this, document, variables, false),
    );
    if (!collector.isHeld(operation)) collector.linger(operation);
    return operation;
  }

  /** A mutation or subscription, with a root of its own. */
  single(source: AnyDocument, kind: "mutation" | "subscription", input: JsonObject | undefined): Operation {
    const document = this.compile(source, kind);
    const operation = new Operation(this, document, bindVariables(document, input, this.store.options));
    operation.renewRoot();
    return operation;
  }

  /** An operation with no document, that gives fragments these variables. Equal ones are shared for a while. */
  withValues(values: JsonObject, key: string): Operation {
    const operation = ensure(
      this.#table(undefined),
      key,
      () => new Operation(this, undefined, { given: {}, values, key }),
    );
    this.store.collector.linger(operation);
    return operation;
  }

  enter(operation: Operation): void {
    ensure(this.#table(operation.document!), operation.variables.key, () => operation);
  }

  #forget(retainer: Retainer): void {
    if (!(retainer instanceof Operation)) return;
    const table = this.#table(retainer.document);
    if (table.get(retainer.variables.key) === retainer) table.delete(retainer.variables.key);
  }

  #table(document: Compiled | undefined): Map<string, Operation> {
    return ensure(this.#queries, document ?? this, () => new Map());
  }
}

/** The operation that a view was read for. */
export function operationOfView({ plan }: View): Operation {
  return plan.context as Operation;
}

/** The operation that a result object came from; nothing for any other value. */
export function operationOfRef(ref: unknown): Operation | undefined {
  const view = viewOf(ref);
  return view && operationOfView(view);
}

/** The fragment whose own result this is, if it is one. */
function fragmentOfResult({ plan }: View): Partial<Definition> | undefined {
  return plan.nested ? undefined : plan.uses[0]!.node;
}

/** Of a document's fragments, the first that the ref was spread with; failing that, the first. */
export function fragmentMeant(document: AnyDocument, ref: View | undefined): Definition {
  const first = definitionOf(document);
  if (!ref || ref.shape.spreads.has(first.name!) || fragmentOfResult(ref)?.name === first.name) return first;
  return fragmentsOf(document).find(({ name }) => ref.shape.spreads.has(name!)) ?? first;
}

/** The arguments that a ref has for a fragment. They are in terms of the variables of the ref's operation. */
export function argumentsOfRef(ref: View | undefined, { name, parameters }: Definition): Arguments {
  if (!ref || !parameters) return NONE;
  const own = fragmentOfResult(ref);
  return (own?.name === name ? own!.args : ref.shape.spreads.get(name!)) ?? NONE;
}
