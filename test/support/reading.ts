import { TesseraError } from "tessera-graphql/core";
import { onTestFinished, vi } from "vitest";
import { collect, manualClient, settle } from "./manual.ts";

/** Makes objects of one type, as a server would send them. */
export const typed =
  (__typename: string) =>
  (fields: object = {}): any => ({ __typename, ...fields });

export const book = (id: unknown, fields: object = {}): any => ({ __typename: "Book", id, ...fields });

/** A promise's state, readable at any time. */
export function outcome(promise: Promise<unknown>) {
  const state: { settled: boolean; value?: any; error?: any } = { settled: false };
  promise.then(
    (value) => Object.assign(state, { settled: true, value }),
    (error) => Object.assign(state, { settled: true, error }),
  );
  return state;
}

/** The `TesseraError` that an action throws or rejects with. */
export async function failureOf(action: () => unknown): Promise<TesseraError> {
  try {
    await action();
  } catch (error) {
    if (error instanceof TesseraError) return error;
    throw error;
  }
  throw new Error("Expected a failure, but there was none.");
}

/** The warnings printed during this test, which are kept off the console. */
export function captureWarnings(): string[] {
  const messages: string[] = [];
  const spy = vi.spyOn(console, "warn").mockImplementation((...parts) => void messages.push(parts.join(" ")));
  onTestFinished(() => spy.mockRestore());
  return messages;
}

/** A hand-answered client, with the steps that most tests of reading take. */
export function reading(options: object = {}) {
  const { client, requests } = manualClient(options);
  const last = () => requests.at(-1)!;

  /** Starts a query and leaves it unanswered. */
  async function start(document: any, settings: object = {}) {
    const result = outcome(client.query(document, settings));
    await settle();
    return result;
  }

  /** Fetches a query, answers it with `data`, and gives the result's data. */
  async function load(document: any, data: unknown, variables?: object): Promise<any> {
    const result = await start(document, { variables, fetchPolicy: "network-only" });
    if (result.error) throw result.error;
    await last().respond(data);
    if (!result.value) throw result.error ?? new Error("The query did not settle.");
    return result.value.data;
  }

  /** Watches a query until the test ends, and answers it if `data` is given. */
  async function watch(document: any, data?: unknown, settings: object = {}) {
    const watcher = client.watch(document, settings);
    const collected = collect(watcher);
    onTestFinished(collected.stop);
    await settle();
    if (data) await last().respond(data);
    return { ...collected, watcher };
  }

  function follow(fragment: any, ref: object) {
    const collected = collect(client.watchFragment(fragment, ref));
    onTestFinished(collected.stop);
    return collected;
  }

  async function mutate(document: any, data: unknown): Promise<any> {
    const result = client.mutate(document);
    await settle();
    await last().respond(data);
    return (await result).data;
  }

  /** The request for a query, with its text on one line. */
  async function sent(document: any, variables?: object) {
    const result = await start(document, { variables, fetchPolicy: "network-only" });
    if (result.error) throw result.error;
    return { ...last(), query: last().query!.replace(/\s+/g, " ") };
  }

  return { client, store: client.store as any, requests, last, start, load, watch, follow, mutate, sent };
}
