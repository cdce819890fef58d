import { checkDepth } from "../support/json.ts";
import type { Arguments, Directive } from "./definition.ts";
import type { ValueNode, VariableNode } from "./syntax.ts";

/** Gives what stands in a variable's place; nothing, to leave out the argument or input field that has it. */
export type Substitute = (variable: VariableNode) => ValueNode | undefined;

export function substituteInArguments(args: Arguments, substitute: Substitute): Arguments {
  return args.flatMap(([name, node]) => {
    const value = substituteInValue(node, substitute, 0);
    return value ? [[name, value] as const] : [];
  });
}

export function substituteInDirectives(
  directives: readonly Directive[],
  substitute: Substitute,
): Directive[] {
  return directives.map(({ name, args }) => ({ name, args: substituteInArguments(args, substitute) }));
}

function substituteInValue(node: ValueNode, substitute: Substitute, depth: number): ValueNode | undefined {
  checkDepth(depth, "An argument");
  const inner = (value: ValueNode): ValueNode | undefined => substituteInValue(value, substitute, depth + 1);
  switch (node.kind) {
    case "Variable":
      return substitute(node);
    case "ListValue":
      return { ...node, values: node.values.map((item) => inner(item) ?? { kind: "NullValue" }) };
    case "ObjectValue": {
      const fields = node.fields.flatMap((field) => {
        const value = inner(field.value);
        return value ? { ...field, value } : [];
      });
      return { ...node, fields };
    }
    default:
      return node;
  }
}
