// A fragment with parameters is a template. Each spread has an instance of it, with the arguments in their places.
import { ensure, NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import { argument, isField, parameterName } from "./definition.ts";
import type { Arguments, Definition, Group, Selection, Variable } from "./definition.ts";
import { variableNode } from "./literals.ts";
import { printArguments } from "./print.ts";
import { substituteInArguments, substituteInDirectives } from "./substitute.ts";
import type { Substitute } from "./substitute.ts";

/** How long a spread's arguments may get. Fragments that pass one on twice double it at each level. */
const MAX_ARGUMENTS_LENGTH = 100_000;

const instances = new WeakMap<Definition, Map<string, Definition>>();

/** A fragment with its own variables told apart from those of the operation. */
export function withParameters(fragment: Definition, parameters: readonly Variable[]): Definition {
  const selections = substituteIn(fragment.selections, (variable) => {
    const own = parameters.find(({ name }) => name === variable.name.value);
    if (!own) return variable;
    return variableNode(parameterName(fragment.name, own.name), own.fallback ?? variable.fallback);
  });
  return { ...fragment, parameters, selections };
}

/** The same object for equal arguments. A parameter that is given none stays a variable, which has no value. */
export function instantiate(template: Definition, args: Arguments): Definition {
  if (!args.length) return template;
  const key = printArguments(args);
  if (key.length > MAX_ARGUMENTS_LENGTH) {
    throw failure(
      "LIMIT",
      `The arguments of fragment ${template.name} expand past the limit of ${MAX_ARGUMENTS_LENGTH} characters.`,
      process.env.NODE_ENV !== "production" && "Pass large values as variables of the operation.",
    );
  }
  const given: Arguments = args.map(([name, value]) => [parameterName(template.name, name), value]);
  const substitute: Substitute = (variable) => {
    const value = argument(given, variable.name.value) ?? variable;
    return value.kind === "Variable" ? { ...value, fallback: value.fallback ?? variable.fallback } : value;
  };
  return ensure(
    ensure(instances, template, () => new Map()),
    key,
    () => ({ ...template, args, selections: substituteIn(template.selections, substitute) }),
  );
}

/** A spread of a fragment, with no directives. */
export function spreadOf(fragment: Definition, args: Arguments = NONE): Group {
  const { on, name, directives, parameters } = fragment;
  return {
    on,
    fragment: { name: name!, directives, template: parameters && fragment },
    args,
    directives: NONE,
    selections: instantiate(fragment, args).selections,
  };
}

/** Replaces variables. It does not enter a spread, whose variables are its own or the operation's. */
export function substituteIn(selections: readonly Selection[], substitute: Substitute): Selection[] {
  return selections.map((node): Selection => {
    const directives = substituteInDirectives(node.directives, substitute);
    const args = substituteInArguments(node.args ?? NONE, substitute);
    if (isField(node))
      return {
        ...node,
        args,
        directives,
        selections: node.selections && substituteIn(node.selections, substitute),
      };
    if (!node.fragment) return { ...node, directives, selections: substituteIn(node.selections, substitute) };
    const { template } = node.fragment;
    return { ...(template ? spreadOf(template, args) : node), directives };
  });
}
