import { operationOfRef } from "../store/operation.ts";

/** Keeps from collection the records that a result's refs lead to. Gives the release. */
export function holdResult(data: unknown): () => void {
  const operation = operationOfRef(data);
  const holder = {};
  operation?.hold(holder);
  return () => operation?.release(holder);
}
