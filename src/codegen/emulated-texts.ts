import { type DocumentNode, visit } from "graphql";
import type { CompileOptions } from "../document/augment.ts";
import type { Definition } from "../document/definition.ts";
import type { Level } from "../emulation/levels.ts";
import { Split } from "../emulation/split.ts";
import { failure } from "../support/errors.ts";
import { directiveOn } from "./directives.ts";

/** Each such field doubles the texts of an operation. */
const MAX_MARKED = 8;

/** The names of the fields that some document marks with `@identity`. */
export function markedFieldsIn(documents: readonly DocumentNode[]): Set<string> {
  const names = new Set<string>();
  for (const document of documents) {
    visit(document, {
      Field(node) {
        if (directiveOn(node, "identity")) names.add(node.name.value);
      },
    });
  }
  return names;
}

function otherFieldsIn({ below }: Level): string[] {
  return [...below.values()].flatMap((level) => [
    ...(level.isKey ? [] : [level.field!.name]),
    ...otherFieldsIn(level),
  ]);
}

/**
 * Every text that `emulateDefer` can send for a lowered operation. A part's request takes the keys that the client
 * has met so far, so there are texts for each choice of the `marked` fields that the operation selects unmarked.
 */
export function emulatedTexts(
  lowered: Definition,
  options: CompileOptions,
  maxRequests: number,
  marked: ReadonlySet<string>,
): string[] {
  const plain = new Split(lowered, options);
  if (plain.goesWhole(maxRequests)) return [plain.whole.query];
  const names = [...new Set(otherFieldsIn(plain.root))].filter((name) => marked.has(name));
  if (names.length > MAX_MARKED) {
    throw failure(
      "LIMIT",
      `This operation selects ${names.length} fields that have @identity only elsewhere, and the texts of emulateDefer can be listed for ${MAX_MARKED}: ${names.join(", ")}.`,
    );
  }
  let choices: string[][] = [[]];
  for (const name of names) choices = choices.flatMap((choice) => [choice, [...choice, name]]);
  return choices.flatMap((choice) =>
    new Split(lowered, options, choice).texts(maxRequests).map(({ query }) => query),
  );
}
