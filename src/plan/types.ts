// Plans, shapes and fields refer to each other, so their types stand together.
import type { Field, Group, Selection, Arguments } from "../document/definition.ts";
import type { FieldScalar } from "../document/scalars.ts";
import type { IdentityScope } from "../document/schema-module.ts";
import type { BoundVariables } from "../document/variables.ts";
import type { JsonObject } from "../support/json.ts";
import type { FieldPolicy, StoreOptions } from "./options.ts";
import type { TypeKnowledge } from "./type-knowledge.ts";

/**
 * `masked` and `unmasked` plans read: they differ in whether they enter spreads, and take a deferred group
 * only once it has arrived. A `full` plan has all that the server is asked for, and writes.
 */
export type Mode = "masked" | "unmasked" | "full";

export interface Selecting {
  readonly selections?: readonly Selection[];
}

/** What the plans of one operation share. */
export interface PlanContext {
  readonly options: StoreOptions;
  readonly types: TypeKnowledge;
  /** Absent for refs that come from no operation. */
  readonly document: Selecting | undefined;
  readonly variables: BoundVariables;
  /** It serves the refs that come from no operation, and so lasts as long as its store. */
  readonly permanent: boolean;
  /** Whether an object of this type at the top is the root of one mutation or event, and not the store's. */
  isOwnRoot(typename: string): boolean;
  /** The one plan of a fragment or group. On a paged object it shows the rows of `window`. */
  plan(mode: Mode, of: Selecting, window?: PageWindow): Plan;
}

/** A deferred group, and the one around it. */
export interface Part {
  readonly group: Group;
  readonly parent: Part | undefined;
}

/** One place where something is selected. */
export interface Use<Node = Selecting> {
  readonly node: Node;
  readonly part?: Part;
  /** The part begins on this same object, not further up. */
  readonly deferredHere?: boolean;
  /** It comes through a spread whose fields the outer result hides. */
  readonly masked?: boolean;
}

/** The stretch of a paged list that one field's arguments ask for. */
export interface PageWindow {
  readonly by: "cursor" | "offset";
  /** The response key of the field that has the arguments. */
  readonly alias: string;
  readonly backward: boolean;
  /** The cursor or offset that it starts from; undefined at the list's own end. */
  readonly from: unknown;
  readonly size: number | undefined;
  /** The fields of the wrapper that hold rows. Empty if the paged field is the list itself. */
  readonly lists: readonly string[];
  /** The full plan below the paged field, which says what a row must have to be shown. */
  needs(): Plan | undefined;
}

/** What only one object can tell about itself. */
export interface ObjectFacts {
  readonly typename: string;
  /** It is the root of the store, or of a mutation or event. */
  readonly root: boolean;
  /** Whether a type condition holds, where the type has no sure answer. */
  guess(on: string): boolean | undefined;
  /** Tells a reading plan whether a deferred group is there. */
  arrived?(group: Group): boolean;
}

/** The selections on one object of a result, under one operation's variables. */
export interface Plan {
  readonly context: PlanContext;
  readonly mode: Mode;
  readonly uses: readonly Use[];
  /** The operation, fragment or deferred group whose plan it lies in. */
  readonly top: Selecting;
  /** It belongs to a field, and is not the top of an operation or fragment. */
  readonly nested: boolean;
  /** On a paged wrapper and on its `pageInfo`. */
  readonly window: PageWindow | undefined;
  /** Something at or below it may come in a later part. */
  readonly defers: boolean;
  /** The shape of no fields, for a view before its first read. */
  readonly unread: Shape;
  /** The same selections with nothing masked, and only what they defer themselves deferred. */
  readonly whole: Plan;
  /** The shape for a type, if it is known and depends on nothing else. That is nearly always so. */
  shapeOfType(typename: string): Shape | undefined;
  /** Decides each condition, and merges the fields that remain. */
  shapeOf(object: ObjectFacts): Shape;
}

/** All selections of one response key, merged. */
export interface ShapeField {
  readonly name: string;
  readonly alias: string;
  /** Where a record stores it. */
  readonly key: string;
  readonly args: JsonObject;
  readonly uses: readonly Use<Field>[];
  /** The plan of the objects that it leads to; a leaf has none. */
  readonly plan: Plan | undefined;
  /** Only the client asked for it. */
  readonly hidden: boolean;
  /** It is marked `@client`. */
  readonly local: boolean;
  /** The user selected it outside every `@defer`. */
  readonly required: boolean;
  /** Its alias is also a property of every object, such as `constructor`. */
  readonly inherited: boolean;
  readonly streamed: boolean;
  /** It holds the rows of a paged list, and this is the stretch of them that it asks for. */
  readonly window: PageWindow | undefined;
  /** It is a field of `pageInfo` that describes the ends of this stretch. */
  readonly describes: PageWindow | undefined;
  /** For a connection that is also selected without `@connection`, the key which that selection reads. */
  readonly plainKey: string | undefined;
  /** Its custom scalar, where the client parses that. */
  readonly scalar: FieldScalar | undefined;
  readonly policy: FieldPolicy | undefined;
  /** The scope of its `@identity`. */
  readonly identity: IdentityScope | undefined;
  /** Its value is just what the record has under `key`: no policy, scalar, page or initial value has a say. */
  readonly direct: boolean;
}

/** What was decided about the conditions on one object. */
export interface Decisions {
  /** The named spreads that apply, each with the arguments of its first use. */
  readonly spreads: ReadonlyMap<string, Arguments>;
  /** Nothing has answered some condition: one that the result needs now, or only one that is deferred. */
  readonly unanswered: "required" | "deferred" | undefined;
  /** It leaves out a deferred group that has not arrived. */
  readonly withholds: boolean;
  /** Some condition has no sure answer for the type. */
  readonly guessed: boolean;
  /** Those of them that were taken not to hold. */
  readonly deniedByGuess: readonly string[];
  /** Response keys that would show a condition to hold which was taken not to. */
  readonly doubts: readonly string[];
}

/** A plan with its conditions decided: the flat list of fields that one object has. */
export interface Shape extends Decisions {
  readonly plan: Plan;
  readonly typename: string;
  readonly fields: readonly ShapeField[];
  /** The storage keys of the fields, each with what it holds. */
  readonly keys: ReadonlyMap<string, "leaf" | "link">;
  /** Its rules of identity, as of a revision of the type knowledge. Worked out on first use, and again when that changes. */
  identity: { readonly revision: number; readonly rules: KeyRules } | undefined;
}

export type KeyField = Pick<ShapeField, "name" | "alias" | "key" | "hidden" | "inherited"> &
  Partial<Pick<ShapeField, "identity" | "plan" | "uses">>;

/** One way to name an object from the fields that a selection has. A singleton needs none. */
export interface KeyRule {
  /** The name of the table that its records go in. */
  readonly table: string;
  readonly fields: readonly KeyField[];
}

export interface KeyRules {
  /** The rules that the selected fields allow, strongest first. */
  readonly rules: readonly KeyRule[];
  /** The type has this key, and the selection lacks some of it. */
  readonly lacking?: readonly string[];
  /** The object is the query root. */
  readonly root?: boolean;
}
