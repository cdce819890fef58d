import {
  getNamedType,
  getNullableType,
  isAbstractType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
} from "graphql";
import type { GraphQLNamedType, GraphQLOutputType } from "graphql";
import { directive, isField, isLocal } from "../document/definition.ts";
import type { Definition, Field, Group, Selection } from "../document/definition.ts";
import { scalarOf } from "../document/scalars.ts";
import { evaluate } from "../document/variables.ts";
import type { Path } from "../incremental/events.ts";
import { failure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import { checkDepth, isList, isObject, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { HOLDER } from "./fixture-query.ts";
import { fitsLeaf, generateLeaf, hash } from "./generate.ts";
import type { Delivery, Knowledge } from "./placement.ts";
import { Selector } from "./selector.ts";
import type { Selected, Setting, Use } from "./selector.ts";
import type { Claim, Claims } from "./story.ts";
import { describe, signatureOf } from "./values.ts";

/** A connection may have these whether or not they are selected, since the client selects some by itself. */
const PAGE_INFO = ["hasNextPage", "hasPreviousPage", "startCursor", "endCursor"];

/** Where a value is, and what generated values there are drawn from. */
interface Place {
  readonly path: Path;
  readonly seed: string;
  /** Unlike `seed` it depends on the given data, so that different fixtures get different ids. */
  readonly keySeed: string;
  /** Equal where a store would keep two values in one place: the way from the nearest entity. */
  readonly address: string;
}

/** The field that a value belongs to. */
interface Slot {
  readonly owner: string;
  readonly node: Field;
  readonly selections: readonly Use[] | undefined;
  readonly key: boolean;
}

/** The fields that may identify an object of a type. */
export function keyFields(knowledge: Knowledge, typename: string): string[] {
  const { identity, schema, autoId = "__id" } = knowledge.options;
  const declared = own(identity, typename) || own(schema?.keys, typename)?.fields || [];
  return [...new Set([...declared, knowledge.markedKey(typename) ?? "id", "id", "_id", autoId])];
}

/** Answers a fixture's query from its data: checks each value, and with a schema makes up the missing ones. */
export class Responder {
  readonly #fragment: Definition;
  readonly #setting: Setting;
  readonly #selector: Selector;
  #failures: Delivery["failures"][number][] = [];
  #missing: string[] = [];
  #wrong: string[] = [];
  readonly #claims = new Map<string, Claim>();

  constructor(fragment: Definition, setting: Setting) {
    this.#fragment = fragment;
    this.#setting = setting;
    this.#selector = new Selector(setting);
  }

  /** What the responses so far say of each field. */
  get claims(): Claims {
    return this.#claims;
  }

  /** The response as the parts now stand. It throws one error for all that is wrong with the data. */
  respond(query: Definition, given: JsonObject, seed: string): Delivery {
    const { schema, parts } = this.#setting;
    const { on } = this.#fragment;
    const selector = this.#selector;
    this.#failures = [];
    this.#missing = [];
    this.#wrong = [];
    selector.noteTypes([given, ...parts.values()]);

    // A fragment on the root is spread with no field around it.
    const top = query.selections[0]!;
    const holder = isField(top) ? top : undefined;
    const { selections } = holder ?? query;
    const place = { path: [], seed, keySeed: seed, address: holder?.name ?? "" };
    const typename = this.#typename(given, selections!, schema?.getType(on!) ?? undefined, place, on!);
    if (selector.known(typename, on!) === false)
      this.#refuse(["__typename"], `is ${typename}, which is no ${on}`);
    else selector.assume(typename, on!);
    const object = this.#object(given, selections!, typename, place);

    if (this.#missing.length || this.#wrong.length) throw this.#mismatch();
    return {
      data: holder ? { [HOLDER]: object } : object,
      failures: this.#failures.map((each) => (holder ? { ...each, path: [HOLDER, ...each.path] } : each)),
      answers: selector.answers,
      open: [...parts.values()].includes("pending"),
    };
  }

  #object(given: JsonObject, selections: readonly Selection[], typename: string, at: Place): JsonObject {
    const { schema, knowledge, variables } = this.#setting;
    const { path } = at;
    const { data, fields, failures } = this.#selector.select(selections, typename, given);
    this.#failures.push(...failures.map((each) => ({ ...each, path })));
    const type = schema?.getType(typename);
    const keys = keyFields(knowledge, typename);
    // An entity gets the same generated values wherever it occurs.
    const id = schema && keys.map((key) => own(given, key)).filter((each) => each != null);
    const seed = id?.length ? `${at.seed.split("/", 1)[0]}/${typename} ${signatureOf(id)}` : at.seed;
    const keySeed = !schema || id?.length ? seed : `${at.keySeed} ${hash(signatureOf(given))}`;

    const address = this.#entity(typename, data, fields) ?? at.address;
    if (path.length) this.#claim(at.address, `${typename} ${address}`);

    const entries: [string, unknown][] = [["__typename", typename]];
    const expected = new Set(["__typename", ...(path.at(-1) === "pageInfo" ? PAGE_INFO : [])]);
    for (const [alias, uses] of fields) {
      const due = uses.filter((use) => !use.withheld).map((use) => use.node);
      const { node } = uses[0]!;
      const hidden = due.every((each) => each.hidden);
      const givenAs = node.hidden ? node.name : alias;
      const value = own(data, givenAs);
      expected.add(givenAs);
      const step = `/${node.name}${signatureOf(evaluate(node.args, variables))}`;
      if (!due.length) {
        this.#claims.set(address + step, { value: "withheld", withheld: true });
        continue;
      }
      if (node.name === "__typename") {
        entries.push([alias, typename]);
        continue;
      }
      // No server sends a local field, so one that is left out reads as unwritten.
      if (value === undefined && due.every(isLocal)) continue;
      const fieldType = isObjectType(type) ? own(type.getFields(), node.name)?.type : undefined;
      if (value === undefined && !fieldType) {
        if (hidden) continue;
        if (isObjectType(type)) this.#refuse([...path, alias], `is not a field of ${typename} in the schema`);
        else this.#missing.push(quote([...path, alias]));
        continue;
      }
      // Parts that are yet to come may select more of this object, and the data may have that already.
      const inner =
        node.selections &&
        uses.map(({ node: { selections }, withheld }) => ({
          selections: selections!,
          directives: [],
          withheld,
        }));
      const key = keys.includes(node.name) || due.some((each) => directive(each, "identity"));
      const place = {
        path: [...path, givenAs],
        seed: seed + step,
        keySeed: keySeed + step,
        address: address + step,
      };
      const answer = this.#value(value, fieldType, { owner: typename, node, selections: inner, key }, place);
      if (!inner || answer === null) this.#claim(place.address, signatureOf(answer));
      else if (isList(answer)) this.#claim(place.address, `${answer.length} items`);
      entries.push([alias, answer]);
    }
    for (const [alias, value] of Object.entries(data)) {
      if (value !== undefined && !expected.has(alias))
        this.#refuse([...path, alias], `is not selected on this ${typename}`);
    }
    return Object.fromEntries(entries);
  }

  #value(value: unknown, declared: GraphQLOutputType | undefined, slot: Slot, place: Place): unknown {
    const { owner, node, selections, key } = slot;
    const { knowledge, variables } = this.#setting;
    const { path } = place;
    const type = declared && getNullableType(declared);
    const unlike = (wanted: string): null =>
      this.#refuse(path, `should be ${wanted}, but is ${describe(value)}`);
    checkDepth(path.length, "The fixture's data");
    if (value === null) return isNonNullType(declared) ? unlike(`of type ${String(declared)}`) : null;

    if (isListType(type) || (!type && selections && isList(value))) {
      if (value !== undefined && !isList(value)) return unlike("a list");
      const { first, last } = evaluate(node.args, variables);
      // Deep lists are short, or their sizes would multiply.
      const length = Math.min(path.filter(Number.isInteger).length < 2 ? 3 : 1, Number(first ?? last ?? 3));
      return Array.from(value ?? { length }, (item, index) =>
        this.#value(item, (type as { ofType?: GraphQLOutputType } | undefined)?.ofType, slot, {
          path: [...path, index],
          seed: `${place.seed}/${index}`,
          keySeed: `${place.keySeed}/${index}`,
          address: `${place.address}/${index}`,
        }),
      );
    }
    if (selections) {
      const object = value === undefined && type ? {} : value;
      if (!isObject(object) || object instanceof Date) return unlike("an object");
      const named = own(own(knowledge.options.schema?.fields, owner), node.name);
      const hint = named ?? (node.name === "pageInfo" ? "PageInfo" : undefined);
      const typename = this.#typename(
        object,
        selections,
        getNamedType(type),
        place,
        hint,
        `${owner}_${node.name}`,
      );
      return this.#object(object, selections, typename, place);
    }
    if (isLeafType(type)) {
      if (value === undefined)
        return generateLeaf(type, { owner, field: node.name, key, seed: key ? place.keySeed : place.seed });
      if (!fitsLeaf(type, value)) return unlike(`of type ${type.name}`);
    }
    if (typeof value === "function" || typeof value === "symbol" || value instanceof Promise)
      return unlike("data");
    const entered = path.length - 1 - path.findLastIndex((step) => typeof step === "string");
    const scalar = scalarOf(owner, node.name, knowledge.options, entered);
    return scalar ? scalar.serialize(value) : value;
  }

  /** `standIn` serves where nothing gives the type, and nothing depends on it. */
  #typename(
    data: JsonObject,
    selections: readonly Selection[],
    type: GraphQLNamedType | undefined,
    place: Place,
    hint: string | undefined,
    standIn = "object",
  ): string {
    const { schema, standIns } = this.#setting;
    const { path } = place;
    const selector = this.#selector;
    const { __typename: given } = data;
    const possible = isAbstractType(type)
      ? schema!.getPossibleTypes(type).map(({ name }) => name)
      : type && [type.name];
    if (schema && !type && !path.length)
      this.#refuse(["__typename"], `cannot be ${hint}, which the schema lacks`);
    if (given !== undefined) {
      if (typeof given === "string" && /^\w+$/.test(given) && possible?.includes(given) !== false)
        return given;
      this.#refuse(
        [...path, "__typename"],
        `should be ${possible?.join(" or ") ?? "a type's name"}, but is ${describe(given)}`,
      );
    }
    if (possible?.length) return this.#chooseType(possible, data, selections, place);

    const inferred = hint && this.#isConcrete(hint) ? hint : this.#typeOfCases(data, selections);
    if (inferred) return inferred;
    const uses = [...selector.select(selections, standIn, data).fields.values()].flat();
    const selectsType = uses.some(({ node }) => node.name === "__typename" && !node.hidden);
    const matters = hint || selectsType || this.#cases(selections).length > 0;
    if (given === undefined && (matters || !standIns)) this.#missing.push(quote([...path, "__typename"]));
    return standIn;
  }

  /** Of the types that the schema allows, one whose selections account for all the data. */
  #chooseType(
    possible: readonly string[],
    data: JsonObject,
    selections: readonly Selection[],
    { path, seed }: Place,
  ): string {
    const accounts = (name: string): boolean => {
      const { fields } = this.#selector.select(selections, name, data);
      return Object.keys(data).every((alias) => fields.has(alias) || data[alias] === undefined);
    };
    const fitting = possible.length > 1 ? possible.filter(accounts) : possible;
    // A list goes through the types in turn, so that a story shows each case.
    const index = path.at(-1);
    return fitting[(typeof index === "number" ? index : hash(seed)) % fitting.length] ?? possible[0]!;
  }

  /** With no schema: the one type that the selections name, or else the one whose case the data fits. */
  #typeOfCases(data: JsonObject, selections: readonly Selection[]): string | undefined {
    const typesOf = (groups: readonly Group[]): string[] =>
      [...new Set(groups.map((group) => group.on!))].filter((name) => this.#isConcrete(name));
    const cases = this.#cases(selections);
    const named = typesOf(cases);
    const fitting =
      named.length > 1 ? typesOf(cases.filter((each) => this.#selector.fits(each, data))) : named;
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  /** The nearest type conditions. One on an interface or union gives way to those inside it. */
  #cases(selections: readonly Selection[]): Group[] {
    const selector = this.#selector;
    return selector
      .cases(selections)
      .flatMap((each) => (this.#isConcrete(each.on!) ? [each] : selector.cases(each.selections)));
  }

  #isConcrete(typename: string): boolean {
    return !own(this.#setting.knowledge.options.schema?.possibleTypes, typename);
  }

  /** Names an object by the first of its keys that the data has. */
  #entity(typename: string, data: JsonObject, fields: Selected["fields"]): string | undefined {
    const { knowledge } = this.#setting;
    const { identity, schema } = knowledge.options;
    const nodes = [...fields.values()].flat().map(({ node }) => node);
    const valueOf = (key: string): unknown =>
      own(data, nodes.find((node) => node.name === key && !node.hidden)?.alias ?? key);
    const marked = nodes.filter((node) => directive(node, "identity")).map(({ name }) => name);
    const declared = own(identity, typename) ?? own(schema?.keys, typename)?.fields;
    if (declared === false) return undefined;
    const keys =
      declared ??
      [...marked, ...keyFields(knowledge, typename)].filter((key) => valueOf(key) != null).slice(0, 1);
    return declared || keys.length ? `${typename} ${signatureOf(keys.map(valueOf))}` : undefined;
  }

  #mismatch(): TesseraError {
    const { name } = this.#fragment;
    const lacks = this.#missing.length ? [`it lacks ${this.#missing.slice(0, 10).join(", ")}`] : [];
    return failure(
      lacks.length ? "MISSING_DATA" : "DOCUMENT",
      `The fixture does not match ${name}: ${[...lacks, ...this.#wrong.slice(0, 10)].join("; ")}.`,
      lacks.length
        ? "Give each field a value or null, name its deferred fragment in `deferred`, or pass `schema` to have it generated."
        : `Give the fields that ${name} and its spreads select, under their aliases.`,
    );
  }

  #claim(address: string, value: string): void {
    this.#claims.set(address, { value, withheld: false });
  }

  #refuse(path: Path, problem: string): null {
    this.#wrong.push(`${quote(path)} ${problem}`);
    return null;
  }
}

function quote(path: Path): string {
  return `"${path.join(".")}"`;
}
