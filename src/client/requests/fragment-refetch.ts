import { compileDefinition } from "../../document/compile.ts";
import type { Compiled } from "../../document/compile.ts";
import { argument, variableIn } from "../../document/definition.ts";
import type { Arguments, Definition } from "../../document/definition.ts";
import { spreadOf } from "../../document/instances.ts";
import { valueOf } from "../../document/literals.ts";
import { unknownArgument } from "../../document/parameters.ts";
import { refetchDocument } from "../../document/refetch.ts";
import type { RefetchDocument, RefetchTarget } from "../../document/refetch.ts";
import type { AnyDocument } from "../../document/types.ts";
import { bindVariables } from "../../document/variables.ts";
import type { Plan } from "../../plan/types.ts";
import { shapeOfRecord } from "../../store/identity/shapes.ts";
import { argumentsOfRef, fragmentMeant, operationOfRef } from "../../store/operation.ts";
import type { Operation, Operations } from "../../store/operation.ts";
import { notARef } from "../../store/read/refs.ts";
import { newResult, viewOf } from "../../store/read/result.ts";
import { View } from "../../store/read/view.ts";
import { isEmbedded } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { SPREAD } from "../../store/write/failed-parts.ts";
import { ensure } from "../../support/collections.ts";
import { failure, rejection } from "../../support/errors.ts";
import type { TesseraError } from "../../support/errors.ts";
import type { JsonObject } from "../../support/json.ts";
import { handled } from "../result.ts";
import type { RequestOptions } from "../types.ts";
import { requestsOf } from "./operation-requests.ts";
import { byId, byPath } from "./part-requests.ts";
import type { ClientRequest } from "./request.ts";
import { findRoutes, type Step } from "./routes.ts";
import type { NarrowValues } from "./routes.ts";
import { nodeTypesOf } from "../../document/schema-module.ts";

export interface RefetchSettings extends RequestOptions {
  readonly variables?: object;
}

/** What a refetch started from: the object as its parent gave it, and all that has been changed since. */
interface Origin {
  readonly ref: unknown;
  readonly changed: JsonObject;
}

/** For the refs that refetches gave. A further refetch starts from the same place, so its text is the same. */
const origins = new WeakMap<object, Origin>();
/** By operation and instance, a selection of that spread alone. */
const holders = new WeakMap<Operation, WeakMap<object, Pick<Definition, "selections">>>();

/** Whether a refetch has given out refs that read by this operation. */
export function servesRefetch(operation: Operation): boolean {
  return holders.has(operation);
}

/** One request for a fragment on one object, with other arguments. */
export class FragmentRefetch {
  /** Reads the fragment with the new arguments. It is replaced if the whole operation has to be sent instead. */
  ref: object;
  readonly onReplaced = new Set<() => void>();
  /** Gives the ref once the fragment's fields are there, apart from deferred ones. */
  readonly answered: Promise<object>;
  readonly #origin: Origin;
  readonly #owner: Operation;
  readonly #fragment: Definition;
  readonly #record: StoreRecord;
  readonly #options: RequestOptions;

  constructor(
    document: AnyDocument,
    ref: unknown,
    fallback: Operations | undefined,
    settings: RefetchSettings = {},
  ) {
    const earlier = origins.get(ref as object);
    this.#origin = { ref: earlier?.ref ?? ref, changed: { ...earlier?.changed, ...settings.variables } };
    const owner = operationOfRef(this.#origin.ref) ?? fallback?.plain;
    if (!owner) throw notARef(ref);
    owner.home.compile(document, "fragment");
    this.#owner = owner;
    this.#fragment = fragmentMeant(document, viewOf(this.#origin.ref));
    this.#record = owner.store.identities.search(owner.store.refs.recordOf(this.#origin.ref));
    const requests = requestsOf(owner);
    if (requests.offline)
      throw unreachable(
        this.#fragment,
        process.env.NODE_ENV !== "production" &&
          "A fixture has no server: render the query over schemaTransport or mockTransport.",
      );
    const { headers = requests.options.headers, extensions = requests.options.extensions } = settings;
    this.#options = { headers, extensions };

    const { target, values } = this.#target();
    const cut = refetchDocument(owner.document?.source, this.#fragment, target, owner.options);
    const compiled = compileDefinition(cut.definition, owner.options);
    const operation = this.#bind(
      compiled,
      this.#valuesFor(cut, values),
      this.#changesFor(cut.args, cut.shared),
    );
    this.ref = this.#refIn(operation, cut.args);
    this.answered = handled(
      new Promise((resolve, reject) => this.#send(operation, this.#whole(cut.shared), resolve, reject)),
    );
  }

  get #args(): Arguments {
    return argumentsOfRef(viewOf(this.#origin.ref), this.#fragment);
  }

  #target(): { target: RefetchTarget; values: NarrowValues } {
    const owner = this.#owner;
    const record = this.#record;
    const { schema } = owner.options;
    if (record === owner.store.records.root) return { target: "root", values: {} };

    const spreadsIt = ({ record: each, field }: Step): boolean =>
      each === record && shapeOfRecord(field.plan!, each).spreads.has(this.#fragment.name!);
    const route = owner.document?.kind === "query" ? findRoutes(owner, spreadsIt, 1).get(record) : undefined;
    const cut = route && (byId(owner, route) ?? byPath(owner, route));
    if (cut)
      return { target: { ...cut.target, path: route.map(({ field }) => field.alias) }, values: cut.values };

    // A module of release 0.1.0, which has no `oddKeys`, does not say whether the server has `node`.
    const fetchable = !schema?.oddKeys || nodeTypesOf(schema).includes(record.typename);
    const id =
      record.fields.id ?? (viewOf(this.#origin.ref) ? undefined : (this.#origin.ref as JsonObject).id);
    if (fetchable && id != null && !isEmbedded(record))
      return { target: { node: record.typename }, values: { id } };
    throw unreachable(
      this.#fragment,
      process.env.NODE_ENV !== "production" &&
        "Pass a ref from a query that spreads it. Any other ref needs an `id`, and a server with node(id:).",
    );
  }

  /** The values that the ref came with, in their JSON form, under the names that the cut has for them. */
  #valuesFor(
    { names, renamed, args }: RefetchDocument,
    { count, cursor, id, changed }: NarrowValues,
  ): JsonObject {
    const { values } = this.#owner.variables;
    const onTheWay: JsonObject = { ...values, ...changed };
    for (const [index, value] of [count, cursor, id].entries())
      if (value !== undefined) onTheWay[names[index]!] = value;
    const all = { ...values };
    for (const [name, alias] of renamed) all[alias] = onTheWay[name];
    for (const [name] of args) {
      const given = argument(this.#args, name);
      all[variableIn(args, name)!] = given && valueOf(given, values);
    }
    return all;
  }

  /** The caller's values, by the variable that each goes in. */
  #changesFor(args: Arguments, shared: readonly string[]): JsonObject {
    const entries = Object.entries(this.#origin.changed).map(([name, value]) => {
      const variable = variableIn(args, name) ?? shared.find((each) => each === name);
      if (!variable) throw unknownArgument(this.#fragment, name, shared);
      return [variable, value];
    });
    return Object.fromEntries(entries);
  }

  /** Only the `changes` still have their scalars to be serialized. */
  #bind(document: Compiled, values: JsonObject, changes: JsonObject): Operation {
    const { home, options } = this.#owner;
    const variables = document.source.variables.filter(({ name }) => Object.hasOwn(changes, name));
    const serialized = bindVariables(
      { ...document, source: { ...document.source, variables } },
      changes,
      options,
    ).values;
    return home.boundQuery(document, bindVariables(document, { ...values, ...serialized }, {}));
  }

  /** How to get the same from the query that brought the object, if its variables can say it. */
  #whole(shared: readonly string[]): (() => Operation) | undefined {
    const { document, variables } = this.#owner;
    const isVariable = (name: string): boolean =>
      this.#fragment.parameters?.some((each) => each.name === name)
        ? !!variableIn(this.#args, name)
        : shared.includes(name);
    if (document?.kind !== "query" || !Object.keys(this.#origin.changed).every(isVariable)) return undefined;
    return () => this.#bind(document, variables.values, this.#changesFor(this.#args, shared));
  }

  #refIn(operation: Operation, args: Arguments): object {
    const spread = spreadOf(this.#fragment, args);
    const holder = ensure(
      ensure(holders, operation, () => new WeakMap()),
      spread.selections,
      () => ({ selections: [spread] }),
    );
    const ref = newRef(this.#record, operation.plan("masked", holder, viewOf(this.#origin.ref)?.plan.window));
    origins.set(ref, this.#origin);
    return ref;
  }

  #send(
    operation: Operation,
    whole: (() => Operation) | undefined,
    resolve: (ref: object) => void,
    reject: (error: TesseraError) => void,
  ): void {
    const requests = requestsOf(operation);
    const isRefusal = ({ code }: TesseraError): boolean => code === "DOCUMENT" && !!whole;
    // The whole query has other lists too, whose loaded pages must stay.
    const pages = { kind: operation.document === this.#owner.document ? "keep" : "restart" } as const;
    if (!requests.watched) requests.options = this.#options;
    const request = requests.fetch({
      reason: "refetch",
      options: this.#options,
      intent: { pages, refetch: true, subject: this.#record },
      excuses: isRefusal,
    });
    const settle = ({ error }: ClientRequest): void => {
      if (error && isRefusal(error)) {
        const instead = whole!();
        this.ref = this.#refIn(instead, this.#args);
        this.#send(instead, undefined, resolve, reject);
        for (const listener of this.onReplaced) listener();
      } else if (error) reject(error);
      else if (this.#isThere(operation)) resolve(this.ref);
      else {
        // The fragment's readers fail for the same reason, and do not ask again.
        const loss = lost(this.#fragment, request);
        requests.lost(request, this.#record, SPREAD + this.#fragment.name!, loss);
        operation.store.notifier.flushSoon();
        reject(loss);
      }
    };
    const observer = {
      progressed(): void {
        request.observers.delete(observer);
        operation.store.transactions.afterCommit(() => settle(request));
      },
    };
    if (request.answered || request.ended) settle(request);
    else request.observers.add(observer);
    operation.store.notifier.flushSoon();
  }

  #isThere(operation: Operation): boolean {
    const { reader, identities } = operation.store;
    const { record, plan } = viewOf(this.ref)!;
    return !reader.inspect(identities.search(record), plan.whole).missing;
  }
}

/** A ref that has the spreads of a plan, and none of its fields. */
function newRef(record: StoreRecord, plan: Plan): object {
  const view = new View(record, plan);
  view.shape = shapeOfRecord(plan, record, () => false);
  view.data = Object.freeze(Object.assign(newResult(view, view.shape), { __typename: record.typename }));
  return view.data;
}

function unreachable({ name }: Definition, cure: string | false): TesseraError {
  return failure("DOCUMENT", `There is no way to fetch fragment ${name} for this object.`, cure);
}

function lost({ name }: Definition, { errors }: ClientRequest): TesseraError {
  if (errors.length) return rejection(errors);
  return failure(
    "MISSING_DATA",
    `The refetch of fragment ${name} did not bring its object.`,
    process.env.NODE_ENV !== "production" && "It is no longer where its query found it. Refetch that query.",
  );
}
