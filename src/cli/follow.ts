import { basename, dirname, resolve, sep } from "node:path";
import { ensure } from "../support/collections.ts";
import { SCRIPT_EXTENSION } from "./find-files.ts";
import type { Script, Value } from "./script.ts";

/** A value, and the script in which its names have their meaning. */
export interface Located {
  readonly script: Script;
  readonly value: Value;
}

/** Gives all that a value may stand for, through variables, imports and exports. */
export type Follow = (start: Located) => Located[];

/** The same for each way to write a module's path: with or without its extension, or by its folder. */
function moduleOf(path: string): string {
  return resolve(path)
    .replace(SCRIPT_EXTENSION, "")
    .replace(/[\\/]index$/, "");
}

export function createFollow(scripts: readonly Script[]): Follow {
  const exportsByName = new Map<string, Located[]>();
  for (const script of scripts) {
    for (const [name, value] of script.exports) ensure(exportsByName, name, () => []).push({ script, value });
  }

  function imported(importer: Script, from: string, name: string): Located[] {
    if (/\.(graphql|gql)$/i.test(from)) return [];
    const path = moduleOf(resolve(dirname(importer.name), from));
    // A path alias is the bundler's to resolve, so only its last part tells which module is meant.
    const ending = from.startsWith(".") ? path : sep + basename(path);
    const namesakes = exportsByName.get(name) ?? [];
    const exact = namesakes.filter(({ script }) => moduleOf(script.name).endsWith(ending));
    if (exact.length > 0 || name === "default") return exact;
    // A folder's index may pass the name on with `export *`.
    return namesakes.filter(({ script }) => moduleOf(script.name).includes(ending + sep));
  }

  /** Where a name leads in one step; nothing if the value is not a name. */
  function step({ script, value }: Located): Located[] | undefined {
    switch (value.kind) {
      case "variable":
        return (script.variables.get(value.name) ?? []).map((each) => ({ script, value: each }));
      case "import":
        return imported(script, value.from, value.name);
      case "member": {
        const [object, ...others] = script.variables.get(value.object) ?? [];
        const isNamespace = object?.kind === "namespace" && others.length === 0;
        return isNamespace ? imported(script, object.from, value.name) : [];
      }
      default:
        return undefined;
    }
  }

  return (start) => {
    const ends: Located[] = [];
    const seen = new Set([start.value]);
    const pending = [start];
    for (const current of pending) {
      const next = step(current);
      // A name that leads nowhere is an end too: its value is not known.
      if (!next?.length) ends.push(current);
      for (const each of next ?? []) {
        if (!seen.has(each.value)) pending.push(each);
        seen.add(each.value);
      }
    }
    return ends.length > 0 ? ends : [start];
  };
}
