import { malformed } from "../incremental/payload.ts";
import { networkFailure } from "../support/errors.ts";
import { isObject, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { payloadsOf } from "../transport/payloads.ts";
import type { Payload, Transport, TransportRequest } from "../transport/types.ts";
import { unlessAborted } from "../transport/waiting.ts";
import { Answer } from "./answer.ts";
import { Assembly } from "./assembly.ts";
import type { IdentityRules } from "./places.ts";
import { isPostponed } from "./split.ts";
import type { Part, Split, Text } from "./split.ts";

export interface Setting {
  readonly split: Split;
  readonly rules: IdentityRules;
  /** The variables, with their defaults. */
  readonly values: JsonObject;
  labelOf(this: void, part: Part): unknown;
}

/** What came of a request for parts. */
interface Arrival {
  readonly answer: Answer;
  /** If it has failed for some object, that may be the doing of another part in the same request. */
  readonly doubtful: boolean;
}

/** The requests of one query, and the response that is made of their answers. */
export class Exchange {
  readonly #transport: Transport;
  readonly #request: TransportRequest;
  readonly #setting: Setting;
  readonly #maxRequests: number;
  readonly #assembly: Assembly;
  readonly #controller = new AbortController();
  readonly #arrivals = new Map<Part, Arrival>();
  /** The parts that are being asked for again, one after the other. */
  #repeats: Promise<void> = Promise.resolve();
  #extensions: JsonObject | undefined;
  #wake = (): void => {};

  constructor(transport: Transport, request: TransportRequest, setting: Setting, maxRequests: number) {
    this.#transport = transport;
    this.#request = request;
    this.#setting = setting;
    this.#maxRequests = maxRequests;
    this.#assembly = new Assembly(setting.split, setting.values, setting.labelOf);
  }

  async *run(): AsyncGenerator<Payload> {
    const { split } = this.#setting;
    const { signal, documentId } = this.#request;
    const whole = (): AsyncGenerator<Payload> =>
      payloadsOf(this.#transport, { ...this.#requestFor(split.whole), documentId, signal });
    if (split.goesWhole(this.#maxRequests)) return yield* whole();

    const abort = (): void => this.#controller.abort(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    try {
      const main = await this.#start();
      if (main) return yield* this.#respond(main);
    } finally {
      signal.removeEventListener("abort", abort);
      abort();
    }
    yield* whole();
  }

  /** Gives the main answer; nothing if a manifest does not have the text. */
  async #start(): Promise<JsonObject | undefined> {
    const { split, values } = this.#setting;
    const main = this.#fetch(split.main);
    for (const batch of split.batches(this.#maxRequests)) {
      if (batch.some((part) => isPostponed(part, values) && split.isIncluded(part, values)))
        void this.#ask(batch);
    }
    try {
      return await main;
    } catch (error) {
      if (networkFailure(error).code === "DOCUMENT") return undefined;
      throw error;
    }
  }

  async *#respond(main: JsonObject): AsyncGenerator<Payload> {
    const assembly = this.#assembly;
    if (!isObject(main.data)) return yield main;
    const data = assembly.begin(main.data);
    yield { ...main, data, ...assembly.flush(), hasNext: assembly.owed.size > 0 };

    while (assembly.owed.size) {
      const part = [...assembly.owed.keys()].find((each) => this.#arrivals.has(each));
      if (!part) {
        await unlessAborted(new Promise<void>((resolve) => (this.#wake = resolve)), this.#controller.signal);
        continue;
      }
      const { answer, doubtful } = this.#arrivals.get(part)!;
      assembly.deliver(part, answer, !doubtful);
      if (doubtful && assembly.owed.has(part)) this.#askAlone(part);
      const entries = assembly.flush();
      const extensions = this.#extensions && { extensions: this.#extensions };
      if (entries) yield { ...entries, ...extensions, hasNext: assembly.owed.size > 0 };
    }
  }

  #requestFor({ query, variables: names }: Text): TransportRequest {
    const { variables } = this.#request;
    const entries = names.flatMap((name) => {
      const part = this.#setting.split.byMark.get(name);
      const value = part ? isPostponed(part, this.#setting.values) : own(variables, name);
      return value === undefined ? [] : [[name, value]];
    });
    return {
      ...this.#request,
      query,
      documentId: undefined,
      variables: Object.fromEntries(entries),
      incremental: false,
      signal: this.#controller.signal,
    };
  }

  async #fetch(text: Text): Promise<JsonObject> {
    let answer: Payload | undefined;
    // Read to its end, so that the transport has nothing to cancel.
    for await (const payload of payloadsOf(this.#transport, this.#requestFor(text))) answer ??= payload;
    if (isObject(answer)) return answer;
    throw malformed(answer === undefined ? "was empty" : "is not a JSON object");
  }

  /** Never rejects: a request that fails is an answer with nothing but its reason. */
  async #ask(batch: readonly Part[]): Promise<void> {
    const { split, rules } = this.#setting;
    let arrival: Arrival;
    try {
      const payload = await this.#fetch(split.textOf(batch));
      const answer = new Answer(payload, split.root, rules);
      if (isObject(payload.extensions)) this.#extensions = { ...this.#extensions, ...payload.extensions };
      arrival = { answer, doubtful: batch.length > 1 && answer.errors.length > 0 };
    } catch (thrown) {
      const { message, code, errors } = networkFailure(thrown);
      const answer = new Answer(
        { errors: errors?.length ? errors : [{ message, extensions: { code } }] },
        split.root,
        rules,
      );
      arrival = { answer, doubtful: batch.length > 1 && (code === "DOCUMENT" || !!errors?.length) };
    }
    for (const part of batch) this.#arrivals.set(part, arrival);
    this.#wake();
  }

  #askAlone(part: Part): void {
    this.#arrivals.delete(part);
    this.#repeats = this.#repeats.then(() =>
      this.#controller.signal.aborted ? undefined : this.#ask([part]),
    );
  }
}
