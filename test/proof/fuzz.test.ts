// Damages real payloads and snapshots. PROOF_SEED and PROOF_CASES work as in differential.test.ts.
import { isDeepStrictEqual } from "node:util";
import { createClient, keyOf, TesseraError } from "tessera-graphql/core";
import type { Client } from "tessera-graphql/core";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { generateCases } from "./cases.ts";
import type { Case } from "./cases.ts";
import { damage } from "./damage.ts";
import { printDocument, VARIABLES as variables } from "./documents.ts";
import { Mismatch, same } from "./mismatch.ts";
import { Random, seeds } from "./random.ts";
import { execute, turns } from "./server.ts";

const DEFAULT_CASES = 60;
const VARIANTS_PER_CASE = 10;

const prototypes = () =>
  [Object, Array, Function, String, Map].map(({ prototype }) =>
    Reflect.ownKeys(prototype).map((key) => [key, Object.getOwnPropertyDescriptor(prototype, key)]),
  );
const pristine = prototypes();
const logged: unknown[] = [];

beforeEach(() => {
  vi.stubGlobal("console", { ...console, warn() {}, error: (error: unknown) => logged.push(error) });
});
afterEach(() => vi.unstubAllGlobals());

/** A client for a case's first document, whose server says what `ask` is given. */
function connect(each: Case) {
  const text = printDocument(each.documents[0]!, "written");
  let answer: unknown[] | undefined;
  const seen = { payloads: [] as any[], recordsBeforeLast: undefined as unknown, drained: false };
  const client: Client = createClient({
    identity: each.model.identity,
    schema: each.module ? each.model.module : undefined,
    masking: false,
    gc: false,
    async *transport(request) {
      seen.payloads =
        answer ?? (await execute(each, request.query!, request.variables, { ...each, slow: false }));
      seen.drained = false;
      for (const payload of seen.payloads) {
        seen.recordsBeforeLast = client.store.extract().records;
        yield structuredClone(payload);
      }
      seen.drained = true;
    },
  });
  const ask = (payloads?: unknown[]): Promise<any> => {
    answer = payloads;
    return client.query(text, { variables, fetchPolicy: "network-only" }).catch((error) => {
      if (error instanceof TesseraError) return error;
      throw error;
    });
  };
  return { client, ask, seen, text, read: () => client.store.readQuery(text, { variables }) };
}

/** Results are JSON, with ordinary prototypes. */
function expectPlain(data: any): void {
  if (data === undefined) return;
  same("a result is not plain JSON", JSON.parse(JSON.stringify(data)), data);
  for (const value of Object.values(data).flat())
    if ((value as any)?.__typename === "A") tolerate(() => keyOf(value as object));
}

function tolerate(work: () => unknown): TesseraError | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof TesseraError) return error;
    throw error;
  }
}

interface Trial {
  readonly each: Case;
  readonly random: Random;
  /** The undamaged response, its result, and the store that it leaves. */
  readonly payloads: any[];
  readonly result: any;
  readonly snapshot: unknown;
  /** Names the input, for the report of a failure. */
  readonly using: <Input>(input: Input) => Input;
}

/** Runs `attempt` on many inputs, and returns the outcomes that it named. The shortest failure of each kind is shown. */
async function fuzz(attempt: (trial: Trial) => Promise<string>): Promise<string[]> {
  const outcomes: Record<string, number> = {};
  const failures = new Map<string, string>();
  for (const each of generateCases(seeds(DEFAULT_CASES))) {
    if (each.documents[0]!.root !== "Query") continue;
    const { client, ask, seen, text } = connect(each);
    const result = await ask();
    if (result instanceof Error) continue;
    const snapshot = JSON.parse(JSON.stringify(client.store.extract()));
    for (let variant = 0; variant < VARIANTS_PER_CASE; variant++) {
      let input: unknown;
      const using = <Input>(given: Input) => (input = given);
      const random = new Random("damage", each.seed, variant);
      try {
        const outcome = await attempt({ each, random, payloads: seen.payloads, result, snapshot, using });
        outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
        if (logged.length) throw logged.splice(0)[0];
      } catch (error: any) {
        const known = error instanceof Mismatch;
        const kind = known ? error.kind : `${error.name} ${error.stack.split("\n")[1]}`;
        const detail = known ? error.message : error.stack.split("\n", 5).join("\n");
        const report = `### ${kind}: PROOF_SEED=${each.seed} PROOF_CASES=1\n${text}\n${JSON.stringify(input)}\n${detail}`;
        if (report.length < (failures.get(kind)?.length ?? Infinity)) failures.set(kind, report);
      }
    }
    await new Promise((resolve) => setImmediate(resolve));
  }
  if (failures.size || process.env.PROOF_CASES)
    process.stdout.write(`${[...failures.values(), JSON.stringify(outcomes)].join("\n\n")}\n`);
  expect([...failures.keys()]).toEqual([]);
  expect(isDeepStrictEqual(prototypes(), pristine), "no prototype has changed").toBe(true);
  return Object.keys(outcomes);
}

function expectCoverage(outcomes: string[], wanted: string[]): void {
  if (seeds(DEFAULT_CASES).length >= DEFAULT_CASES) expect(outcomes).toEqual(expect.arrayContaining(wanted));
}

it("takes a damaged payload whole, or refuses it whole with a TesseraError", { timeout: 0 }, async () => {
  const outcomes = await fuzz(async ({ each, random, payloads, result, using }) => {
    const { client, ask, seen, read } = connect(each);
    if (random.chance(0.5)) await ask(payloads);
    const outcome = await ask(using([damage(payloads, random)].flat()));
    await turns(10);
    if (!(outcome instanceof Error)) expectPlain(outcome.data);
    // MISSING_DATA can also come after the last payload was written, when its parts contradict each other.
    else if (!seen.drained && !outcome.message.startsWith("The store lacks"))
      same("a refused payload is partly written", seen.recordsBeforeLast, client.store.extract().records);
    expectPlain(read());
    connect(each).client.store.restore(JSON.parse(JSON.stringify(client.store.extract())));
    client.store.gc();
    // Without the schema module the client believes the markers, and a damaged one is a lie that it cannot detect.
    if (each.module && !result.errors.length)
      same("a sound response does not repair the damage", result.data, (await ask(payloads)).data);
    return outcome.code ?? "accepted";
  });
  expectCoverage(outcomes, ["accepted", "PROTOCOL", "MISSING_DATA"]);
});

it("reads empty, null and unknown members of a payload as absent", { timeout: 0 }, async () => {
  const outcomes = await fuzz(async ({ each, random, payloads, result, using }) => {
    const pad = (object: object, lists: string[], others: string[]) => ({
      ...Object.fromEntries(
        lists.filter(() => random.chance(0.5)).map((key) => [key, random.pick([null, []])]),
      ),
      ...Object.fromEntries(others.filter(() => random.chance(0.5)).map((key) => [key, null])),
      ...object,
    });
    const padded = payloads.flatMap((payload) => {
      const copy: any = pad(
        payload,
        ["errors", "pending", "incremental", "completed"],
        ["data", "extensions", "vendor"],
      );
      for (const key of ["pending", "incremental", "completed"])
        copy[key] &&= copy[key].map((entry: object) =>
          pad(entry, ["errors", "subPath"], ["label", "extensions"]),
        );
      return payload.hasNext && random.chance(0.3) ? [copy, { hasNext: true }] : [copy];
    });
    const outcome = await connect(each).ask(using(padded));
    same("padding changes the result", [result.data, result.errors], [outcome.data, outcome.errors]);
    return payloads.length > 1 ? "incremental" : "single";
  });
  expectCoverage(outcomes, ["incremental", "single"]);
});

it("restores a damaged snapshot to a store that works, or refuses it whole", { timeout: 0 }, async () => {
  const outcomes = await fuzz(async ({ each, random, payloads, result, snapshot, using }) => {
    const { client, ask, read, text } = connect(each);
    if (random.chance(0.5)) await ask(payloads);
    const before = client.store.extract();
    const damaged = using(damage(snapshot, random));
    const refusal = tolerate(() => client.store.restore(damaged));
    if (refusal) same("a refused snapshot is partly written", before, client.store.extract());
    expectPlain(read());
    const { errors } = client.watch(text, { variables, fetchPolicy: "cache-only" }).getSnapshot();
    same(
      "an error has no message",
      [],
      errors.filter((error) => typeof error?.message !== "string"),
    );
    connect(each).client.store.restore(JSON.parse(JSON.stringify(client.store.extract())));
    client.store.gc();
    const outcome = await ask(payloads);
    // A snapshot's type conditions and identity fields are believed, like a response's.
    if (
      each.module &&
      !result.errors.length &&
      JSON.stringify(damaged?.identities) === JSON.stringify((snapshot as any).identities)
    )
      same("a sound response does not repair the damage", result.data, outcome.data ?? outcome);
    return refusal?.code ?? "accepted";
  });
  expectCoverage(outcomes, ["accepted", "PROTOCOL"]);
});
