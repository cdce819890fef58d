import { ensure } from "../support/collections.ts";
import { failure, messageOf, TesseraError } from "../support/errors.ts";
import { own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Compiled } from "./compile.ts";
import type { Arguments, Variable } from "./definition.ts";
import { keyForm } from "./key-form.ts";
import { valueOf } from "./literals.ts";
import { listsOfType } from "./scalars.ts";
import type { ScalarOptions } from "./scalars.ts";
import { sendable } from "./sendable.ts";
import type { Objections } from "./sendable.ts";
import { serialize } from "./serialize.ts";
import type { ValuePath } from "./serialize.ts";
import { Warnings } from "../support/warnings.ts";

export type { Scalar, ScalarOptions } from "./scalars.ts";
export { serialize } from "./serialize.ts";

export interface BoundVariables {
  /** What the request carries: the declared variables that the caller gave, serialized, with keys in their order. */
  readonly given: JsonObject;
  /** With defaults applied. To send them again, bind them with no `scalars`. */
  readonly values: JsonObject;
  /** Equal for equal values, whatever the order of their keys. So it is not what to send. */
  readonly key: string;
}

/** The warnings given so far, by a client's options, since a hook binds its variables on every render. */
const warned = new WeakMap<ScalarOptions, Warnings>();

/** Copies and checks an operation's variables. Throws for one that is missing or cannot be sent as it is. */
export function bindVariables(
  document: Compiled,
  input: JsonObject | undefined,
  options: ScalarOptions,
): BoundVariables {
  const given: JsonObject = {};
  const values: JsonObject = Object.create(null);
  const keyed: JsonObject = Object.create(null);
  for (const variable of document.source.variables) {
    const { name, type, fallback } = variable;
    let value = own(input, name);
    if (value !== undefined) {
      value = new Binding(document, variable, options).convert(value);
      for (const sent of document.variables)
        if ((sent.standsFor ?? sent.name) === name) given[sent.name] = value;
    } else if (fallback) {
      value = valueOf(fallback);
    }
    if ((value === null || value === undefined) && type.endsWith("!")) {
      throw failure(
        "DOCUMENT",
        `${titleOf(document)} needs the variable $${name} of type ${type}.`,
        process.env.NODE_ENV !== "production" &&
          "Pass a JSON value for it in `variables`; in a hook, set `skip` until you have one.",
      );
    }
    values[name] = value;
    keyed[name] = keyForm(value);
  }
  return { given, values, key: JSON.stringify(keyed) };
}

/** The arguments that have a value, as storage keys have them: with sorted keys, and an id for each file. */
export function evaluate(args: Arguments, variables: JsonObject): JsonObject {
  if (!args.length) return {};
  const entries = args.map(([name, node]) => [name, valueOf(node, variables)]);
  return keyForm(Object.fromEntries(entries)) as JsonObject;
}

/** Converts the value of one variable, and decides what comes of each thing in it that JSON would alter. */
class Binding implements Objections {
  readonly path: ValuePath = [];
  readonly #document: Compiled;
  readonly #variable: Variable;
  readonly #options: ScalarOptions;

  constructor(document: Compiled, variable: Variable, options: ScalarOptions) {
    this.#document = document;
    this.#variable = variable;
    this.#options = options;
  }

  convert(value: unknown): unknown {
    const { type } = this.#variable;
    const options = this.#options;
    try {
      const named = type.replace(/\W/g, "");
      return sendable(serialize(value, named, options, listsOfType(type, options), this.path), this);
    } catch (cause) {
      if (cause instanceof TesseraError) throw cause;
      throw failure(
        "DOCUMENT",
        `${this.#cannotSerialize()}: ${messageOf(cause)}.`,
        process.env.NODE_ENV !== "production" &&
          "Check the value, and its `toJSON` or its type's serializer in `scalars`.",
        { cause },
      );
    }
  }

  refuse(what: string, cure: string | false): never {
    throw failure("DOCUMENT", `${this.#cannotSerialize()}: JSON has no form for ${what}.`, cure);
  }

  becomesNull(what: string): void {
    const cure =
      process.env.NODE_ENV !== "production" && "Pass a valid value, or null if that is what you mean.";
    // A query changes nothing, and its variables are often a form that is half filled in.
    if (this.#document.kind !== "query") this.refuse(what, cure);
    if (process.env.NODE_ENV !== "production") {
      this.#warn(`sends null for ${this.#place()}, which is ${what}. ${cure}`);
    }
  }

  leftOut(): void {
    if (process.env.NODE_ENV !== "production") {
      this.#warn(`leaves out ${this.#place()}, which is a function. Pass what it returns, or remove it.`);
    }
  }

  #warn(problem: string): void {
    ensure(warned, this.#options, () => new Warnings()).warn(`${titleOf(this.#document)} ${problem}`);
  }

  #cannotSerialize(): string {
    return `${titleOf(this.#document)} cannot serialize ${this.#place()}`;
  }

  /** Such as `$loan.dates[2]`. */
  #place(): string {
    const steps = this.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
    return `$${this.#variable.name}${steps.join("")}`;
  }
}

function titleOf(document: Compiled): string {
  return document.name ?? "The operation";
}
