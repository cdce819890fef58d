import type { Page } from "./connection.ts";
import { Entity, mapLinks } from "./entity.ts";
import type { Shape, ShapeField } from "./shape.ts";
import type { ListStream } from "./stream.ts";

/**
 * One object of one response: its own values by response key, and the record that they went to.
 * Later parts omit ids, so they find their record through these. A node reads like a record,
 * which gives a response's own result whatever the store has come to hold.
 */
export class ResponseNode extends Entity {
  declare source: Entity;
  readonly parent: ResponseNode | undefined;
  /** The parent's field that leads here. */
  readonly via: ShapeField | undefined;
  shape: Shape;
  /** The record was unknown before this response. */
  readonly created: boolean;
  page: Page | undefined;
  /** By response key, the lists that are still arriving. */
  declare streams?: Map<string, ListStream>;
  /** The response keys of deferred fields that came as null, which may only mean "later". */
  declare placeholders?: Set<string>;

  constructor(source: Entity, typename: string, shape: Shape, parent?: ResponseNode, via?: ShapeField) {
    super(typename, source.scope, source.name);
    this.source = source;
    this.shape = shape;
    this.parent = parent;
    this.via = via;
    this.created = source.fields.__typename === undefined;
    if (source.scope) this.fields.__typename = typename;
  }
}

/** A value as the store holds it: with records in the place of response nodes. */
export function storedForm(value: unknown): unknown {
  return mapLinks(value, (node) => node.source ?? node);
}
