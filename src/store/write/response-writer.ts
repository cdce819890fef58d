import type {
  CompletedEvent,
  DataEvent,
  ItemsEvent,
  PartEvent,
  ResponseEvent,
} from "../../incremental/events.ts";
import { asPath, malformed } from "../../incremental/payload.ts";
import type { Plan, ShapeField } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError, TesseraError } from "../../support/errors.ts";
import { isObject, own } from "../../support/json.ts";
import { isRoot } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";
import { keepGuesses, rule } from "./conditions.ts";
import { eachUndelivered, FailedParts } from "./failed-parts.ts";
import type { FailedPart, OnLoss } from "./failed-parts.ts";
import { FieldWriter } from "./field-writer.ts";
import { LinkWriter } from "./links.ts";
import { ObjectWriter } from "./object-writer.ts";
import type { WriteIntent, WriterParts } from "./parts.ts";
import { EarlyEvents, locate } from "./places.ts";
import type { Place } from "./places.ts";
import type { ResponseObject } from "./response-object.ts";
import type { Piece, ResponseState } from "./response-state.ts";
import { ResponseTree } from "./response-tree.ts";
import { keepSpecimens } from "./specimens.ts";
import { Streams } from "./stream.ts";
import type { ListStream, Writers } from "./stream.ts";
import { neverSent, partFailure } from "./write-errors.ts";

/** From this many objects on, the engine has optimized the writer. */
const LARGE_RESPONSE = 100;

/** Where a response goes, and who hears of what it fails to bring. */
export interface ResponseTarget {
  readonly root: StoreRecord;
  readonly plan: Plan;
  readonly intent: WriteIntent;
  /** The document has parts that a response may leave out. */
  readonly incremental?: boolean;
  readonly onLoss?: OnLoss;
  readonly onPartFailure?: (error: TesseraError) => void;
}

/** Writes one response to the store, event by event. This is the only way in, for servers and programs alike. */
export class ResponseWriter {
  readonly tree = new ResponseTree();
  /** Every error so far, each once. */
  readonly errors: GraphQLFormattedError[] = [];
  /** Those of them with which the server gave up a part or a stream. */
  readonly partErrors = new Set<GraphQLFormattedError>();
  readonly #parts: WriterParts;
  readonly #target: ResponseTarget;
  readonly #early = new EarlyEvents();
  readonly #failed: FailedParts;
  readonly #reported = new Set<string>();
  #state: ResponseState;

  constructor(parts: WriterParts, target: ResponseTarget) {
    this.#parts = parts;
    this.#target = target;
    this.#failed = new FailedParts((...loss) => target.onLoss?.(...loss));
    this.#state = {
      tree: this.tree,
      intent: target.intent,
      streams: undefined,
      placeholders: false,
      delivered: (object, alias) => this.#early.arrived(object, alias),
    };
  }

  /** The store has all that the document selects just as it came: nothing was deferred, refused, merged or guessed. */
  get isStoredWhole(): boolean {
    const { incremental, intent } = this.#target;
    return !incremental && !intent.way && this.tree.verbatim;
  }

  /** Writes the events of one payload. Must run inside a transaction, which undoes them all if any is refused. */
  write(events: readonly ResponseEvent[]): void {
    const fields = new FieldWriter(this.#parts, this.tree, this.#target.intent);
    const links = new LinkWriter(
      this.#parts,
      this.tree,
      fields,
      (...moved) => !!this.#state.streams?.move(writers, ...moved),
    );
    const writers: Writers = { fields, links };
    const { ready } = this.#early;
    for (const event of events) {
      this.#apply(event, writers);
      if (!ready.length) continue;
      // Each may make further ones ready, which join the loop.
      for (const early of ready) this.#apply(early, writers);
      ready.length = 0;
    }
    fields.finish();
    if (this.tree.objects.length > LARGE_RESPONSE) keepSpecimens(this.#parts, this.#target.plan);
  }

  streamOf(object: ResponseObject, alias: string | undefined): ListStream | undefined {
    return this.#state.streams?.of(object, alias);
  }

  hasReported(error: GraphQLFormattedError): boolean {
    return this.#reported.has(JSON.stringify(error));
  }

  #apply(event: ResponseEvent, writers: Writers): void {
    switch (event.kind) {
      case "data":
        return this.#start(event, writers);
      case "part":
        return this.#addPart(event, writers);
      case "items":
        return this.#addItems(event, writers);
      case "completed":
        return this.#complete(event, writers);
      case "errors":
        return this.#report(event.errors, writers);
      case "end":
        return this.#end(writers);
    }
  }

  #writer(writers: Writers, piece: Piece): ObjectWriter {
    return new ObjectWriter(this.#parts, this.#state, writers, piece);
  }

  #locate(path: Piece["path"]): Place {
    return locate(this.tree.root!, this.#target.plan, path);
  }

  #start({ data, errors, open, placeholders }: DataEvent, writers: Writers): void {
    const { root, plan } = this.#target;
    if (open) this.#state = { ...this.#state, streams: new Streams(), placeholders };
    this.#writer(writers, { path: NONE, errors }).start(root, plan, data);
    this.#report(errors, writers);
  }

  #addPart(event: PartEvent, writers: Writers): void {
    const { data, errors } = event;
    const place = this.#locate(event.path);
    const { object, plan, path, rest, field, value } = place;
    const stream = this.streamOf(object, field?.alias);
    if (!rest.length) {
      if (data == null) return errors.length ? this.#fail(place, event, writers) : undefined;
      this.#writer(writers, { path, errors }).extend(object, plan, data);
      if (object.placeholders && isObject(data)) this.#confirmBeside(place, data, writers);
    } else if (
      stream &&
      rest.length === 2 &&
      rest[1] === stream.items.length &&
      isWhole(stream.field, data)
    ) {
      // graphql-ruby, and servers from before 2022, send a streamed item as the data at its position.
      const item = { path: event.path.slice(0, -1), index: stream.items.length, items: [data ?? null] };
      return this.#addItems({ kind: "items", ...item, errors }, writers);
    } else if (field && rest.length === 1 && value === undefined && isFieldPatch(field, event)) {
      // graphql-ruby names a field in the path, and sends that field's value; or no value, if it failed.
      this.#writer(writers, { path, errors }).extend(object, plan, { [field.alias]: data ?? null });
    } else return this.#postpone(event, place);
    this.#report(errors, writers);
  }

  #addItems(event: ItemsEvent, writers: Writers): void {
    const { path, items, errors } = event;
    const place = this.#locate(path);
    const { object, rest, field } = place;
    const stream = rest.length === 1 ? this.streamOf(object, field?.alias) : undefined;
    if (!stream) return this.#postpone(event, place);
    if (stream.state !== "open") return;
    const known = stream.items.length;
    const index = event.index ?? known;
    if (index > known) return this.#early.add(event, object, field!.alias, index - 1);
    this.#writer(writers, { path, errors }).append(stream, items.slice(known - index));
    for (let added = known; added < stream.items.length; added++)
      this.#early.arrived(object, field!.alias, added);
    this.#report(errors, writers);
  }

  /** Keeps an event until its place exists. Below a null it never will, and only its errors are kept. */
  #postpone(event: PartEvent | ItemsEvent, { object, rest, field, value }: Place): void {
    const stream = this.streamOf(object, field?.alias);
    const [, index] = rest;
    if (field && object.get(field) === undefined) return this.#early.add(event, object, field.alias);
    if (value === null) return void this.#collect(event.errors);
    if (stream?.state === "failed") return;
    if (stream?.state === "open" && typeof index === "number" && index >= stream.items.length) {
      // It may be that item itself, and then its turn comes with the one before.
      const turn =
        rest.length === 2 && event.kind === "part" && isWhole(stream.field, event.data) ? index - 1 : index;
      return this.#early.add(event, object, field!.alias, turn);
    }
    // A field that the object's type does not have may be one that only the server takes to apply.
    if (!field && rest.length) return;
    throw malformed(`has a part at "${event.path.join(".")}", where nothing can go`);
  }

  #complete(event: CompletedEvent, writers: Writers): void {
    const place = this.#locate(event.path);
    const { object, rest, field } = place;
    if (event.errors.length) return this.#fail(place, event, writers);
    if (field && object.get(field) === undefined) return this.#early.add(event, object, field.alias);
    const stream = rest.length === 1 ? this.streamOf(object, field?.alias) : undefined;
    if (stream) this.#endStream(stream, writers);
  }

  #endStream(stream: ListStream, writers: Writers): void {
    const { holder, field, state } = stream;
    if (state === "open" && this.#early.awaitsItemOf(holder, field.alias)) {
      throw malformed(`has items beyond the end of "${field.alias}"`);
    }
    stream.end(writers);
  }

  #fail({ object, plan, rest, field }: Place, part: FailedPart, writers: Writers): void {
    const error = partFailure(part.errors);
    for (const each of this.#collect(part.errors)) this.partErrors.add(each);
    this.#target.onPartFailure?.(error);
    if (!rest.length) return this.#failed.add(object, plan, part, error);
    const stream = this.streamOf(object, field?.alias);
    if (!stream || this.tree.twinsOf(object, stream.field).every((twin) => twin.streamed))
      return stream?.end(writers, part.errors);
    stream.giveWay();
    writers.fields.endStreamAt(object.record, stream.field.key, stream.items.length, part.errors);
  }

  /** Adds errors to the response's, and gives the new ones. Parts that share a field may each report its error. */
  #collect(errors: readonly GraphQLFormattedError[]): GraphQLFormattedError[] {
    const added = errors.filter((error) => !this.hasReported(error));
    for (const error of added) {
      this.#reported.add(JSON.stringify(error));
      this.errors.push(error);
    }
    return added;
  }

  /** An error may be about a null that an earlier payload brought. */
  #report(errors: readonly GraphQLFormattedError[], writers: Writers): void {
    if (!errors.length) return;
    for (const error of this.#collect(errors)) {
      if (this.tree.nulls.has(error)) continue;
      const place = this.#locate(asPath(error.path) ?? NONE);
      const { object, field, value } = place;
      if (field && (value === null || object.placeholders?.get(field.alias) === "open")) {
        this.#writer(writers, { path: place.path, errors: [error] }).blame(object, field);
      }
    }
  }

  /** gqlgen sends at once the deferred fields that need no resolver, so a null that its part leaves out was true. */
  #confirmBeside({ object, path }: Place, data: Record<string, unknown>, writers: Writers): void {
    const { fields } = object.shape;
    const sent = fields.filter(
      (field) => own(data, field.alias) !== undefined && field.uses.every((use) => use.deferredHere),
    );
    const isIn = (field: ShapeField, group: unknown): boolean =>
      field.uses.some((use) => use.part?.group === group);
    const groups = (sent[0]?.uses ?? NONE)
      .map((use) => use.part?.group)
      .filter((group) => sent.every((field) => isIn(field, group)));
    for (const field of fields) {
      if (groups.length && groups.every((group) => isIn(field, group)))
        this.#confirmNull(object, field, path, writers);
    }
  }

  #confirmNull(object: ResponseObject, field: ShapeField, path: Piece["path"], writers: Writers): boolean {
    if (object.placeholders?.get(field.alias) !== "open") return false;
    this.#writer(writers, { path, errors: NONE }).blame(object, field);
    return true;
  }

  #end(writers: Writers): void {
    const { streams } = this.#state;
    const { plan, incremental, onLoss } = this.#target;
    if (!streams && !incremental) return;
    for (const stream of streams?.all ?? NONE) this.#endStream(stream, writers);
    for (const object of this.tree.undecided) this.#decideAtLast(object);
    const { unexplained } = this.#failed;
    const errors = new Map<string, TesseraError>();
    eachUndelivered(this.tree.root!, plan, (object, field) => {
      if (field.hidden || (!unexplained && this.#confirmNull(object, field, NONE, writers))) return;
      const name = `${object.shape.typename}.${field.alias}`;
      onLoss?.(object.record, field.key, unexplained ?? ensure(errors, name, () => neverSent(name)));
    });
  }

  /** No part has brought a witness. That is a no, unless the part that would have brought it failed. */
  #decideAtLast(object: ResponseObject): void {
    if (this.#failed.unexplained || this.#failed.groupsAround(object).length) return;
    const { plan, typename } = object.shape;
    const evidence = { authored: false, open: false };
    const ruling = rule(plan, typename, isRoot(object.record), object.merged(), evidence);
    object.shape = ruling.shape;
    keepGuesses(this.#parts, object.record, ruling, evidence);
  }
}

/** Whether data is a whole value or item of a field, and not a part of one. */
function isWhole(field: ShapeField, data: unknown): boolean {
  return !field.plan || !isObject(data) || data.__typename !== undefined;
}

/** Whether data at a field that has not come is that field's value, and not a part that came ahead of it. */
function isFieldPatch(field: ShapeField, { flat, data }: PartEvent): boolean {
  if (!field.plan || field.uses.some((use) => use.deferredHere && use.part!.group.bare)) return true;
  return flat && isWhole(field, data);
}
