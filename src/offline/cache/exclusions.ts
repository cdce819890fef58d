import { fieldNameOf } from "../../plan/storage-key.ts";
import type { StoreParts } from "../../store/parts.ts";
import { ensure } from "../../support/collections.ts";

export type IsExcluded = (typename: string, key: string) => boolean;

/** Makes the test of whether `exclude` names a stored field, on its own type or on an interface of that. */
export function exclusionsOf({ types, warnings }: StoreParts, exclude: readonly string[]): IsExcluded {
  const typesByField = new Map<string, string[]>();
  for (const name of exclude) {
    if (process.env.NODE_ENV !== "production" && !/^\w+\.\w+$/.test(name))
      warnings.warn(`"${name}" in \`exclude\` keeps nothing from being saved. Write it as "Type.field".`);
    const dot = name.indexOf(".");
    if (dot > 0) ensure(typesByField, name.slice(dot + 1), () => []).push(name.slice(0, dot));
  }
  if (!typesByField.size) return () => false;
  return (typename, key) => !!typesByField.get(fieldNameOf(key))?.some((on) => types.answer(typename, on));
}
