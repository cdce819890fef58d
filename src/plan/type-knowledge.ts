import type { IdentityScope, SchemaModule } from "../document/schema-module.ts";
import { ensure } from "../support/collections.ts";
import { own } from "../support/json.ts";

export type ConditionRow = readonly [typename: string, on: string, holds: boolean];

/** The field that a document has marked with `@identity`. */
export interface MarkedKey {
  readonly field: string;
  readonly scope: IdentityScope;
}

/** How the owner of the knowledge follows its changes. */
export interface KnowledgeEvents {
  /** Keeps a step that takes a lesson back, should the write that taught it fail. */
  onRollback(undo: () => void): void;
  /** There is a new answer, which may replace a guess. */
  answered(): void;
  /** An answer that was given before has turned out wrong. */
  corrected(): void;
}

const USUAL_ROOT = "Query";

/** The type of the root record. */
export function queryRootName(schema: SchemaModule | undefined): string {
  return schema?.roots.query ?? USUAL_ROOT;
}

/** What one client knows about the schema's types: from the schema module, and from what servers have sent. */
export class TypeKnowledge {
  /** Rises whenever something derived from this knowledge may have become wrong. */
  revision = 0;
  /** The name of the query root's type. */
  queryRoot: string;
  readonly markedKeys = new Map<string, MarkedKey>();
  /** By typename, the names of the fields that are known to be local. */
  readonly localFields = new Map<string, Set<string>>();
  /** By typename, then by condition. */
  readonly #learned = new Map<string, Map<string, boolean>>();
  readonly #objectTypes = new Set<string>();
  readonly #possibleTypes: SchemaModule["possibleTypes"] | undefined;
  readonly #events: KnowledgeEvents;

  constructor(schema: SchemaModule | undefined, events: KnowledgeEvents) {
    this.#possibleTypes = schema?.possibleTypes;
    this.#events = events;
    this.queryRoot = queryRootName(schema);
  }

  /** Whether a type condition holds for an object type, from the best source there is. */
  answer(typename: string, on: string): boolean | undefined {
    if (typename === on) return true;
    const known = this.#declared(typename, on) ?? this.#learned.get(typename)?.get(on);
    if (known !== undefined) return known;
    return this.#objectTypes.has(on) ? false : undefined;
  }

  /** Whether the answer is a no that rests only on what some response lacked. */
  isDoubtful(typename: string, on: string): boolean {
    return this.#learned.get(typename)?.get(on) === false && !this.#objectTypes.has(on);
  }

  isObjectType(name: string): boolean {
    return this.#objectTypes.has(name);
  }

  /** Takes note of a name that a server gave as a `__typename`. */
  sawObjectType(name: string): void {
    if (!this.#objectTypes.has(name)) this.#addObjectType(name);
  }

  #addObjectType(name: string): void {
    this.#objectTypes.add(name);
    this.#onRollback(() => this.#objectTypes.delete(name));
    this.#events.answered();
  }

  learn(typename: string, on: string, holds: boolean): void {
    if (typename === on) return this.sawObjectType(on);
    const known = this.answer(typename, on);
    const corrects = holds && known === false && this.#declared(typename, on) === undefined;
    if (!corrects && known !== undefined) return;
    const answers = ensure(this.#learned, typename, () => new Map());
    answers.set(on, holds);
    this.#onRollback(() => (corrects ? answers.set(on, false) : answers.delete(on)));
    this.#events.answered();
    if (!corrects) return;
    this.revision++;
    this.#events.corrected();
  }

  /** Without a schema module the root record stays a `Query`, as policies know it, and gains its real name. */
  sawQueryRoot(name: string): void {
    if (this.#possibleTypes || this.queryRoot !== USUAL_ROOT || name === USUAL_ROOT) return;
    this.learn(USUAL_ROOT, name, true);
    this.queryRoot = name;
    this.revision++;
    this.#onRollback(() => (this.queryRoot = USUAL_ROOT));
  }

  /** The first field to be marked stands, so that records do not move. */
  markKey(typename: string, key: MarkedKey): void {
    if (this.markedKeys.has(typename)) return;
    this.markedKeys.set(typename, key);
    this.revision++;
    this.#onRollback(() => this.markedKeys.delete(typename));
  }

  sawLocalField(typename: string, name: string): void {
    ensure(this.localFields, typename, () => new Set()).add(name);
  }

  /** All that `learn` needs to rebuild the answers. An object type is a condition that holds for itself. */
  rows(): ConditionRow[] {
    const rows: ConditionRow[] = [];
    for (const [typename, answers] of this.#learned) {
      for (const [on, holds] of answers) rows.push([typename, on, holds]);
    }
    for (const name of this.#objectTypes) rows.push([name, name, true]);
    return rows;
  }

  #declared(typename: string, on: string): boolean | undefined {
    const possibleTypes = this.#possibleTypes;
    if (!possibleTypes) return undefined;
    const members = own(possibleTypes, on);
    if (!members) return false;
    if (members.includes(typename)) return true;
    // A type that is in no list is newer than the schema module.
    return Object.values(possibleTypes).some((list) => list.includes(typename)) ? false : undefined;
  }

  #onRollback(undo: () => unknown): void {
    this.#events.onRollback(() => {
      undo();
      this.revision++;
    });
  }
}
