import { tsPlugin } from "@sveltejs/acorn-typescript";
import { Parser } from "acorn";
import type { TextFile } from "./sources.ts";

function withAcorn({ name, text }: TextFile, sourceType: "module" | "script"): unknown {
  // In a .ts file, `<T>value` is a type assertion and not an element.
  return Parser.extend(tsPlugin({ jsx: !/\.[cm]?ts$/i.test(name) })).parse(text, {
    ecmaVersion: "latest",
    sourceType,
    locations: true,
    allowReturnOutsideFunction: true,
    allowImportExportEverywhere: true,
    checkPrivateFields: false,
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
    return withAcorn(file, "module");
  } catch (error) {
    try {
      return withAcorn(file, "script");
    } catch {
      return await withBabel(file).catch(() => Promise.reject(error));
    }
  }
}
