import {
  type DirectiveNode,
  type FragmentDefinitionNode,
  type FragmentSpreadNode,
  type GraphQLError,
  Kind,
  type NameNode,
  print,
  visit,
} from "graphql";
import { directiveOn } from "./directives.ts";
import { fragmentsByName, fragmentsOf, type ResolvedDocument } from "./fragments.ts";
import { parametersOf, usesOfParameters } from "./parameters.ts";
import { problem } from "./problem.ts";

/** Finds what is wrong with the names in a definition's parameters and spreads. Standard rules judge the rest. */
export function checkArguments(document: ResolvedDocument): GraphQLError[] {
  const [meant] = document.definitions;
  const fragments = fragmentsByName(fragmentsOf(document));
  const problems = meant.kind === Kind.FRAGMENT_DEFINITION ? checkParameters(meant) : [];
  visit(meant, {
    FragmentSpread(spread) {
      const fragment = fragments.get(spread.name.value);
      if (fragment) problems.push(...checkSpread(spread, fragment));
    },
  });
  return problems;
}

/** Each later use of a name, with the first. */
function repeatsIn(names: readonly NameNode[]): [NameNode, NameNode][] {
  return names.flatMap((name) => {
    const first = names.find(({ value }) => value === name.value)!;
    return first === name ? [] : [[name, first]];
  });
}

/** The client reads only the first directive of a name. */
function checkOnce(rule: string, directives: readonly DirectiveNode[] = [], name: string): GraphQLError[] {
  return directives
    .filter((each) => each.name.value === name)
    .slice(1)
    .map((each) => problem(rule, each, `@${name} is given twice.`, "Put all the arguments in one."));
}

function checkParameters(fragment: FragmentDefinitionNode): GraphQLError[] {
  const rule = "fragment-parameters";
  const subject = `Fragment "${fragment.name.value}"`;
  const parameters = parametersOf(fragment);
  const used = new Set(usesOfParameters(fragment).map(({ name }) => name.value));
  const problems = checkOnce(rule, fragment.directives, "argumentDefinitions");

  for (const pair of repeatsIn(parameters.map(({ name }) => name))) {
    problems.push(problem(rule, pair, `${subject} declares $${pair[0].value} twice.`, "Remove one of them."));
  }
  for (const { name, definition } of parameters) {
    if (!definition) {
      const cure =
        'Write it as { type: "Int", defaultValue: 1 }, with no variable in it. In place of a `provider`, pass a variable of the operation.';
      problems.push(problem(rule, name, `${subject} has a faulty definition of $${name.value}.`, cure));
    }
    if (!used.has(name.value)) {
      const cure = "Use it or remove it. To give it to a fragment below, pass it in the spread.";
      problems.push(problem("no-unused-parameters", name, `${subject} never uses $${name.value}.`, cure));
    }
  }
  return problems;
}

function checkSpread(spread: FragmentSpreadNode, fragment: FragmentDefinitionNode): GraphQLError[] {
  const rule = "fragment-arguments";
  const subject = `Fragment "${fragment.name.value}"`;
  const parameters = parametersOf(fragment);
  const declared = parameters.map(({ name }) => name.value);
  const given = (directiveOn(spread, "arguments")?.arguments ?? []).map(({ name }) => name);
  const problems = checkOnce(rule, spread.directives, "arguments");

  for (const name of given.filter(({ value }) => !declared.includes(value))) {
    const instead = declared.length > 0 ? `pass one that it has: ${declared.join(", ")}` : "remove it";
    const cure = `Declare it on the fragment, or ${instead}.`;
    problems.push(problem(rule, [name, fragment.name], `${subject} has no argument "${name.value}".`, cure));
  }
  for (const { name, definition } of parameters) {
    const isRequired = definition?.type.kind === Kind.NON_NULL_TYPE && !definition.defaultValue;
    if (!isRequired || given.some(({ value }) => value === name.value)) continue;
    const cause = `${subject} needs the argument "${name.value}" of type ${print(definition.type)}.`;
    problems.push(problem(rule, [spread, name], cause, "Pass it in the spread, or give it a default."));
  }
  return problems;
}
