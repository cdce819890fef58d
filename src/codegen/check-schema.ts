import {
  buildASTSchema,
  type DocumentNode,
  GraphQLError,
  GraphQLSchema,
  Kind,
  validate,
  validateSchema,
} from "graphql";
import { validateSDL } from "graphql/validation/validate.js";
import { messageOf } from "../support/errors.ts";
import { checkDefaultKey, withDefaultKey } from "./default-key.ts";
import { keyOf } from "./identity.ts";
import { mergeSchema } from "./merge-schema.ts";
import { problem } from "./problem.ts";
import { schemaRules } from "./rules/index.ts";

/** The same schema, which `validate` accepts even if the server's library is laxer than this one. */
function trusted(schema: GraphQLSchema): GraphQLSchema {
  return new GraphQLSchema({ ...schema.toConfig(), assumeValid: true });
}

/** Runs Tessera's own schema rules. */
export function checkIdentities(schema: GraphQLSchema): readonly GraphQLError[] {
  const empty: DocumentNode = { kind: Kind.DOCUMENT, definitions: [] };
  return [
    ...validate(trusted(schema), empty, schemaRules, { maxErrors: Infinity }),
    ...checkDefaultKey(schema, (type) => keyOf(schema, type) !== undefined),
  ];
}

function cureFor({ message }: GraphQLError): string {
  if (message.startsWith("Unknown directive"))
    return "Correct the name, or declare the directive in a schema source.";
  if (/^(Unknown type|Cannot extend type|Query root type)/.test(message)) {
    return "Correct the name, or add the schema source that defines the type.";
  }
  return "Correct the schema.";
}

function standardProblem(error: GraphQLError): GraphQLError {
  // Only graphql 17 checks default values, and the client never reads them.
  const severity = error.message.includes("invalid default value") ? "warning" : "error";
  return problem("valid-schema", error.nodes, error.message, cureFor(error), severity);
}

function concernsClients(error: GraphQLError): boolean {
  // graphql 17 forbids this, and published schemas such as GitHub's do it.
  if (error.message.includes("is not deprecated, so implementation field")) return false;
  // What was introspected has no location: a server runs it, and the user cannot edit it.
  return !error.nodes || error.nodes.some((node) => node.loc);
}

/** Merges the sources and reports all that is wrong with them. There is no schema if they are too broken to build. */
export function checkSchema(
  sources: readonly DocumentNode[],
  defaultKey: string | undefined,
): {
  schema: GraphQLSchema | undefined;
  problems: GraphQLError[];
} {
  const { document, problems } = mergeSchema(sources);
  problems.push(...validateSDL(document).filter(concernsClients).map(standardProblem));
  try {
    const schema = buildASTSchema(document, { assumeValidSDL: true });
    problems.push(...validateSchema(schema).filter(concernsClients).map(standardProblem));
    const keyed = withDefaultKey(trusted(schema), defaultKey);
    problems.push(...checkIdentities(keyed));
    return { schema: keyed, problems };
  } catch (error) {
    // Building fails on an unknown type, say, which has been reported with its location.
    if (problems.length === 0) {
      problems.push(
        standardProblem(error instanceof GraphQLError ? error : new GraphQLError(messageOf(error))),
      );
    }
    return { schema: undefined, problems };
  }
}
