import {
  type ASTNode,
  type DocumentNode,
  ExecutableDefinitionsRule,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  LoneAnonymousOperationRule,
  NoUnusedFragmentsRule,
  print,
  specifiedRules,
  UniqueOperationNamesRule,
  validate,
  type ValidationContext,
  type ValidationRule,
} from "graphql";
import { isIncremental } from "./directives.ts";
import { fragmentsOf, resolveFragments } from "./fragments.ts";
import { isError, problem } from "./problem.ts";
import { documentRules, IncrementalDeclaredRule, NoAutoIdRule } from "./rules/index.ts";

/** The client options that decide what a document may contain. */
export interface CheckOptions {
  readonly autoId?: string | undefined;
  readonly incremental?: boolean | undefined;
}

const cures: Readonly<Record<string, string>> = {
  "executable-definitions": "Move type definitions to a schema source.",
  "fields-on-correct-type": "Select a field that the type has, or update the schema.",
  "known-argument-names": "Correct or remove the argument.",
  "known-directives": "Correct, move or remove the directive.",
  "known-fragment-names": "Correct the name, or add the file that defines the fragment to the documents.",
  "known-type-names": "Name a type that the schema has.",
  "lone-anonymous-operation": "Give the operation a name.",
  "no-fragment-cycles": "Remove one of the spreads.",
  "no-undefined-variables": "Declare the variable on the operation.",
  "no-unused-variables": "Use the variable, or remove it.",
  "possible-fragment-spreads": "Move the spread to a selection that can have its type.",
  "provided-required-arguments": "Pass the argument.",
  "scalar-leafs": "Give objects a selection, and scalars none.",
  "unique-operation-names": "Rename one of them.",
  "values-of-correct-type": "Pass a value of the expected type.",
  "variables-in-allowed-position": "Declare the variable with the expected type.",
};

function nameOf(rule: ValidationRule): string {
  return rule.name
    .replace(/Rule$/, "")
    .replace(/\B[A-Z]/g, "-$&")
    .toLowerCase();
}

/** A fragment that no operation spreads may still be read from the store. */
const standardRules = specifiedRules.filter((rule) => rule !== NoUnusedFragmentsRule);

/** The names under which the rules of the installed graphql report. */
export const standardRuleNames: readonly string[] = standardRules.map(nameOf);

/** Gives the errors of a standard rule its name and a cure, and drops those that are `excused`. */
function explained(rule: ValidationRule, excused: (rule: string, node?: ASTNode) => boolean): ValidationRule {
  const name = nameOf(rule);
  return (context) => {
    const reportError = ({ nodes, message }: GraphQLError): void => {
      if (excused(name, nodes?.[0])) return;
      context.reportError(problem(name, nodes, message, cures[name] ?? "Correct the document."));
    };
    return rule(Object.create(context, { reportError: { value: reportError } }) as ValidationContext);
  };
}

function run(
  schema: GraphQLSchema,
  document: DocumentNode,
  rules: ValidationRule[],
): readonly GraphQLError[] {
  try {
    return validate(schema, document, rules, { maxErrors: Infinity });
  } catch (error) {
    // Some standard rules throw what they find, such as a variable in a subscription's root directive.
    if (!(error instanceof GraphQLError)) throw error;
    return [problem("valid-document", error.nodes, error.message, "Correct the document.")];
  }
}

/** Fragments are found by name across files, so one name cannot stand for two selections. */
function clashingFragments(documents: readonly DocumentNode[]): GraphQLError[] {
  const known = new Map<string, FragmentDefinitionNode>();
  return documents.flatMap(fragmentsOf).flatMap((fragment) => {
    const earlier = known.get(fragment.name.value);
    if (!earlier) known.set(fragment.name.value, fragment);
    if (!earlier || print(earlier) === print(fragment)) return [];
    return problem(
      "unique-fragment-names",
      [fragment.name, earlier.name],
      `There are two different fragments named "${fragment.name.value}".`,
      "Rename one of them.",
    );
  });
}

/** Runs the standard rules and Tessera's. A problem in a fragment is reported for each document that reaches it. */
export function checkDocuments(
  schema: GraphQLSchema,
  documents: readonly DocumentNode[],
  { autoId, incremental = true }: CheckOptions,
): GraphQLError[] {
  const ownRules = documentRules.filter(
    (rule) => !(autoId && rule === NoAutoIdRule) && (incremental || rule !== IncrementalDeclaredRule),
  );
  const fileRules = [ExecutableDefinitionsRule, UniqueOperationNamesRule, LoneAnonymousOperationRule].map(
    (rule) => explained(rule, () => false),
  );
  const problems = [
    ...clashingFragments(documents),
    ...documents.flatMap((document) => run(schema, document, fileRules)),
  ];

  for (const document of resolveFragments(documents)) {
    const own = run(schema, document, ownRules);
    const covered = new Set(own.filter(isError).flatMap((error) => error.nodes ?? []));
    const excused = (rule: string, node?: ASTNode): boolean => {
      if (!node) return false;
      if (node.kind === Kind.FIELD && node.name.value === "__id") {
        return rule === "fields-on-correct-type" && (covered.has(node) || !node.selectionSet);
      }
      if (node.kind === Kind.DIRECTIVE && isIncremental(node) && !incremental) return true;
      // Our own rule has said the same, and knows the cure.
      return covered.has(node);
    };
    const standard = standardRules.map((rule) => explained(rule, excused));
    problems.push(...own, ...run(schema, document, standard));
  }
  return problems;
}
