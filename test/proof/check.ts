import { isDeepStrictEqual } from "node:util";
import { parse, validate } from "graphql";
import { createClient } from "tessera-graphql/core";
import type { Client, TransportRequest } from "tessera-graphql/core";
import type { Case } from "./cases.ts";
import { printDocument, VARIABLES as variables } from "./documents.ts";
import type { Document } from "./documents.ts";
import { checkResult, emulatedServer, withoutStream } from "./emulated.ts";
import { Components } from "./masked.ts";
import { Mismatch, same, summary } from "./mismatch.ts";
import { Random } from "./random.ts";
import { Reference } from "./reference.ts";
import type { Sighting } from "./reference.ts";
import { assemble, execute, merge, turns } from "./server.ts";

/** What a run saw: for the report of a failure, and to show that the generator covers what it should. */
export interface Trace {
  readonly exchanges: Map<string, any[]>;
  readonly features: Set<string>;
}

/** One document, and what graphql-js says of it. */
export interface Subject {
  readonly text: string;
  readonly isQuery: boolean;
  readonly reference: Reference;
  readonly expected: any;
  readonly errors: readonly any[];
  readonly partFailed: boolean;
  readonly sightings: readonly Sighting[];
}

/** What shows in a document, or in the text sent for it. */
const SIGNS = {
  "arguments as in the draft": /\.\.\.F\d+\(/,
  "arguments as in Relay": /@arguments/,
  "arguments of a deferred spread": /\.\.\.F\d+\([^)]*\) @defer/,
  "two instances of a fragment": /fragment F\d+__2/,
  "a default for an unset variable": /^query Q\([^)]*\$unset\w*: Int =/m,
};

function differ(subjects: readonly Subject[], aspect: "outline" | "named"): boolean {
  const seen = new Map<string, string>();
  return subjects
    .flatMap((subject) => subject.sightings)
    .some(
      (each) => (seen.get(each.slot) ?? (seen.set(each.slot, each[aspect]), each[aspect])) !== each[aspect],
    );
}

/**
 * The design lets one response displace another's id-less data in two ways: they reach the same field
 * and only one has the key of what is in it, or one streams id-less items, whose number is not known yet.
 */
function mayDisplace(earlier: Subject, all: readonly Subject[]): boolean {
  const others = all.filter((each) => each !== earlier).flatMap((each) => each.sightings);
  return earlier.sightings.some((mine) =>
    others.some(
      (other) =>
        other.slot === mine.slot &&
        (other.named !== mine.named ||
          mine.named.includes("unsure") ||
          other.streamsIdless ||
          mine.streamsIdless),
    ),
  );
}

/** Throws a `Mismatch` unless the client agrees with graphql-js on a case. */
export async function check(each: Case, { exchanges, features }: Trace): Promise<void> {
  const options = {
    identity: each.model.identity,
    schema: each.module ? each.model.module : undefined,
    leanText: each.lean,
  };
  const pace = new Random("network", each.seed);
  let requests = 0;
  let inFlight = 0;

  const emulated = each.maxRequests && emulatedServer(each, exchanges).transport;

  async function* transport(request: TransportRequest) {
    if (++requests > 50) throw new Error("The client is in a loop.");
    inFlight++;
    try {
      if (emulated) return yield* emulated(request) as AsyncIterable<object>;
      for (const payload of exchanges.get(request.query!)!) {
        await turns(each.together ? pace.below(30) : 10);
        yield structuredClone(payload);
      }
    } finally {
      inFlight--;
    }
  }
  const quiet = async () => {
    do await turns(40);
    while (inFlight);
  };
  const send = (
    client: Client,
    { text, isQuery }: Pick<Subject, "text" | "isQuery">,
    fetchPolicy?: "network-only",
  ) => (isQuery ? client.query(text, { variables, fetchPolicy }) : client.mutate(text, { variables }));

  async function study(document: Document): Promise<Subject> {
    const text = printDocument(document, "written");
    const isQuery = document.root === "Query";
    let request: TransportRequest | undefined;
    const spy = createClient({
      ...options,
      gc: false,
      transport: (sent) => Promise.reject((request = sent)),
    });
    const refusal = await send(spy, { text, isQuery }, "network-only").catch((error) => error);
    if (!request) throw new Mismatch("a valid document is refused", "a request", refusal);
    const payloads = await execute(
      each,
      emulated ? withoutStream(request.query!) : request.query!,
      request.variables,
      each,
    );
    exchanges.set(request.query!, payloads);
    same("the text sent is invalid", [], validate(each.model.schema, parse(request.query!)).map(String));

    const reference = new Reference(each, document);
    const { data, errors, partFailed } = assemble(payloads);
    const delivered = data && reference.project(data);
    // graphql-js has no way to leave out a failed part, so there the reference stands in. Here it is checked.
    const [plain] = await execute(each, printDocument(document, "plain"), variables);
    if (!partFailed) same("the text sent asks for something else", plain.data, delivered);
    for (const [feature, sign] of Object.entries(SIGNS))
      if (sign.test(`${text}\n${request.query}`)) features.add(feature);
    if (payloads.length > 1) features.add(`${each.format} format`);
    if (errors.length) features.add(partFailed ? "failed part" : "field error");
    const sightings = data ? [...reference.sightings(data, each.module)] : [];
    const expected = partFailed ? delivered : plain.data;
    return { text, isQuery, reference, expected, errors, partFailed, sightings };
  }

  const subjects: Subject[] = [];
  for (const document of each.documents) subjects.push(await study(document));
  if (emulated) {
    let exact = true;
    for (const subject of subjects)
      exact = (await checkResult(each, options, subject, { exchanges, features })) && exact;
    if (!exact) return;
  }
  const anyErrors = subjects.some((subject) => subject.errors.length > 0);
  const inTurn = async (together: boolean, work: (subject: Subject) => Promise<void>) => {
    if (together) await Promise.all(subjects.map(work));
    else for (const subject of subjects) await work(subject);
  };
  const expectTrue = (kind: string, { reference, expected }: Subject, actual: unknown) => {
    if (actual !== undefined && !reference.isTrue(actual, anyErrors))
      throw new Mismatch(kind, expected, actual);
  };
  if (subjects.some((subject) => differ([subject], "named"))) features.add("key selected only sometimes");
  /**
   * An error can null a field, or cut its stream short, under one selection and not under another. The store has
   * one value for the field: the null stands for both, and the list has either length. Nothing else may differ.
   */
  const expectStored = (kind: string, subject: Subject, actual: unknown, writers: readonly Subject[]) => {
    const { expected, reference } = subject;
    // What a failed part lacks can be read if the store has it from another selection.
    if (subject.partFailed && actual && isDeepStrictEqual(merge(actual, expected), actual))
      return expectTrue(kind, subject, actual);
    if (!differ(writers, "outline")) return same(kind, expected, actual);
    features.add("two values for one field");
    expectTrue(kind, subject, actual);
    if (
      !actual ||
      !reference.covers(
        actual,
        expected,
        writers.flatMap((writer) => writer.sightings),
      )
    )
      throw new Mismatch(kind, expected, actual);
  };

  const client = createClient({ ...options, gc: false, masking: false, transport });
  await inTurn(each.together, async (subject) => {
    const { expected, errors, text } = subject;
    const result = await send(client, subject).catch((error) => error);
    if (expected === null) return same("no data is not a GRAPHQL error", "GRAPHQL", result.code);
    if (result instanceof Error) throw new Mismatch("the operation rejects", expected, result);
    same("the result differs", expected, result.data);
    same("the errors differ", summary(errors), summary(result.errors));
    if (subject.isQuery && !each.together)
      expectStored("the cache read differs", subject, client.store.readQuery(text, { variables }), [subject]);
  });

  const restored = createClient({ ...options, gc: false, masking: false, transport });
  restored.store.restore(JSON.parse(JSON.stringify(client.store.extract())));
  client.store.gc();
  for (const subject of subjects.filter(({ isQuery, expected }) => isQuery && expected)) {
    const read = client.store.readQuery(subject.text, { variables });
    const overwritten =
      subjects.length > 1 && (mayDisplace(subject, subjects) || differ(subjects, "outline"));
    if (overwritten) expectTrue("a displaced read is untrue", subject, read);
    else expectStored("the last cache read differs", subject, read, [subject]);
    if (subjects.length > 1) features.add(overwritten ? "displacement" : "documents that share a store");
    same("the restored read differs", read, restored.store.readQuery(subject.text, { variables }));
  }

  const masking = createClient({ ...options, gc: false, transport });
  // Watchers that displace each other's data show what they last had, so those take turns.
  const peaceful = !anyErrors && subjects.every((subject) => !mayDisplace(subject, subjects));
  await inTurn(each.together && peaceful, async (subject) => {
    const { text, expected, reference, errors } = subject;
    if (!subject.isQuery || !expected) return;
    const before = requests;
    const allowed = each.together && peaceful ? subjects.length : 1;
    const components = new Components(masking, reference);
    const watcher = masking.watch(text, { variables });
    const stop = watcher.subscribe(() => {});
    try {
      // Rendering between payloads mounts fragments while they are pending, and fills the memos.
      do {
        const { data } = watcher.getSnapshot();
        if (data) components.render(data);
        await turns(10);
      } while (inFlight);
      await quiet();
      const { data, status, error } = watcher.getSnapshot();
      if (status !== "complete")
        throw new Mismatch("the watcher does not complete", expected, error ?? status);
      const joined = components.render(data);
      expectStored("the masked reads differ", subject, joined, [subject]);
      await quiet();
      if (components.mounted.size) features.add("masked fragments");
      const states = [...components.mounted.keys()].map((fragment) => fragment.getSnapshot().status);
      same("a fragment waits forever", false, states.includes("pending"));
      if (!errors.length) {
        same("a fragment fails without an error", false, states.includes("failed"));
        same("a sound response is fetched again", true, requests - before <= allowed);
      }
    } finally {
      components.unmount();
      stop();
    }
  });
}
