import { ensure, NONE } from "../support/collections.ts";
import { augment } from "./augment.ts";
import type { CompileOptions } from "./augment.ts";
import { checkClashes } from "./clashes.ts";
import { fieldsIn, isLocal } from "./definition.ts";
import type { Definition } from "./definition.ts";
import { noteNames } from "./known-names.ts";
import { completeLean } from "./lean.ts";
import { lower } from "./lower.ts";
import { syntaxOf } from "./parse.ts";
import { print } from "./print.ts";
import { resolve, resolveLaterFragments } from "./resolve.ts";
import type { AnyDocument } from "./types.ts";

/** A definition with the client's additions, and the text that goes to the server. */
export interface Compiled extends Definition {
  readonly text: string;
  /** The text has `@defer` or `@stream`. */
  readonly incremental: boolean;
  /** The names of the variables that the text uses, declared or not. */
  readonly needs: readonly string[];
  /** It spreads some fragment. */
  readonly spreads: boolean;
  /** Every field at its root is `@client`, so a server has nothing to say. */
  readonly localOnly: boolean;
  /** What `text` is printed from, with its client directives still in it. */
  readonly lowered: Definition;
  /** The definition as its author wrote it. */
  readonly source: Definition;
}

export const CLIENT_DIRECTIVES: readonly string[] = [
  "identity",
  "connection",
  "unmask",
  "_unmask",
  "client",
  "refetchable",
];

/** Bounds the caches for programs that build document texts at run time. */
const MAX_TEXTS = 2000;

/** What has been worked out of one document. */
interface Reading {
  readonly definition: Definition;
  fragments?: readonly Definition[];
}

const byObject = new WeakMap<object, Reading>();
const byText = new Map<string, Reading>();
const interned = new Map<string, Definition>();
const compiled = new WeakMap<Definition, WeakMap<object, Map<string, Compiled>>>();

function cached<Value>(table: Map<string, Value>, text: string, make: () => Value): Value {
  if (table.size > MAX_TEXTS) table.delete(table.keys().next().value!);
  return ensure(table, text, make);
}

/** One object for equal definitions, so that a document made anew on each render is still one operation. */
export function intern(definition: Definition): Definition {
  return cached(
    interned,
    `${definition.documentId}\0${definition.way?.join()}\0${print(definition).text}`,
    () => definition,
  );
}

function readingOf(document: AnyDocument): Reading {
  const read = (): Reading => {
    const syntax = syntaxOf(document);
    const definition = resolve(syntax);
    if (process.env.NODE_ENV !== "production") noteNames(syntax.definitions);
    const { documentId, __meta__ } = document as { documentId?: string; __meta__?: { hash?: string } };
    return { definition: intern({ ...definition, documentId: documentId ?? __meta__?.hash }) };
  };
  return typeof document === "string" ? cached(byText, document, read) : ensure(byObject, document, read);
}

/** What a document means: its first operation, or else its first fragment. */
export function definitionOf(document: AnyDocument): Definition {
  return readingOf(document).definition;
}

/**
 * The fragments that a document may mean, in its order and each name once. The first is always what
 * `definitionOf` gives, so a document with an operation gives that alone.
 */
export function fragmentsOf(document: AnyDocument): readonly Definition[] {
  const reading = readingOf(document);
  if (!reading.fragments) {
    const { definition } = reading;
    const others = definition.kind === "fragment" ? resolveLaterFragments(syntaxOf(document)) : NONE;
    reading.fragments = [definition, ...others.map(intern)];
  }
  return reading.fragments;
}

/** Compiles once for each set of options, however many clients have them. The result is deterministic. */
export function compileDefinition(source: Definition, options: CompileOptions): Compiled {
  const bySchema = ensure(compiled, source, () => new WeakMap());
  const variants = ensure(bySchema, options.schema ?? source, () => new Map());
  const variant = JSON.stringify([options.autoId, options.incremental, options.identity, options.leanText]);
  return ensure(variants, variant, () => build(source, options));
}

function build(source: Definition, options: CompileOptions): Compiled {
  const augmented = augment(source, options);
  const definition = options.leanText ? completeLean(augmented, options) : augmented;
  const omit = options.incremental === false ? [...CLIENT_DIRECTIVES, "defer", "stream"] : CLIENT_DIRECTIVES;
  const written = print(definition, omit);
  const lowered = written.plain ? definition : lower(definition);
  if (!written.plain && source.kind !== "fragment") checkClashes(lowered.selections);
  const { text, uses } = written.plain ? written : print(lowered, omit);
  return {
    ...definition,
    variables: lowered.variables.filter(({ name }) => uses.has(`$${name}`)),
    text,
    needs: [...uses].filter((use) => use[0] === "$").map((use) => use.slice(1)),
    incremental: uses.has("@defer") || uses.has("@stream"),
    // Each fragment is printed on a line of its own.
    spreads: text.includes("\n"),
    localOnly: fieldsIn(source.selections).every(isLocal),
    lowered,
    source,
  };
}

export function compile(document: AnyDocument, options: CompileOptions = {}): Compiled {
  return compileDefinition(definitionOf(document), options);
}
