import { failure, messageOf } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import { guarded } from "../support/guarded.ts";

/**
 * Where `persist` and `queueOffline` keep their entries. The two can share one.
 * @example const storage: PersistStorage = indexedDb("app");
 */
export interface PersistStorage {
  /** Tabs whose storages have the same name tell each other of a sign-out or an answer, and take turns to send. */
  readonly name?: string;
  /** Gives the entries. It may leave out those whose keys do not begin with `prefix`. */
  read(prefix?: string): Promise<Iterable<[key: string, value: string]>>;
  /** Makes all of the changes or none. `undefined` deletes. */
  write(changes: ReadonlyMap<string, string | undefined>): Promise<void>;
}

export type Changes = Map<string, string | undefined>;

/** Tells the app what went wrong with the storage, as in "The storage could not be read". */
export type Report = (problem: string, cause?: unknown) => void;

export function reporter(onError: ((error: TesseraError) => void) | undefined): Report {
  return (problem, cause) => {
    const error = failure(
      "STORAGE",
      cause === undefined ? `${problem}.` : `${problem}: ${messageOf(cause).replace(/\.$/, "")}.`,
      process.env.NODE_ENV !== "production" &&
        "The app goes on from memory. Check that the browser allows storage, and has room.",
      { cause },
    );
    if (onError) guarded(() => onError(error));
    else if (process.env.NODE_ENV !== "production") console.warn(`Tessera: ${error.message}`);
  };
}

export async function readEntries(storage: PersistStorage, prefix: string): Promise<Map<string, string>> {
  return new Map([...(await storage.read(prefix))].filter(([key]) => key.startsWith(prefix)));
}

export function deletionsOf(keys: Iterable<string>): Changes {
  return new Map([...keys].map((key) => [key, undefined]));
}

/** In hexadecimal. React Native has no `crypto`, and an insecure page no `randomUUID`. */
export function randomId(bytes: number): string {
  const values = Uint8Array.from({ length: bytes }, () => Math.random() * 256);
  (globalThis.crypto as Crypto | undefined)?.getRandomValues(values);
  return Array.from(values, (value) => value.toString(16).padStart(2, "0")).join("");
}

/** FNV-1a, from two starting values. */
export function digest(text: string): string {
  const hash = (start: number): string => {
    let value = start;
    for (let index = 0; index < text.length; index++)
      value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
    return (value >>> 0).toString(16).padStart(8, "0");
  };
  return hash(0x811c9dc5) + hash(text.length);
}

/** Runs tasks one after another, whether or not they fail. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<Value>(task: () => Value | Promise<Value>): Promise<Value> {
    const result = this.#last.then(task);
    this.#last = result.catch(() => {});
    return result;
  }
}
