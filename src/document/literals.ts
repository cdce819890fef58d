import { own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { ValueNode, VariableNode } from "./syntax.ts";

/** The value that is written in a document. A variable that has none gives undefined. */
export function valueOf(node: ValueNode, variables?: JsonObject): unknown {
  switch (node.kind) {
    case "Variable": {
      const value = own(variables, node.name.value);
      return value === undefined && node.fallback ? valueOf(node.fallback) : value;
    }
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

export function variableNode(name: string, fallback?: ValueNode): VariableNode {
  return { kind: "Variable", name: { kind: "Name", value: name }, fallback };
}
