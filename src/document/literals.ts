import { own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { ValueNode } from "./syntax.ts";

/** The value that is written in a document. A variable that has none gives undefined. */
export function valueOf(node: ValueNode, variables?: JsonObject): unknown {
  switch (node.kind) {
    case "Variable":
      return own(variables, node.name.value);
    case "NullValue":
      return null;
    case "IntValue":
    case "FloatValue":
      return Number(node.value);
    case "ListValue":
      return node.values.map((item) => valueOf(item, variables));
    case "ObjectValue":
      return Object.fromEntries(
        node.fields.map((field) => [field.name.value, valueOf(field.value, variables)]),
      );
    default:
      return node.value;
  }
}
