// Reads fragment arguments in both spellings: the specification's draft, and Relay's directives.
import { NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import { argument, directive, without } from "./definition.ts";
import type { Arguments, Definition, Directive, Variable } from "./definition.ts";
import { substituteInArguments } from "./substitute.ts";
import type { ValueNode } from "./syntax.ts";

/** The parameters of a fragment: those in its `declared` list, and those of its `@argumentDefinitions`. */
export function parametersOf(fragment: Definition, declared: readonly Variable[]): Variable[] {
  const definitions = directive(fragment, "argumentDefinitions")?.args ?? NONE;
  const all = [...declared, ...definitions.map(([name, value]) => relayParameter(fragment, name, value))];
  const repeated = repeatedIn(all.map(({ name }) => name));
  if (repeated)
    throw misuse(
      fragment,
      `declares $${repeated} twice`,
      process.env.NODE_ENV !== "production" && "Remove one of them.",
    );
  return all;
}

function relayParameter(fragment: Definition, name: string, value: ValueNode): Variable {
  const settings: Arguments =
    value.kind === "ObjectValue" ? value.fields.map((field) => [field.name.value, field.value]) : NONE;
  const text = argument(settings, "type");
  const type = text?.kind === "StringValue" ? text.value.replace(/\s/g, "") : "";
  // The type goes into the text of a refetch, so it has to be nothing else.
  const wellFormed =
    /^\[*[_A-Za-z]\w*!?(\]!?)*$/.test(type) && type.split("[").length === type.split("]").length;
  const refuse = (): never => {
    throw misuse(
      fragment,
      `has a faulty definition of $${name}`,
      process.env.NODE_ENV !== "production" &&
        'Write it as { type: "Int", defaultValue: 1 }, with no variable in it. In place of a `provider`, pass a variable of the operation.',
    );
  };
  if (!wellFormed || argument(settings, "provider")) refuse();
  return {
    name,
    type,
    fallback: argument(substituteInArguments(settings, refuse), "defaultValue"),
    directives: NONE,
  };
}

/** The arguments of a spread, in the order of the fragment's parameters. Throws unless they fit those. */
export function argumentsFor(
  fragment: Definition,
  written: Arguments,
  directives: readonly Directive[],
): Arguments {
  const args = [...written, ...(directive({ directives }, "arguments")?.args ?? NONE)];
  const { parameters = NONE } = fragment;
  const names = args.map(([name]) => name);
  const repeated = repeatedIn(names);
  if (repeated)
    throw misuse(
      fragment,
      `is given "${repeated}" twice`,
      process.env.NODE_ENV !== "production" && "Remove one of them.",
    );
  const unknown = names.find((name) => !parameters.some((each) => each.name === name));
  if (unknown) throw unknownArgument(fragment, unknown);

  return parameters.flatMap(({ name, type, fallback }) => {
    const value = argument(args, name);
    const given = value ?? fallback;
    if (type.endsWith("!") && (!given || given.kind === "NullValue")) {
      throw misuse(
        fragment,
        `needs the argument "${name}" of type ${type}`,
        process.env.NODE_ENV !== "production" && "Pass it in the spread, or give it a default.",
      );
    }
    return value ? [[name, value] as const] : [];
  });
}

/** `shared` has the operation's variables that may be given too. */
export function unknownArgument(
  fragment: Definition,
  name: string,
  shared: readonly string[] = NONE,
): TesseraError {
  return misuse(
    fragment,
    `has no argument "${name}"`,
    process.env.NODE_ENV !== "production" &&
      `Declare it on the fragment, or pass one that it has: ${[...(fragment.parameters ?? NONE).map((each) => each.name), ...shared].join(", ") || "none"}.`,
  );
}

/** The directives of a spread or fragment without Relay's, which no server knows. */
export function withoutRelay(directives: readonly Directive[]): Directive[] {
  const mask = argument(directive({ directives }, "relay")?.args ?? NONE, "mask");
  const rest = without(directives, "relay", "arguments", "argumentDefinitions");
  return mask?.kind === "BooleanValue" && !mask.value ? [...rest, { name: "unmask", args: NONE }] : rest;
}

function repeatedIn(names: readonly string[]): string | undefined {
  return names.find((name, index) => names.indexOf(name) < index);
}

function misuse({ name }: Definition, problem: string, cure: string | false): TesseraError {
  return failure("DOCUMENT", `Fragment "${name}" ${problem}.`, cure);
}
