import type { PlanContext, ShapeField, PageWindow } from "../../plan/types.ts";
import { NONE, ensure } from "../../support/collections.ts";
import { copy, equal, isList } from "../../support/json.ts";
import type { Warnings } from "../../support/warnings.ts";
import { pagesOf, rowsOf } from "../lists/pages.ts";
import { INVALIDATED, isGone, noteOf, spoiledOf } from "../records/annotations.ts";
import type { Note, Spoiled } from "../records/annotations.ts";
import { blank, linksIn, mapLinks, StoreRecord } from "../records/record.ts";
import { meets, mayMeet } from "./failures.ts";
import type { Refs } from "./refs.ts";
import { Spans } from "./spans.ts";
import type { Answers, Span } from "./spans.ts";

/** A field as one selection sees it. */
export interface FieldState {
  /** Undefined if the store lacks it. */
  readonly value: unknown;
  readonly note: Note | undefined;
  /** A paged list has fewer rows than the selection asks for. */
  readonly short?: boolean;
  /** The records that nulls stand for. The value changes if one is evicted, or gains the fields that it lacked. */
  readonly nulled?: readonly StoreRecord[];
}

interface Parts {
  readonly answers: Answers;
  readonly refs: Refs;
  readonly warnings: Warnings;
}

/** Gives the fields whose value depends on who asks: paged lists, nulls from errors, local fields and `identify` policies. */
export class FieldValues {
  readonly spans: Spans;
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.spans = new Spans(parts.answers);
  }

  /** For a direct field of a record with no annotations, this is `record.fields[field.key]` and no note. */
  look(record: StoreRecord, field: ShapeField, context: PlanContext): FieldState {
    const state = this.#stored(record, field, context);
    const spoiled = spoiledOf(record, field.key);
    if (!spoiled || !field.plan) return state;
    const isOthers = spoiled.some(
      ([, failure]) => failure.unknown && !mayMeet(field.name, field.plan!, failure),
    );
    if (isOthers && [state.value].flat(Infinity).includes(null)) return { value: undefined, note: undefined };
    const kept = spoiled.filter(([, { unknown }]) => !unknown);
    return kept.length && state.value ? this.#withNulls(state, kept, field) : state;
  }

  /** The value that `look` gives, with no null from an error in it. */
  goodValue(record: StoreRecord, field: ShapeField, context: PlanContext): unknown {
    return field.direct && !record.annotated
      ? record.fields[field.key]
      : this.#stored(record, field, context).value;
  }

  #stored(record: StoreRecord, field: ShapeField, context: PlanContext): FieldState {
    const { key, window, policy } = field;
    // No request can refresh a local field, so it has no age.
    if (field.local) return { value: this.#localValue(record, field), note: undefined };
    const note = noteOf(record, key);
    const value = record.fields[key];
    const described = field.describes && this.#spanDescribedBy(record, field.describes, context);
    const fact = described && pageFact(described, field.name);
    if (fact !== undefined) return { value: fact, note, short: described!.short };
    if (window && value !== null) {
      const span = this.spans.of(record, key, window, context);
      return span ? stateOfSpan(span, note) : { value: undefined, note };
    }
    if (value !== undefined) return { value, note };
    // A selection that reaches a connection without `@connection` sees what was loaded first.
    const run = pagesOf(record, key)?.runs.find(({ stage }) => stage === undefined);
    if (run) return stateOfSpan({ run, pages: run.pages, short: false }, note);
    const ref = policy?.identify?.(field.args);
    return { value: ref ? this.#parts.refs.recordOf(ref) : undefined, note };
  }

  #localValue(record: StoreRecord, { name, key, plan, policy, scalar }: ShapeField): unknown {
    const stored = record.fields[key];
    if (stored !== undefined && !isGone(stored)) return stored;
    const initial = policy?.initial ?? null;
    if (plan) return this.initialLinks(`${record.typename}.${name}`, initial);
    return copy(scalar ? scalar.serialize(initial) : initial);
  }

  /** The records that a local field's `initial` names. This must not throw: the collector reads it too. */
  initialLinks(field: string, initial: unknown): unknown {
    if (isList(initial)) return initial.map((item) => this.initialLinks(field, item));
    const record = this.#parts.refs.find(initial);
    if (process.env.NODE_ENV !== "production" && !record && initial != null) {
      this.#parts.warnings.warn(
        `The \`initial\` of ${field} is no ref, so it reads as null. Give \`{ __typename, ...key fields }\`; to keep a plain object there, select the field with no fields below it.`,
      );
    }
    return record ?? null;
  }

  #spanDescribedBy({ scope }: StoreRecord, window: PageWindow, context: PlanContext): Span | undefined {
    return scope instanceof StoreRecord ? this.spans.ofWrapper(scope, window, context) : undefined;
  }

  #withNulls(state: FieldState, spoiled: readonly Spoiled[], field: ShapeField): FieldState {
    const plan = field.plan!.whole;
    const unfinished = state.note?.unfinished;
    const cutShort = unfinished === "failed" || (!!unfinished && !field.streamed);
    const nulled = new Set<StoreRecord | null>();
    const errors = [...(state.note?.errors ?? NONE)];
    let { value } = state;
    const shown = new Set(linksIn(value));
    const own = new Set(
      spoiled.filter(
        ([target, failure]) => failure.streamed === undefined && meets(target ?? state.value, plan, failure),
      ),
    );
    const ownTargets = new Set([...own].map(([target]) => target));
    for (const entry of spoiled) {
      const [target, failure] = entry;
      if (target && (!shown.has(target) || isGone(target))) continue;
      if (failure.streamed !== undefined) {
        if (!field.streamed || !isList(value) || this.#parts.answers(value, plan)) continue;
        value = value.slice(0, failure.streamed);
        errors.push(...failure.errors);
        continue;
      }
      if (!own.has(entry)) {
        if (ownTargets.has(target)) continue;
        if (!mayMeet(field.name, plan, failure)) continue;
        // A selection of the same operation that the good value cannot answer has waited for the response which failed.
        if ((target || !cutShort) && this.#parts.answers(target ?? state.value, plan)) continue;
      }
      nulled.add(target);
      errors.push(...failure.errors);
    }
    if (!nulled.size && value === state.value) return state;
    if (nulled.has(null))
      return { value: null, note: { expires: state.note?.expires, errors }, nulled: [...shown] };
    value = mapLinks(value, (each) => (nulled.has(each) ? null : each));
    return { ...state, value, note: { ...state.note, errors }, nulled: linksIn([...nulled]) };
  }
}

function pageFact({ pages }: Span, name: string): unknown {
  const end = name === "hasNextPage" || name === "endCursor" ? pages.at(-1)!.back : pages[0]!.front;
  return name.endsWith("Cursor") ? end.cursor : end.more;
}

type Contents = Pick<Note, "unfinished"> & {
  readonly value: unknown;
  readonly errors: NonNullable<Note["errors"]>;
};

const contentsOfSpans = new WeakMap<object, Contents>();

function contentsOf({ run, pages }: Omit<Span, "listKey">): Contents {
  return {
    value: rowsOf(run, pages),
    errors: pages.filter((page) => page.errors).flatMap((page) => page.errors!),
    unfinished: pages.find((page) => page.unfinished)?.unfinished,
  };
}

function stateOfSpan(span: Omit<Span, "listKey">, note: Note | undefined): FieldState {
  const { run, short } = span;
  const { value, errors, unfinished } = ensure(contentsOfSpans, span, () => contentsOf(span));
  if (!errors.length && !unfinished && !run.stale) return { value, note, short };
  const expires = run.stale ? INVALIDATED : note?.expires;
  return { value, note: { errors: errors.length ? errors : undefined, unfinished, expires }, short };
}

/** A custom scalar as results hold it. Equal JSON gives the very same value, so it renders nothing. */
export function parsedValue(record: StoreRecord, field: ShapeField, json: unknown): unknown {
  record.parsed ??= blank();
  const known = record.parsed[field.key];
  if (known && equal(known.json, json)) return known.value;
  const value = field.scalar!.parse(json);
  record.parsed[field.key] = { json, value };
  return value;
}
