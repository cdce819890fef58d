import { ensure } from "../support/collections.ts";
import { augment } from "./augment.ts";
import type { CompileOptions } from "./augment.ts";
import type { Definition } from "./definition.ts";
import { syntaxOf } from "./parse.ts";
import { print } from "./print.ts";
import { resolve } from "./resolve.ts";
import type { AnyDocument } from "./types.ts";

/** A definition with the client's additions, and the text that goes to the server. */
export interface Compiled extends Definition {
  readonly text: string;
  /** The text has `@defer` or `@stream`. */
  readonly incremental: boolean;
  /** It spreads some fragment. */
  readonly spreads: boolean;
  /** The definition as its author wrote it. */
  readonly source: Definition;
}

const CLIENT_DIRECTIVES = ["identity", "connection", "unmask", "_unmask"];

/** Bounds the cache for programs that build document texts at run time. */
const MAX_TEXTS = 2000;

const byObject = new WeakMap<object, Definition>();
const byText = new Map<string, Definition>();
const compiled = new WeakMap<Definition, WeakMap<object, Map<string, Compiled>>>();

function cached(text: string, make: () => Definition): Definition {
  if (byText.size > MAX_TEXTS) byText.delete(byText.keys().next().value!);
  return ensure(byText, text, make);
}

/** One object for equal definitions, so that a document made anew on each render is still one operation. */
export function intern(definition: Definition): Definition {
  return cached(`\0${definition.documentId}\0${print(definition).text}`, () => definition);
}

export function definitionOf(document: AnyDocument): Definition {
  const make = (): Definition => {
    const definition = resolve(syntaxOf(document));
    const { documentId, __meta__ } = document as { documentId?: string; __meta__?: { hash?: string } };
    return intern({ ...definition, documentId: documentId ?? __meta__?.hash });
  };
  return typeof document === "string" ? cached(document, make) : ensure(byObject, document, make);
}

/** Compiles once for each set of options, however many clients have them. The result is deterministic. */
export function compileDefinition(source: Definition, options: CompileOptions): Compiled {
  const bySchema = ensure(compiled, source, () => new WeakMap());
  const variants = ensure(bySchema, options.schema ?? source, () => new Map());
  return ensure(variants, JSON.stringify([options.autoId, options.incremental, options.identity]), () => {
    const definition = augment(source, options);
    const omit =
      options.incremental === false ? [...CLIENT_DIRECTIVES, "defer", "stream"] : CLIENT_DIRECTIVES;
    const { text, uses } = print(definition, omit);
    return {
      ...definition,
      variables: source.variables.filter(({ name }) => uses.has(`$${name}`)),
      text,
      incremental: uses.has("@defer") || uses.has("@stream"),
      // Each fragment is printed on a line of its own.
      spreads: text.includes("\n"),
      source,
    };
  });
}

export function compile(document: AnyDocument, options: CompileOptions = {}): Compiled {
  return compileDefinition(definitionOf(document), options);
}
