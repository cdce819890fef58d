// Holds `emulateDefer` to what graphql-js gives with real @defer, but for the limits that docs/defer.md states.
import { isDeepStrictEqual } from "node:util";
import { parse, validate } from "graphql";
import { createClient, emulateDefer } from "tessera-graphql/core";
import type { TransportRequest } from "tessera-graphql/core";
import type { Case } from "./cases.ts";
import { printDocument, VARIABLES as variables } from "./documents.ts";
import { Mismatch, same, summary } from "./mismatch.ts";
import { Random } from "./random.ts";
import type { Reference } from "./reference.ts";
import { at, execute, turns } from "./server.ts";

type Path = readonly (string | number)[];

export const withoutStream = (text: string) => text.replace(/ @stream(\([^)]*\))?/g, "");

/** `emulateDefer` over a server that answers each request in one piece, and in any order. */
export function emulatedServer(each: Case, exchanges: Map<string, any[]>) {
  const pace = new Random("emulated network", each.seed);
  const seen = { answers: [] as any[], invalid: [] as string[], inFlight: 0, mostInFlight: 0 };
  async function server({ query, variables: values }: TransportRequest) {
    const index = seen.answers.push(undefined) - 1;
    seen.mostInFlight = Math.max(seen.mostInFlight, ++seen.inFlight);
    const errors = [
      ...validate(each.model.schema, parse(query!)),
      ...(query!.match(/@(defer|stream)/) ?? []),
    ];
    seen.invalid.push(...errors.map((error) => `${String(error)} in ${query}`));
    const [answer] = await execute(each, query!, values);
    exchanges.set(`(emulated) ${query}`, [answer]);
    seen.answers[index] = answer;
    await turns(pace.below(60));
    seen.inFlight--;
    return structuredClone(answer);
  }
  return { seen, transport: emulateDefer(server, { maxRequests: each.maxRequests }) };
}

/** Where each null is that an error left further up than its own field. */
function spreadNulls({ data, errors = [] }: any): Path[] {
  return errors.flatMap(({ path }: { path: Path }) => {
    const depth = path.findIndex((_, index) => path.slice(0, index).reduce(at, data) === null);
    return depth < 0 ? [] : [path.slice(0, depth)];
  });
}

interface Difference {
  readonly path: Path;
  readonly emulated: unknown;
}

function differences(real: any, emulated: any, path: Path = []): Difference[] {
  if (isDeepStrictEqual(real, emulated)) return [];
  if (!real || !emulated || typeof real !== "object") return [{ path, emulated }];
  return Object.keys({ ...real, ...emulated }).flatMap((key) =>
    differences(at(real, key), at(emulated, key), [...path, Array.isArray(real) ? Number(key) : key]),
  );
}

const startsWith = (path: Path, start: Path) => start.every((step, index) => step === path[index]);

/** Throws a `Mismatch` unless the result is allowed. Tells whether it is that of real @defer, errors and all. */
export async function checkResult(
  each: Case,
  options: object,
  subject: { text: string; isQuery: boolean; reference: Reference; expected: any; errors: readonly any[] },
  { exchanges, features }: { exchanges: Map<string, any[]>; features: Set<string> },
): Promise<boolean> {
  const { text, isQuery, reference, expected, errors } = subject;
  const { seen, transport } = emulatedServer(each, exchanges);
  const client = createClient({ ...options, gc: false, masking: false, transport });
  const result = await (
    isQuery
      ? client.query(text, { variables, fetchPolicy: "network-only" })
      : client.mutate(text, { variables })
  ).catch((error) => error);
  while (seen.inFlight) await turns(10);
  same("an emulated text is invalid", [], seen.invalid);
  same("too many requests are under way", true, seen.mostInFlight <= each.maxRequests!);
  if (result instanceof Error) same("the emulated operation rejects", "GRAPHQL", (result as any).code);

  const actual = result instanceof Error ? null : result.data;
  const isSplit = seen.answers.length > 1;
  const nulls = seen.answers.flatMap(spreadNulls);
  if (!nulls.length) {
    if (isSplit) features.add(errors.length ? "emulated parts with errors" : "emulated parts");
    same("the emulated result differs", expected, actual);
    same("the emulated errors differ", summary(errors), summary(result.errors));
    return true;
  }

  if (actual && !reference.isTrue(actual, true))
    throw new Mismatch("the emulated result is untrue", expected, actual);
  if (!isSplit) {
    // Nothing was deferred, so an error goes as far up as it does in any other query.
    const [plain] = await execute(each, printDocument(reference.written, "plain"), variables);
    same("the undivided result differs", plain.data, actual);
  } else {
    features.add("emulated parts within the limits");
    const partNulls = seen.answers.slice(1).flatMap(spreadNulls);
    for (const { path, emulated } of differences(expected, actual)) {
      // The one limit: a part's answer has a null in the place of its object, or above it.
      const isLost =
        emulated === undefined && partNulls.some((place) => startsWith(path.slice(0, -1), place));
      if (!isLost) throw new Mismatch("the emulated result differs beyond the limits", expected, actual);
      same("a part is lost without an error", true, result.errors.length > 0);
    }
  }
  return isDeepStrictEqual([expected, summary(errors)], [actual, summary(result.errors)]);
}
