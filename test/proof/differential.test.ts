// Compares the client with graphql-js on generated schemas, data and documents.
//   PROOF_SEED     the first seed (1); a case is a function of its seed alone
//   PROOF_CASES    how many to run
//   PROOF_REPORTS  how many failures of each kind to shrink and print (1)
//   PROOF_VARIANTS which of `VARIANTS` to run, with commas between (all)
import { GraphQLError } from "graphql";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { generateCases, shrink, withArguments, withEmulation } from "./cases.ts";
import type { Case } from "./cases.ts";
import { check } from "./check.ts";
import type { Trace } from "./check.ts";
import { printDocument } from "./documents.ts";
import { Mismatch } from "./mismatch.ts";
import { printTypes } from "./model.ts";
import { seeds } from "./random.ts";

const DEFAULT_CASES = 300;
/** Cases that are too rare for the first seeds to meet: overlapping streams, errors under one alias, late keys. */
const RARE_SEEDS = [
  949, 1325, 1748, 1995, 2880, 2957, 3817, 3923, 4469, 4709, 4911, 4946, 4992, 5338, 6283, 6691, 6949, 7974,
  9164, 9459, 12466, 12695, 13006, 14017, 15282, 15376, 42988, 54238, 59984, 69505, 93306, 200716, 202485,
  300342, 300959, 302709, 501157, 503617, 503654, 504144, 602554,
];
const FEATURES = [
  "id format",
  "path format",
  "field error",
  "failed part",
  "masked fragments",
  "key selected only sometimes",
  "documents that share a store",
  "displacement",
  "arguments as in the draft",
  "arguments as in Relay",
  "arguments of a deferred spread",
  "two instances of a fragment",
  "a default for an unset variable",
  "emulated parts",
  "emulated parts with errors",
  "emulated parts within the limits",
];

async function run(each: Case) {
  const trace: Trace = { exchanges: new Map(), features: new Set() };
  try {
    await check(each, trace);
    return { ...trace, kind: undefined, message: "" };
  } catch (error: any) {
    const known = error instanceof Mismatch;
    const split = trace.features.has("two values for one field") ? " (two values for one field)" : "";
    return {
      ...trace,
      kind: (known ? error.kind : "an exception") + split,
      message: known ? error.message : error.stack,
    };
  }
}

async function describeFailure(original: Case, kind: string): Promise<string> {
  const each = await shrink(original, async (smaller) => (await run(smaller)).kind === kind);
  const { exchanges, message } = await run(each);
  const texts = each.documents.map((document) => printDocument(document, "written"));
  const words = new Set(JSON.stringify([each.documents[0]!.root, texts, ...exchanges]).match(/\w+/g));
  const flags = (["module", "together", "lean"] as const).filter((flag) => each[flag]);
  return [
    `### ${kind}: PROOF_SEED=${each.seed} PROOF_CASES=1 ${flags.join(" ")} ${each.maxRequests ? `maxRequests=${each.maxRequests}` : ""}`,
    printTypes(each.model, (field) => words.has(field), "")
      .split("\n")
      .filter((line) => words.has(line.split(" ")[1]!))
      .join("  "),
    ...texts,
    ...[...exchanges].flatMap(([text, payloads]) => [
      `sent ${text}`,
      ...payloads.map((payload) => `  ${JSON.stringify(payload)}`),
    ]),
    message,
  ].join("\n");
}

/** Each takes its choices from a generator of its own, so that a seed's other cases stay as they are. */
const VARIANTS: Record<string, (each: Case) => Case[]> = {
  plain: (each) => [each, { ...each, lean: true }],
  arguments: (each) => [withArguments(each)],
  emulation: (each) => [withEmulation(each.seed % 4 ? each : withArguments(each))],
};

function* variantsOf(cases: Iterable<Case>): Generator<Case> {
  const chosen = process.env.PROOF_VARIANTS?.split(",") ?? Object.keys(VARIANTS);
  for (const each of cases) for (const name of chosen) yield* VARIANTS[name]!(each);
}

afterEach(() => vi.unstubAllGlobals());

it("gives what graphql-js gives, in results, cache reads and masked fragments", { timeout: 0 }, async () => {
  // Many documents leave keys out on purpose. A spy would keep every warning in memory.
  vi.stubGlobal("console", { ...console, warn() {} });
  const all = [...seeds(DEFAULT_CASES), ...(process.env.PROOF_CASES ? [] : RARE_SEEDS)];
  const covered: Record<string, number> = {};
  const failures: Record<string, number> = {};
  const reports: string[] = [];
  // graphql-js leaves some rejections of its own unhandled when it gives up an async list. Any other counts.
  const unhandled = (error: unknown) => {
    if (!(error instanceof GraphQLError)) failures[`unhandled: ${String(error)}`] = 1;
  };
  process.on("unhandledRejection", unhandled);
  onTestFinished(() => void process.off("unhandledRejection", unhandled));
  for (const each of variantsOf(generateCases(all))) {
    const { kind, features } = await run(each);
    for (const feature of features) covered[feature] = (covered[feature] ?? 0) + 1;
    if (kind && (failures[kind] = (failures[kind] ?? 0) + 1) <= Number(process.env.PROOF_REPORTS ?? 1))
      reports.push(await describeFailure(each, kind));
    // Lets timers run, and with them the test runner's own messages.
    await new Promise((resolve) => setImmediate(resolve));
  }
  if (reports.length || process.env.PROOF_CASES)
    process.stdout.write(`${reports.join("\n\n")}\n\n${all.length} cases: ${JSON.stringify(covered)}\n`);
  expect(failures).toEqual({});
  if (all.length >= DEFAULT_CASES && !process.env.PROOF_VARIANTS)
    expect(Object.keys(covered)).toEqual(expect.arrayContaining(FEATURES));
});

// Until its key comes, the object has no identity, and so takes the place of the other query's.
it.fails("does not fetch again when an object's key comes in a later part than the object", async () => {
  vi.stubGlobal("console", { ...console, warn() {} });
  const [each] = generateCases([302214]);
  for (const variant of variantsOf([each!])) expect((await run(variant)).kind).toBeUndefined();
});

it("reports the error of a part below an object that an earlier part has nulled", async () => {
  vi.stubGlobal("console", { ...console, warn() {} });
  const [each] = generateCases([3234]);
  expect((await run(withArguments(each!))).kind).toBeUndefined();
});
