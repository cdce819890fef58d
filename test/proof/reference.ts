import { isDeepStrictEqual } from "node:util";
import { argumentsOf, isDelayed, isDropped } from "./documents.ts";
import type { Document, Node } from "./documents.ts";
import { expand } from "./fragment-arguments.ts";
import { at } from "./server.ts";
import { slotOf, valueOf } from "./world.ts";
import type { Thing, World } from "./world.ts";

/** What a response showed of one field of one object. */
export interface Sighting {
  readonly slot: string;
  /** Its nulls and list lengths, as JSON. Only errors make two sightings differ here. */
  readonly outline: string;
  /** For each object in it, whether the selection names it. */
  readonly named: string;
  /** It is streamed, and has an item that the selection does not name. */
  readonly streamsIdless: boolean;
}

/** Reads a document by the GraphQL specification's rules, with the schema and the true data at hand. */
export class Reference {
  readonly world: World;
  readonly written: Document;
  /** With the arguments of its fragments in their places. */
  readonly document: Document;
  readonly root: Thing;

  constructor(world: World, document: Document) {
    this.world = world;
    this.written = document;
    this.document = expand(document);
    this.root = { __typename: document.root, n: 0 };
  }

  applies(node: Node, typename: string): boolean {
    const on = node.spread ? this.document.fragments[node.spread]!.on : node.on;
    return !isDropped(node) && (!on || this.world.model.types.get(on)!.members.includes(typename));
  }

  inside(node: Node): Node[] {
    return node.selections ?? this.document.fragments[node.spread!]?.selections ?? [];
  }

  /** The fields by response key, from the groups that `enters` accepts. */
  collect(nodes: Node[], typename: string, enters = (_group: Node) => true): Map<string, Node[]> {
    const fields = new Map<string, Node[]>();
    const visit = (node: Node): void => {
      if (!this.applies(node, typename)) return;
      const key = node.alias ?? node.field;
      if (key) fields.set(key, [...(fields.get(key) ?? []), node]);
      else if (enters(node)) this.inside(node).forEach(visit);
    };
    nodes.forEach(visit);
    return fields;
  }

  #truth(thing: Thing, node: Node): any {
    const { field } = node;
    return field === "__typename" ? thing.__typename : valueOf(this.world, thing, field!, argumentsOf(node));
  }

  /** The document's data within what was delivered, less each deferred group that is not whole. */
  project(json: any, nodes = this.document.selections, thing = this.root): any {
    const whole = (group: Node) => !isDelayed(group) || !!this.project(json, this.inside(group), thing);
    const data: any = thing === this.root ? {} : { __typename: thing.__typename };
    let complete = true;
    for (const [key, uses] of this.collect(nodes, thing.__typename, whole)) {
      const inner = uses.flatMap((use) => use.selections ?? []);
      const follow = (value: any, truth: any): unknown => {
        if (value != null && inner.length) {
          if (Array.isArray(value)) return Array.from(value, (item, index) => follow(item, truth[index]));
          value = this.project(value, inner, truth);
        }
        complete &&= value !== undefined;
        return value;
      };
      data[key] = follow(at(json, key), this.#truth(thing, uses[0]!));
    }
    return complete ? data : undefined;
  }

  /** Whether each value is the server's own. With `errors`, a null or a short list may stand for any value. */
  isTrue(json: any, errors: boolean, nodes = this.document.selections, thing = this.root): boolean {
    const fields = this.collect(nodes, thing.__typename);
    return Object.keys(json).every((key) => {
      if (key === "__typename") return json[key] === thing.__typename;
      const uses = fields.get(key);
      if (!uses) return false;
      const inner = uses.flatMap((use) => use.selections ?? []);
      const follow = (value: any, truth: any): boolean => {
        if (value === null) return errors || truth === null;
        if (truth == null || truth instanceof Error) return false;
        if (!Array.isArray(value))
          return inner.length ? this.isTrue(value, errors, inner, truth) : isDeepStrictEqual(value, truth);
        return (errors || value.length === truth.length) && value.every((item, n) => follow(item, truth[n]));
      };
      return follow(json[key], this.#truth(thing, uses[0]!));
    });
  }

  /** Whether `actual` has all of `expected`, apart from the nulls and list lengths that some sighting shows. */
  covers(
    actual: any,
    expected: any,
    seen: readonly Sighting[],
    nodes = this.document.selections,
    thing = this.root,
  ): boolean {
    return [...this.collect(nodes, thing.__typename)].every(([key, uses]) => {
      const inner = uses.flatMap((use) => use.selections ?? []);
      const follow = (value: any, wanted: any, truth: any, outlines: any[]): boolean => {
        if (wanted === undefined) return true;
        if (value === null) return wanted === null || outlines.includes(null);
        if (value === undefined || wanted === null) return false;
        if (!Array.isArray(value)) return !inner.length || this.covers(value, wanted, seen, inner, truth);
        return (
          outlines.some((outline) => outline?.length === value.length) &&
          value.every((item, n) =>
            follow(
              item,
              wanted[n],
              truth[n],
              outlines.map((outline) => outline?.[n]),
            ),
          )
        );
      };
      const slot = slotOf(thing, uses[0]!.field!, argumentsOf(uses[0]!));
      const outlines = seen.filter((each) => each.slot === slot).map((each) => JSON.parse(each.outline));
      return follow(at(actual, key), at(expected, key), this.#truth(thing, uses[0]!), outlines);
    });
  }

  *sightings(
    json: any,
    module: boolean,
    nodes = this.document.selections,
    thing = this.root,
  ): Generator<Sighting> {
    for (const [key, uses] of this.collect(nodes, thing.__typename)) {
      const value = at(json, key);
      if (value === undefined) continue;
      const inner = uses.flatMap((use) => use.selections ?? []);
      const objects: [unknown, Thing][] = [];
      const outline = (each: any, truth: any): string => {
        if (Array.isArray(each)) return `[${each.map((item, n) => outline(item, truth[n])).join()}]`;
        if (each && inner.length) objects.push([each, truth]);
        return each === null ? "null" : "1";
      };
      const drawn = outline(value, this.#truth(thing, uses[0]!));
      const named = objects.map(([each, child]) => this.#names(each, inner, child, module));
      yield {
        slot: slotOf(thing, uses[0]!.field!, argumentsOf(uses[0]!)),
        outline: drawn,
        named: named.join(),
        streamsIdless: uses.some(isDelayed) && named.includes(false),
      };
      for (const [each, child] of objects) yield* this.sightings(each, module, inner, child);
    }
  }

  /** Goes by what came, since the client also asks for a deferred key that `@skip` leaves out. */
  #names(json: unknown, nodes: Node[], thing: Thing, module: boolean): boolean | "unsure" {
    const { keys } = this.world.model.types.get(thing.__typename)!;
    if (keys[0] === "sku") return module;
    const has = (key: string, node: Node): boolean =>
      node.field
        ? node.field === key && at(json, node.alias ?? key) != null
        : this.applies({ ...node, directives: [] }, thing.__typename) &&
          this.inside(node).some((inner) => has(key, inner));
    if (!keys.length || !keys.every((key) => nodes.some((node) => has(key, node)))) return false;
    // A skipped `code` takes its `@identity` with it, and then counts only if an earlier document marked it.
    const selected = [...this.collect(nodes, thing.__typename).values()].map(([use]) => use!.field);
    return keys[0] !== "code" || selected.includes("code") || "unsure";
  }
}
