import { ensure, NONE } from "../support/collections.ts";
import { isField, isParameterName } from "./definition.ts";
import type { Definition, Directive, Group, Selection, Variable } from "./definition.ts";

import { variableNode } from "./literals.ts";
import { printArguments } from "./print.ts";
import { substituteInArguments, substituteInDirectives } from "./substitute.ts";
import type { Substitute } from "./substitute.ts";

/** The same definition in plain GraphQL: each instance of a fragment is a fragment of its own. */
export function lower(definition: Definition): Definition {
  // The first pass finds the variables that are used as declared, whose names no stand-in may take.
  const survey = new Lowering(definition, new Set());
  survey.run();
  return new Lowering(definition, survey.plain).run();
}

class Lowering {
  readonly plain = new Set<string>();
  readonly #definition: Definition;
  readonly #taken: ReadonlySet<string>;
  /** By variable and default. */
  readonly #standIns = new Map<string, Variable>();
  /** By the selections of an instance. */
  readonly #fragments = new Map<readonly Selection[], Pick<Group, "fragment" | "selections">>();
  readonly #instanceCounts = new Map<string, number>();

  constructor(definition: Definition, taken: ReadonlySet<string>) {
    this.#definition = definition;
    this.#taken = taken;
  }

  run(): Definition {
    const definition = this.#definition;
    const directives = this.#directives(definition.directives, true);
    const selections = this.#selections(definition.selections, true);
    const standIns = [...this.#standIns.values()];
    const declared = definition.variables.filter(({ name }) => !standIns.some((each) => each.name === name));
    return {
      ...definition,
      directives,
      selections,
      variables: [...declared, ...standIns],
      parameters: undefined,
    };
  }

  readonly #substitute: Substitute = ({ name: { value: name }, fallback }) => {
    if (isParameterName(name)) return fallback;
    const declared = this.#definition.variables.find((each) => each.name === name);
    if (!fallback || !declared || declared.fallback || declared.type.endsWith("!")) {
      this.plain.add(name);
      return variableNode(name);
    }
    // Only a variable's own default can apply when it is unset, so this use needs a variable that has it.
    const standIn = ensure(this.#standIns, printArguments([[name, fallback]]), () => {
      const free = !this.#taken.has(name) && ![...this.#standIns.values()].some((each) => each.name === name);
      return {
        ...declared,
        name: free ? name : `${name}__${this.#standIns.size + 1}`,
        fallback,
        standsFor: name,
      };
    });
    return variableNode(standIn.name);
  };

  #selections(selections: readonly Selection[], labelled: boolean): Selection[] {
    return selections.map((node): Selection => {
      const directives = this.#directives(node.directives, labelled);
      if (isField(node)) {
        const args = substituteInArguments(node.args, this.#substitute);
        return {
          ...node,
          args,
          directives,
          selections: node.selections && this.#selections(node.selections, labelled),
        };
      }
      if (!node.fragment)
        return { ...node, directives, selections: this.#selections(node.selections, labelled) };
      return {
        ...node,
        ...ensure(this.#fragments, node.selections, () => this.#fragment(node)),
        args: NONE,
        directives,
      };
    });
  }

  #fragment({ fragment, selections }: Group): Pick<Group, "fragment" | "selections"> {
    const { name, directives } = fragment!;
    const count = (this.#instanceCounts.get(name) ?? 0) + 1;
    this.#instanceCounts.set(name, count);
    return {
      fragment: { name: count > 1 ? `${name}__${count}` : name, directives },
      selections: this.#selections(selections, count === 1),
    };
  }

  /** A label may stand once in a document, so only a fragment's first instance is `labelled`. */
  #directives(directives: readonly Directive[], labelled: boolean): Directive[] {
    return substituteInDirectives(directives, this.#substitute).map(({ name, args }) => {
      const repeated = !labelled && (name === "defer" || name === "stream");
      return { name, args: repeated ? args.filter(([key]) => key !== "label") : args };
    });
  }
}
