import { type ASTNode, GraphQLError } from "graphql";

/**
 * What Tessera's rules put in the `extensions` of the errors that they report.
 * @example const { severity, cure } = error.extensions as ProblemExtensions;
 */
export type ProblemExtensions = {
  /** A warning does not stop generation. */
  readonly severity: "error" | "warning";
  /** The rule's stable name, such as `identity-type`. */
  readonly rule: string;
  /** What to do about it. The message ends with the same words. */
  readonly cure: string;
};

type Nodes = ASTNode | undefined | null | readonly (ASTNode | undefined | null)[];

/** The first node is where the problem is reported; the others are related places. */
export function problem(
  rule: string,
  nodes: Nodes,
  cause: string,
  cure: string,
  severity: ProblemExtensions["severity"] = "error",
): GraphQLError {
  const extensions: ProblemExtensions = { severity, rule, cure };
  return new GraphQLError(`${cause} ${cure}`, {
    nodes: [nodes].flat().filter((node) => node != null),
    extensions,
  });
}

export function warning(rule: string, nodes: Nodes, cause: string, cure: string): GraphQLError {
  return problem(rule, nodes, cause, cure, "warning");
}

export function isError(error: GraphQLError): boolean {
  return error.extensions["severity"] !== "warning";
}
