import { OverlappingFieldsCanBeMergedRule, parse, specifiedRules, validate } from "graphql";
import { generateDocument, printDocument } from "./documents.ts";
import type { Document, Node } from "./documents.ts";
import { expand, LEFT_OUT, parameterize } from "./fragment-arguments.ts";
import { generateModel } from "./model.ts";
import type { Model } from "./model.ts";
import { Random } from "./random.ts";
import type { Delivery } from "./server.ts";
import type { World } from "./world.ts";

/** Everything that one run depends on. */
export interface Case extends World, Delivery {
  readonly documents: Document[];
  /** The client has the schema module. */
  readonly module: boolean;
  /** The client has `leanText`. */
  readonly lean?: boolean;
  /** The client has `emulateDefer`, with this option. */
  readonly maxRequests?: number;
  /** The documents are in flight together, not one after another. */
  readonly together: boolean;
}

const CASES_PER_SCHEMA = 10;

function isValid(model: Model, document: Document): boolean {
  const errorsOf = (each: Document, rules = specifiedRules) =>
    validate(
      model.schema,
      parse(printDocument(each, "standard"), { experimentalFragmentArguments: true }),
      rules,
    );
  if (errorsOf(document).length) return false;
  // Its validation sees neither a null that is passed on, nor fields that clash through a default.
  if (Object.values(expand(document).fragments).some(({ misused }) => misused)) return false;
  return [expand(document), expand(document, LEFT_OUT)].every(
    (each) => each === document || !errorsOf(each, [OverlappingFieldsCanBeMergedRule]).length,
  );
}

export function* generateCases(seeds: readonly number[]): Generator<Case> {
  let model: Model | undefined;
  for (const seed of seeds) {
    if (!model || seed % CASES_PER_SCHEMA === 0) model = generateModel(Math.floor(seed / CASES_PER_SCHEMA));
    const random = new Random("case", seed);
    const documents: Document[] = [];
    for (const count = random.pick([1, 1, 2, 3]); documents.length < count;) {
      const document = generateDocument(model, random, random.chance(0.08) ? "Mutation" : "Query");
      if (isValid(model, document)) documents.push(document);
    }
    yield {
      model,
      seed,
      documents,
      errorRate: random.pick([0, 0, 0.04, 0.15]),
      format: random.pick(["id", "path"] as const),
      slow: random.chance(0.5),
      early: random.chance(0.3),
      module: random.chance(0.5),
      together: documents.length > 1 && random.chance(0.3),
    };
  }
}

/** The same world, with other documents: their fragments take arguments. */
export function withArguments(each: Case): Case {
  const random = new Random("arguments", each.seed);
  const documents = each.documents.map(({ root }) => {
    for (;;) {
      const document = parameterize(generateDocument(each.model, random, root), random);
      const hasParameters = /^fragment \w+\(/m.test(printDocument(document, "standard"));
      if (hasParameters && isValid(each.model, document)) return document;
    }
  });
  return { ...each, documents, lean: random.chance(0.5) };
}

/** The same case on a server that has no incremental delivery. */
export function withEmulation(each: Case): Case {
  const random = new Random("emulation", each.seed);
  // The older format repeats a field in each part, so a part's error can null what had come before it.
  return {
    ...each,
    format: "id",
    maxRequests: random.pick([1, 2, 2, 3, 3, 6, 6, 50]),
    lean: random.chance(0.5),
  };
}

function* smallerSelections(nodes: Node[], document: Document): Generator<Node[]> {
  if (nodes.length > 1) for (const index of nodes.keys()) yield nodes.toSpliced(index, 1);
  for (const [index, node] of nodes.entries()) {
    const { spread, directives, selections } = node;
    if (spread) yield nodes.with(index, { ...structuredClone(document.fragments[spread]!), directives });
    if (!node.field && selections) yield nodes.toSpliced(index, 1, ...selections);
    if (node.field && selections) yield nodes.with(index, { field: "x", directives: [] });
    for (const key of ["alias", "args", "on"] as const)
      if (node[key]) yield nodes.with(index, { ...node, [key]: undefined });
    for (const name of Object.keys(node.passes ?? {})) {
      const { [name]: _, ...passes } = node.passes!;
      yield nodes.with(index, { ...node, passes });
    }
    for (const [place, directive] of directives.entries()) {
      // Whether `code` names its object must not differ from place to place.
      if (directive === "@identity") continue;
      yield nodes.with(index, { ...node, directives: directives.toSpliced(place, 1) });
      if (/^@(defer|stream)\(/.test(directive))
        yield nodes.with(index, { ...node, directives: directives.with(place, directive.split("(")[0]!) });
    }
    for (const smaller of selections ? smallerSelections(selections, document) : [])
      yield nodes.with(index, { ...node, selections: smaller });
  }
}

function* smallerDocuments(document: Document): Generator<Document> {
  for (const selections of smallerSelections(document.selections, document))
    yield { ...document, selections };
  const text = printDocument(document, "written");
  for (const [name, fragment] of Object.entries(document.fragments)) {
    if (!new RegExp(`fragment ${name}\\b`).test(text)) continue;
    for (const selections of smallerSelections(fragment.selections, document))
      yield { ...document, fragments: { ...document.fragments, [name]: { ...fragment, selections } } };
  }
}

function* smallerCases(each: Case): Generator<Case> {
  const { documents, model } = each;
  if (documents.length > 1)
    for (const index of documents.keys()) yield { ...each, documents: documents.toSpliced(index, 1) };
  if (each.errorRate) yield { ...each, errorRate: 0 };
  for (const key of ["together", "slow", "early", "module", "lean"] as const)
    if (each[key]) yield { ...each, [key]: false };
  if (each.maxRequests && each.maxRequests < 50) yield { ...each, maxRequests: 50 };
  if (each.format === "path") yield { ...each, format: "id" };
  for (const [index, document] of documents.entries()) {
    for (const smaller of smallerDocuments(document))
      if (isValid(model, smaller)) yield { ...each, documents: documents.with(index, smaller) };
  }
}

/** Simplifies a case step by step, for as long as it still fails. */
export async function shrink(each: Case, fails: (smaller: Case) => Promise<boolean>): Promise<Case> {
  for (const smaller of smallerCases(each)) if (await fails(smaller)) return shrink(smaller, fails);
  return each;
}
