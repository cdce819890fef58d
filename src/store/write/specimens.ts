import type { Plan } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import { FieldWriter } from "./field-writer.ts";
import { LinkWriter } from "./links.ts";
import { ObjectWriter } from "./object-writer.ts";
import type { WriterParts } from "./parts.ts";
import { ResponseObject } from "./response-object.ts";
import { ResponseTree } from "./response-tree.ts";

const specimens = new WeakMap<WriterParts, unknown[]>();

/**
 * Keeps one idle object of each class that a payload makes, for as long as the store lives. V8 throws optimized
 * code away when it collects the last object of a class, which the benchmark shows to double the time of a write.
 */
export function keepSpecimens(parts: WriterParts, plan: Plan): void {
  ensure(specimens, parts, () => {
    const tree = new ResponseTree();
    const intent = { pages: { kind: "keep" } } as const;
    const fields = new FieldWriter(parts, tree, intent);
    const response = { tree, intent, streams: undefined, placeholders: false, delivered() {} };
    return [
      new ObjectWriter(
        parts,
        response,
        { fields, links: new LinkWriter(parts, tree, fields) },
        { path: NONE, errors: NONE },
      ),
      new ResponseObject(parts.records.root, plan.unread, {}),
      parts.reader.inspect(null, plan),
    ];
  });
}
