import type { Group } from "../document/definition.ts";
import { ensure, NONE } from "../support/collections.ts";
import { rejection } from "../support/errors.ts";
import type { GraphQLFormattedError, TesseraError } from "../support/errors.ts";
import { isList, isObject } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Entity } from "../store/entity.ts";
import type { Operation } from "../store/operation.ts";
import type { Plan } from "../store/plan.ts";
import { read } from "../store/reader.ts";
import { ResponseNode } from "../store/response-node.ts";
import type { ShapeField } from "../store/shape.ts";
import { Writer } from "../store/writer.ts";
import type { Path } from "../store/write-errors.ts";
import { eachUndelivered, failedGroups, groupsOf, neverSent, partFailure, SPREAD } from "./failed-parts.ts";
import { errorsIn, isPath, malformed, objectsIn, pathIn } from "./payload.ts";

/** One piece of a later payload, in any format. */
interface Entry {
  readonly path: Path;
  readonly label?: unknown;
  readonly data?: unknown;
  readonly items?: unknown;
  readonly errors: readonly GraphQLFormattedError[];
  /** From before 2022: `data` may also be a list item, or one field's value. */
  readonly flat?: boolean;
}

/** How far a path leads into the response: the last object on it, and the steps that remain. */
interface Place {
  readonly node: ResponseNode;
  readonly plan: Plan;
  readonly rest: Path;
  /** The field that the first remaining step names, and what the response has at the end of its list positions. */
  readonly field?: ShapeField;
  readonly value?: unknown;
}

interface ResponseEvents {
  /** A field, or under `SPREAD` a whole fragment, will not come. */
  lost(record: Entity, key: string, error: TesseraError): void;
  partFailed(error: TesseraError): void;
}

/** Applies the payloads of one response to the store, whichever incremental format they are in. */
export class Response {
  readonly writer: Writer;
  started = false;
  finished = false;
  /** Keeps the response's own tree, whether or not writing needs it. */
  declare keepNodes?: boolean;
  /** An error spoiled a field under one selection of it and not under another, so no store can hold both. */
  contradictory = false;
  errors: readonly GraphQLFormattedError[] = NONE;
  extensions: JsonObject | undefined;
  /** May refuse the first payload's data by throwing. */
  declare accept?: (data: unknown, errors: readonly GraphQLFormattedError[]) => void;
  readonly #operation: Operation;
  readonly #events: ResponseEvents;
  /** The parts that the id format has announced; null once one has failed. */
  readonly #announced = new Map<string, Pick<Entry, "path" | "label"> | null>();
  /** Entries that came ahead of the object which they belong to. */
  #early: Entry[] = [];
  readonly #failed = new Map<ResponseNode, Group[]>();
  #unexplained: TesseraError | undefined;
  /** The fields in which an error has left a null, or cut a stream short. */
  readonly #spoiled: [ResponseNode, ShapeField, readonly GraphQLFormattedError[]][] = [];
  readonly #allErrors: GraphQLFormattedError[] = [];
  readonly #seenErrors = new Set<string>();

  constructor(operation: Operation, events: ResponseEvents) {
    this.#operation = operation;
    this.#events = events;
    this.writer = new Writer(operation.cache, false);
  }

  /** The masked data of this response alone, if its nodes were kept. */
  ownData(): JsonObject | undefined {
    const { root } = this.writer;
    return root && read(root, this.#operation.plan("masked")).data;
  }

  reported(error: GraphQLFormattedError): boolean {
    return this.#seenErrors.has(JSON.stringify(error));
  }

  /** Must run inside a transaction, which undoes the whole payload if any of it is refused. */
  receive(payload: unknown): void {
    if (!isObject(payload)) throw malformed("is not a JSON object");
    const { writer, started } = this;
    const { data, hasNext, extensions } = payload;
    const errors = errorsIn(payload);
    const pending = objectsIn(payload, "pending");
    const incremental = objectsIn(payload, "incremental");
    const flat = started && payload.path != null;
    if (isObject(extensions)) this.extensions = { ...this.extensions, ...extensions };
    if (!started && data == null)
      throw errors.length ? rejection(errors) : malformed("has neither data nor errors");
    if (!started) this.accept?.(data, errors);
    const last = started ? hasNext === false : hasNext !== true;

    writer.fields.payload(() => {
      if (!started) {
        const { cache, root, document } = this.#operation;
        writer.incremental = writer.matcher.open = !last || incremental.length > 0;
        writer.placeholders = writer.incremental && !pending.length;
        const keepNodes =
          this.keepNodes ||
          document!.incremental ||
          writer.incremental ||
          errors.length > 0 ||
          document!.kind !== "query" ||
          cache.order.contested ||
          cache.layers.size > 0;
        writer.start(root, this.#operation.plan("full"), data, keepNodes);
        writer.matcher.later = true;
      }
      if (flat) this.#enter({ ...payload, path: pathIn(payload, "path"), errors, flat });
      else this.#report(errors, true);
      for (const part of pending)
        this.#announced.set(String(part.id), { path: pathIn(part, "path"), label: part.label });
      for (const entry of incremental) this.#enterIncremental(entry);
      if (this.#early.length) this.#retryEarly();
      for (const entry of objectsIn(payload, "completed")) this.#complete(entry);
      if (last && (writer.incremental || this.#operation.document!.incremental)) this.#close();
      if (last)
        for (const spoiled of this.#spoiled)
          if (writer.placement.keepNulls(...spoiled)) this.contradictory = true;
    });
    if (this.#allErrors.length > this.errors.length) this.errors = this.#allErrors.slice();
    this.started = true;
    this.finished = last;
  }

  #enterIncremental(entry: JsonObject): void {
    const part = this.#announced.get(String(entry.id));
    // Some servers go on sending items for a stream that has failed.
    if (part === null) return;
    if (!part && !entry.path) throw malformed("has a part that it never announced");
    const path = part ? [...part.path, ...pathIn(entry, "subPath", [])] : pathIn(entry, "path");
    this.#enter({ ...entry, ...part, path, errors: errorsIn(entry) });
  }

  #complete(entry: JsonObject): void {
    const part = this.#announced.get(String(entry.id));
    const errors = errorsIn(entry);
    if (part === undefined) throw malformed("completes a part that it never announced");
    if (!part) return;
    const place = this.#locate(part.path);
    if (errors.length) {
      this.#announced.set(String(entry.id), null);
      this.#fail(place, { ...part, errors });
    } else if (place.rest.length === 1) place.node.streams?.get(place.rest[0] as string)?.end();
  }

  #enter(entry: Entry): void {
    if (!this.#apply(entry)) this.#early.push(entry);
  }

  #retryEarly(): void {
    for (let waiting = Infinity; this.#early.length < waiting;) {
      waiting = this.#early.length;
      this.#early = this.#early.filter((entry) => !this.#apply(entry));
    }
  }

  /** False if the entry's place does not exist yet. */
  #apply(entry: Entry): boolean {
    const { writer } = this;
    const { path, data, errors, flat } = entry;
    const place = this.#locate(path, entry.items !== undefined);
    const { node, plan, rest, field, value } = place;
    const stream =
      field && rest.length < 3 && typeof rest[1] !== "string" ? node.streams?.get(field.alias) : undefined;
    const items =
      flat && stream && rest.length === 2 && rest[1] === stream.items.length ? [data] : entry.items;
    writer.path = path.slice(0, path.length - rest.length);

    if (stream && items !== undefined) {
      if (items === null) this.#fail(place, entry);
      if (!stream.open) return true;
      const known = stream.items.length - ((rest[1] as number | undefined) ?? stream.items.length);
      if (!isList(items) || known < 0) throw malformed(`has items beyond the end of "${path.join(".")}"`);
      writer.path.push(field!.alias);
      writer.append(stream, items.slice(known));
    } else if (!rest.length && items === undefined) {
      if (data == null) {
        if (errors.length) this.#fail(place, entry);
        return true;
      }
      writer.extend(node, plan, data);
    } else if (
      field &&
      rest.length === 1 &&
      value === undefined &&
      (flat || field.uses.some((use) => use.deferredHere && use.part!.group.bare) || !field.plan)
    ) {
      // graphql-ruby names a field in the path, and sends that field's value.
      writer.extend(node, plan, { [field.alias]: data });
    } else {
      const delivered = field && node.fields[field.alias];
      const streamed = field && node.streams?.get(field.alias);
      // What is neither null nor still to come cannot be at this path, now or later.
      if (!rest.length || (delivered != null && value !== null && !streamed?.open && !streamed?.failed)) {
        throw malformed(`has a part at "${path.join(".")}", where nothing can go`);
      }
      return false;
    }
    this.#report(errors, true);
    return true;
  }

  /** Follows a path through this response, never through the store, whose lists may have changed meanwhile. */
  #locate(path: Path, toList?: boolean): Place {
    let node = this.writer.root!;
    let plan = this.#operation.plan("full");
    for (let at = 0; at < path.length;) {
      const field = plan.shapeOf(node).fields.find(({ alias }) => alias === path[at]);
      let value = field && node.fields[field.alias];
      let next = at + 1;
      while (isList(value) && typeof path[next] === "number") value = value[path[next++] as number];
      if (!(value instanceof ResponseNode) || (toList && next === path.length))
        return { node, plan, rest: path.slice(at), field, value };
      [node, plan, at] = [value, field!.plan!, next];
    }
    return { node, plan, rest: [] };
  }

  /** Adds errors to the response's. `blame` also stores each with the null that it caused. */
  #report(errors: readonly GraphQLFormattedError[], blame: boolean): void {
    if (!errors.length) return;
    // Parts that share a field may each report its error.
    const added = errors.filter((error) => !this.reported(error));
    for (const error of added) this.#seenErrors.add(JSON.stringify(error));
    for (const error of added) this.#allErrors.push(error);
    if (!blame) return;

    const blamed = new Map<ResponseNode, Map<ShapeField, GraphQLFormattedError[]>>();
    for (const error of errors) {
      const { node, plan, field, value } = this.#locate(isPath(error.path) ? error.path : []);
      if (!field || (value !== null && !(value === undefined && this.#confirmNull(node, field, plan))))
        continue;
      ensure(
        ensure(blamed, node, () => new Map()),
        field,
        () => [],
      ).push(error);
    }
    for (const [node, byField] of blamed) {
      for (const [field, found] of byField) {
        this.writer.fields.blame(node.source, field.key, found);
        this.#spoiled.push([node, field, found]);
      }
    }
  }

  /** Writes a null that had been taken for a placeholder. */
  #confirmNull(node: ResponseNode, { alias }: ShapeField, plan: Plan): boolean {
    if (!node.placeholders?.delete(alias)) return false;
    this.writer.extend(node, plan, { [alias]: null });
    return true;
  }

  #fail({ node, plan, rest, field }: Place, { path, label, errors }: Entry): void {
    const error = errors.length ? partFailure(errors) : malformed("gives up a part without an error");
    this.#report(errors, false);
    this.#events.partFailed(error);
    if (field) this.#spoiled.push([node, field, errors]);
    if (rest.length) return field && node.streams?.get(field.alias)?.end(errors);

    const groups = failedGroups(node, plan, path, label, errors);
    if (!groups.length) this.#unexplained ??= error;
    for (const { fragment } of groups)
      if (fragment) this.#events.lost(node.source, SPREAD + fragment.name, error);
    ensure(this.#failed, node, () => []).push(...groups);
    const failed: Group[] = [];
    for (let above: ResponseNode | undefined = node; above; above = above.parent)
      failed.push(...(this.#failed.get(above) ?? NONE));
    eachUndelivered(node, plan, (holder, { uses, alias, key }) => {
      // A field that another part selects too may still come.
      if (!uses.every((use) => groupsOf(use.part).some((group) => failed.includes(group)))) return;
      holder.placeholders?.delete(alias);
      this.#events.lost(holder.source, key, error);
    });
  }

  #close(): void {
    const { writer } = this;
    for (const stream of writer.streams) stream.end();
    // With the streams ended, an entry that waited for an item beyond one is refused.
    this.#retryEarly();
    const errors = new Map<string, TesseraError>();
    eachUndelivered(writer.root!, this.#operation.plan("full"), (node, field, plan) => {
      if (field.hidden || (!this.#unexplained && this.#confirmNull(node, field, plan))) return;
      const name = `${node.typename}.${field.alias}`;
      this.#events.lost(
        node.source,
        field.key,
        this.#unexplained ?? ensure(errors, name, () => neverSent(name)),
      );
    });
  }
}
