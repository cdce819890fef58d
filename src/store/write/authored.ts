import type { Plan } from "../../plan/types.ts";
import { NONE } from "../../support/collections.ts";
import type { StoreRecord } from "../records/record.ts";
import type { WriteIntent, WriterParts } from "./parts.ts";
import type { ResponseObject } from "./response-object.ts";
import { ResponseWriter } from "./response-writer.ts";

const AUTHORED: WriteIntent = { pages: { kind: "restart" }, authored: true };

/** Writes data that the program gave, as a response of one payload. Must run inside a transaction. */
export function writeAuthored(
  parts: WriterParts,
  root: StoreRecord,
  plan: Plan,
  data: unknown,
): ResponseObject {
  const writer = new ResponseWriter(parts, { root, plan, intent: AUTHORED });
  writer.write([{ kind: "data", data, errors: NONE, open: false, placeholders: false }]);
  return writer.tree.root!;
}
