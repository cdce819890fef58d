/** Where Babel puts, and looks for, the async iterator on an engine that has no symbol for it, such as Hermes. */
const BABEL_KEY = "@@asyncIterator";

/**
 * The key to give an object's async iterator method, so that `for await` finds it on Hermes too.
 * It is typed as the symbol, so a class with `[ASYNC_ITERATOR]() {…}` is an `AsyncIterable`.
 */
export const ASYNC_ITERATOR: typeof Symbol.asyncIterator = ((Symbol as Partial<SymbolConstructor>)
  .asyncIterator ?? BABEL_KEY) as typeof Symbol.asyncIterator;

/**
 * Starts iterating, also over what was compiled for an engine with no `Symbol.asyncIterator`.
 * Gives nothing for a value that is not an async iterable.
 */
export function asyncIteratorOf<Value>(iterable: AsyncIterable<Value>): AsyncIterator<Value>;
export function asyncIteratorOf(value: unknown): AsyncIterator<unknown> | undefined;
export function asyncIteratorOf(value: unknown): AsyncIterator<unknown> | undefined {
  const methods = Object(value) as Record<PropertyKey, unknown>;
  // The symbol is read afresh, since a polyfill may load after this module. The last key is esbuild's.
  for (const key of [Symbol.asyncIterator, BABEL_KEY, Symbol.for("Symbol.asyncIterator")]) {
    const method = methods[key];
    if (typeof method === "function") return method.call(value) as AsyncIterator<unknown>;
  }
  return undefined;
}
