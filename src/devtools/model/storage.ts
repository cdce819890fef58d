import { isList } from "../../support/json.ts";

type Area = "tab" | "browser";

function storageOf(area: Area): Storage {
  return area === "tab" ? window.sessionStorage : window.localStorage;
}

/** A remembered list, whose items the caller must check. Storage may be absent, forbidden or damaged. */
export function recall(area: Area, name: string): readonly unknown[] {
  try {
    const value: unknown = JSON.parse(storageOf(area).getItem(`tessera-devtools:${name}`) ?? "[]");
    return isList(value) ? value : [];
  } catch {
    return [];
  }
}

export function remember(area: Area, name: string, values: readonly unknown[]): void {
  try {
    storageOf(area).setItem(`tessera-devtools:${name}`, JSON.stringify(values));
  } catch {
    // The panel works without a memory.
  }
}
