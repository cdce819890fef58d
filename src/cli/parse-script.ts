import { tsPlugin } from "@sveltejs/acorn-typescript";
import { Parser } from "acorn";
import type { TextFile } from "./sources.ts";
import { tsxGenerics } from "./tsx-generics.ts";

/** Lets pass what is for a compiler to judge, such as a component that shares its name with an imported type. */
function lenient(Base: typeof Parser): typeof Parser {
  return class extends Base {
    raiseRecoverable(): void {}
  } as typeof Parser;
}

function withAcorn({ name, text }: TextFile, ...plugins: (typeof lenient)[]): unknown {
  // In a .ts file, `<T>value` is a type assertion and not an element.
  const language = /\.[cm]?ts$/i.test(name)
    ? [tsPlugin({ jsx: false })]
    : [tsPlugin({ jsx: true }), tsxGenerics];
  return Parser.extend(...language, ...plugins).parse(text, {
    ecmaVersion: "latest",
    sourceType: "module",
    locations: true,
    allowReturnOutsideFunction: true,
    allowImportExportEverywhere: true,
  });
}

async function withBabel({ name, text }: TextFile): Promise<unknown> {
  const { parse } = await import("@babel/parser");
  const language = /\.[cm]?tsx?$/i.test(name) ? "typescript" : "flow";
  return parse(text, {
    sourceType: "unambiguous",
    errorRecovery: true,
    attachComment: false,
    plugins: ["estree", language, "decorators", ...(/\.[cm]?ts$/i.test(name) ? [] : (["jsx"] as const))],
  }).program;
}

/**
 * The ESTree of a JavaScript or TypeScript file. Babel's parser is several times the size of Acorn,
 * so it is only an optional peer, for what Acorn cannot read: projects with Flow have it anyway.
 * @throws Acorn's error, with the offset in `pos`.
 */
export async function parseScript(file: TextFile): Promise<unknown> {
  try {
    // Strict first: the TypeScript plugin tells some forms apart by which one fails.
    return withAcorn(file);
  } catch {
    try {
      return withAcorn(file, lenient);
    } catch (error) {
      return await withBabel(file).catch(() => Promise.reject(error));
    }
  }
}
