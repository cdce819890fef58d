import { NONE } from "../support/collections.ts";
import type { ValueNode } from "./syntax.ts";

export type Arguments = readonly (readonly [name: string, value: ValueNode])[];

export interface Directive {
  readonly name: string;
  readonly args: Arguments;
}

interface Node {
  readonly directives: readonly Directive[];
  /** The client added it. It never shows in a result, and a response may lack it. */
  readonly hidden?: boolean;
}

export interface Field extends Node {
  readonly name: string;
  /** The response key. */
  readonly alias: string;
  readonly args: Arguments;
  readonly selections?: readonly Selection[];
  /** Makes this field the unconditional marker of these type conditions. */
  readonly cases?: TypeCases;
}

/** An inline fragment, or a spread together with the fragment that it names. */
export interface Group extends Node {
  readonly on?: string;
  /** Stands for `@defer` written on its one field, as graphql-ruby has it. */
  readonly bare?: boolean;
  readonly fragment?: {
    readonly name: string;
    readonly directives: readonly Directive[];
    /** If it has parameters: the fragment before any were given a value. */
    readonly template?: Definition;
  };
  /** What the fragment's parameters were given. `selections` has these values in their places. */
  readonly args?: Arguments;
  /** Tells a group that has `@defer` from every other one of its compiled document. */
  readonly partId?: string;
  readonly selections: readonly Selection[];
}

export type Selection = Field | Group;

/** The type conditions on one object. They keep their nesting, since an inner one may be invalid outside. */
export type TypeCases = Map<string, TypeCases>;

export interface Variable extends Node {
  readonly name: string;
  /** As written, such as `[ID!]!`. */
  readonly type: string;
  readonly fallback?: ValueNode;
  /** In a lowered definition: the declared variable whose value it is sent with. */
  readonly standsFor?: string;
}

/** An operation or fragment, with its spreads resolved. */
export interface Definition extends Group {
  readonly kind: "query" | "mutation" | "subscription" | "fragment";
  readonly name?: string;
  readonly variables: readonly Variable[];
  /** A fragment's own variables, if it has any. Its selections know each by `parameterName`. */
  readonly parameters?: readonly Variable[];
  /** For a query that was cut down to one object and lasts: the response keys on the way there. */
  readonly way?: readonly string[];
  /** The id under which the document's author persisted it. */
  readonly documentId?: string;
}

export function isField(selection: Selection): selection is Field {
  return "alias" in selection;
}

export function hiddenField(name: string, alias = name, selections?: readonly Selection[]): Field {
  return { name, alias, args: NONE, directives: NONE, selections, hidden: true };
}

/** The fields of one object, from all its fragments. */
export function fieldsIn(selections: readonly Selection[] = NONE): Field[] {
  return selections.flatMap((node) => (isField(node) ? node : fieldsIn(node.selections)));
}

/** All that is selected under one response key of an object. */
export function selectionsUnder(selections: readonly Selection[] | undefined, alias: string): Selection[] {
  return fieldsIn(selections).flatMap((field) => (field.alias === alias && field.selections) || []);
}

export function directive(node: Node | undefined, name: string): Directive | undefined {
  return node?.directives.find((each) => each.name === name);
}

/** A field marked `@client`: it is never sent, and only the program writes it. */
export function isLocal(selection: Selection): boolean {
  return selection.directives.length > 0 && isField(selection) && !!directive(selection, "client");
}

export function argument(args: Arguments, name: string): ValueNode | undefined {
  return args.find((each) => each[0] === name)?.[1];
}

/** The variable that an argument is given, if it is given just that. */
export function variableIn(args: Arguments, name: string): string | undefined {
  const value = argument(args, name);
  return value?.kind === "Variable" ? value.name.value : undefined;
}

/** The response key that is present when the condition `on` holds. */
export function markerKey(marker: Field, on: string): string {
  return `${marker.alias}_${on}`;
}

export function without(directives: readonly Directive[], ...unwanted: string[]): Directive[] {
  return directives.filter(({ name }) => !unwanted.includes(name));
}

/** No document can spell this name, so no operation's variable is taken for the parameter. */
export function parameterName(fragment: string | undefined, name: string): string {
  return `${fragment}.${name}`;
}

export function isParameterName(name: string): boolean {
  return name.includes(".");
}
