import { useInsertionEffect, useRef } from "react";

/** The value from the last committed render, for callbacks that keep their identity. */
export function useLatest<Value>(value: Value): { readonly current: Value } {
  const latest = useRef(value);
  useInsertionEffect(() => void (latest.current = value));
  return latest;
}
