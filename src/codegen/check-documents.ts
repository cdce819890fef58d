import {
  type ASTNode,
  type DocumentNode,
  ExecutableDefinitionsRule,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  KnownTypeNamesRule,
  LoneAnonymousOperationRule,
  NoUnusedFragmentsRule,
  OverlappingFieldsCanBeMergedRule,
  print,
  specifiedRules,
  UniqueOperationNamesRule,
  validate,
  type ValidationContext,
  type ValidationRule,
  ValuesOfCorrectTypeRule,
  VariablesAreInputTypesRule,
  VariablesInAllowedPositionRule,
} from "graphql";
import { checkArguments } from "./check-arguments.ts";
import { checkClashes } from "./check-clashes.ts";
import { directiveOn, isIncremental } from "./directives.ts";
import { fragmentsOf, type ResolvedDocument, resolveFragments } from "./fragments.ts";
import { parametersOf } from "./parameters.ts";
import { holdsSpreadArguments, plainView } from "./plain-view.ts";
import { isError, problem } from "./problem.ts";
import { documentRules, IncrementalDeclaredRule, NoAutoIdRule } from "./rules/index.ts";

/** The client options that decide what a document may contain. */
export interface CheckOptions {
  readonly autoId?: string | undefined;
  readonly incremental?: boolean | undefined;
  readonly emulateDefer?: object | undefined;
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
  "unique-argument-names": "Remove one of them.",
  "unique-operation-names": "Rename one of them.",
  "values-of-correct-type": "Pass a value of the expected type.",
  "variables-are-input-types": "Give it a scalar, an enum or an input type.",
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

/** The standard rules that judge a fragment's parameters, once an operation declares them. */
const parameterRules = [
  KnownTypeNamesRule,
  VariablesAreInputTypesRule,
  ValuesOfCorrectTypeRule,
  VariablesInAllowedPositionRule,
];

function cureFor(rule: string, node: ASTNode | undefined, message: string): string {
  const isUnknownDirective = node?.kind === Kind.DIRECTIVE && message.startsWith("Unknown directive");
  if (isUnknownDirective && ["required", "catch"].includes(node.name.value)) {
    return "Only Relay knows it, and the client sends it as written. Remove it: `throwOnFieldError` throws for a field that failed, and `useFragmentState` gives its errors.";
  }
  if (rule === "fields-on-correct-type" && node?.kind === Kind.FIELD && directiveOn(node, "client")) {
    return "Declare the local field with `extend type` in a file of your own, and pass that as another --schema.";
  }
  return cures[rule] ?? "Correct the document.";
}

function standardProblem(
  rule: ValidationRule,
  nodes: readonly ASTNode[] | undefined,
  message: string,
): GraphQLError {
  const name = nameOf(rule);
  return problem(name, nodes, message, cureFor(name, nodes?.[0], message));
}

interface Allowances {
  readonly excused?: (rule: string, node: ASTNode) => boolean;
  /** Variables that are not the operation's. */
  readonly ownVariables?: ReadonlySet<ASTNode>;
}

/** Gives the errors of a standard rule its name and a cure, and drops those that are `excused`. */
function explained(rule: ValidationRule, { excused, ownVariables }: Allowances = {}): ValidationRule {
  return (context) => {
    const reportError = ({ nodes, message }: GraphQLError): void => {
      if (nodes?.[0] && excused?.(nameOf(rule), nodes[0])) return;
      context.reportError(standardProblem(rule, nodes, message));
    };
    const usagesIn: ValidationContext["getRecursiveVariableUsages"] = (operation) =>
      context.getRecursiveVariableUsages(operation).filter(({ node }) => !ownVariables?.has(node));
    const changed = { reportError: { value: reportError }, getRecursiveVariableUsages: { value: usagesIn } };
    return rule(Object.create(context, changed) as ValidationContext);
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

function checkDefinition(
  schema: GraphQLSchema,
  document: ResolvedDocument,
  options: CheckOptions,
): GraphQLError[] {
  const { autoId, incremental = true, emulateDefer } = options;
  const sendsIncremental = incremental && !emulateDefer;
  const ownRules = documentRules.filter(
    (rule) => !(autoId && rule === NoAutoIdRule) && (sendsIncremental || rule !== IncrementalDeclaredRule),
  );
  const view = plainView(schema, document);
  const own = run(view.schema, view.document, ownRules);
  const covered = new Set(own.filter(isError).flatMap((error) => error.nodes ?? []));
  const excused = (rule: string, node: ASTNode): boolean => {
    if (node.kind === Kind.FIELD && node.name.value === "__id") {
      return rule === "fields-on-correct-type" && (covered.has(node) || !node.selectionSet);
    }
    if (node.kind === Kind.DIRECTIVE && isIncremental(node) && !sendsIncremental) return true;
    // Our own rule has said the same, and knows the cure.
    return covered.has(node) || (node.kind === Kind.DIRECTIVE && holdsSpreadArguments(node));
  };

  const overlap = OverlappingFieldsCanBeMergedRule;
  const hasParameters = fragmentsOf(document).some((fragment) => parametersOf(fragment).length > 0);
  const standard = standardRules
    .filter((rule) => !hasParameters || rule !== overlap)
    .map((rule) => explained(rule, { excused, ownVariables: view.ownVariables }));
  const ofParameters = parameterRules.map((rule) => explained(rule));
  return [
    ...own,
    ...checkArguments(document),
    ...run(view.schema, view.document, standard),
    ...(view.declaring ? run(view.schema, view.declaring, ofParameters) : []),
    ...(hasParameters
      ? checkClashes(schema, document, (nodes, text) => standardProblem(overlap, nodes, text))
      : []),
  ];
}

/** Runs the standard rules and Tessera's. A problem in a fragment is reported for each document that reaches it. */
export function checkDocuments(
  schema: GraphQLSchema,
  documents: readonly DocumentNode[],
  options: CheckOptions,
): GraphQLError[] {
  const fileRules = [ExecutableDefinitionsRule, UniqueOperationNamesRule, LoneAnonymousOperationRule].map(
    (rule) => explained(rule),
  );
  return [
    ...clashingFragments(documents),
    ...documents.flatMap((document) => run(schema, document, fileRules)),
    ...resolveFragments(documents).flatMap((document) => checkDefinition(schema, document, options)),
  ];
}
