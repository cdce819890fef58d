import { ensure, NONE } from "../support/collections.ts";
import { own } from "../support/json.ts";
import { directive, hiddenField } from "./definition.ts";
import type { Field, Selection } from "./definition.ts";
import type { Claim, Site } from "./merged-objects.ts";
import type { SchemaModule } from "./schema-module.ts";

/** A key field to add to one selection set. */
interface AddedKey {
  readonly name: string;
  /** The type to select it on. */
  readonly owner: string;
  /** A fragment is printed once, so a clash at any of its uses sets this for all. */
  aliased: boolean;
}

/** The keys that each object type lacks. */
type Lacking = Map<string, readonly string[]>;

/** Stands for the type that most fields of a name have. Neither it nor `CLASHING` can be a type's name. */
const USUAL = "(usual)";
/** Stands for a selection that no added key can merge with. */
const CLASHING = "(clashing)";

/** The schema module's keys, added only where they are not yet selected, and aliased only where they may clash. */
export class LeanKeys {
  readonly #schema: SchemaModule;
  readonly #added = new Map<Field, { readonly type: string; readonly keys: readonly AddedKey[] }>();
  readonly #members = new Map<string, ReadonlySet<string>>();
  #interfaces?: readonly string[];

  constructor(schema: SchemaModule) {
    this.#schema = schema;
  }

  study(sites: readonly Site[]): void {
    const byName = new Map<string, AddedKey[]>();
    for (const { field, type, claims } of sites) {
      if (!type || field.hidden) continue;
      const { keys } = ensure(this.#added, field, () => ({ type, keys: this.#keysToAdd(type, claims) }));
      for (const key of keys) ensure(byName, key.name, () => []).push(key);
    }
    for (const [name, keys] of byName) {
      const rivals = sites.flatMap(({ claims }) => claims.filter(({ field }) => field.alias === name));
      this.#aliasClashes(name, keys, rivals);
    }
  }

  additionsTo(field: Field): readonly Selection[] {
    const added = this.#added.get(field);
    if (!added) return NONE;
    const byOwner = new Map<string, Selection[]>();
    for (const { name, owner, aliased } of added.keys) {
      ensure(byOwner, owner, () => []).push(hiddenField(name, aliased ? `_${owner}_${name}` : name));
    }
    return [...byOwner].flatMap(([on, selections]) =>
      on === added.type ? selections : { on, directives: NONE, selections, hidden: true },
    );
  }

  #keysToAdd(type: string, claims: readonly Claim[]): AddedKey[] {
    const lacking = this.#lackingKeys(type, claims);
    const added: AddedKey[] = [];
    const addOn = (owner: string): void => {
      const names = new Set<string>();
      for (const member of this.#membersOf(owner)) {
        for (const name of lacking.get(member) ?? NONE) names.add(name);
        lacking.delete(member);
      }
      for (const name of names) added.push({ name, owner, aliased: false });
    };

    if (this.#keysOf(type).length) addOn(type);
    for (let shared = this.#widestInterface(lacking); shared; shared = this.#widestInterface(lacking)) {
      addOn(shared);
    }
    for (const member of lacking.keys()) addOn(member);
    return added;
  }

  #lackingKeys(type: string, claims: readonly Claim[]): Lacking {
    const certain = new Map<string, Claim[]>();
    for (const claim of claims) {
      if (claim.certain && isPlain(claim.field)) ensure(certain, claim.field.name, () => []).push(claim);
    }
    const lacking: Lacking = new Map();
    for (const member of this.#membersOf(type)) {
      const applies = ({ path }: Claim): boolean => path.every((on) => this.#membersOf(on).has(member));
      const names = this.#keysOf(member).filter((name) => !certain.get(name)?.some(applies));
      if (names.length) lacking.set(member, names);
    }
    return lacking;
  }

  /** The interface that selects the keys of the most of these types at once, if any serves two. */
  #widestInterface(lacking: Lacking): string | undefined {
    if (lacking.size < 2) return undefined;
    const types = [...lacking.keys()];
    let widest: string | undefined;
    let most = 1;
    for (const name of this.#keyedInterfaces()) {
      const members = this.#membersOf(name);
      const served = types.filter((type) => members.has(type)).length;
      if (served <= most) continue;
      widest = name;
      most = served;
    }
    return widest;
  }

  /** Shortest name first. One with an odd key is left out, since it could need an alias where its members do not. */
  #keyedInterfaces(): readonly string[] {
    const { possibleTypes, oddKeys } = this.#schema;
    this.#interfaces ??= Object.keys(possibleTypes)
      .filter((name) => {
        const keys = this.#keysOf(name);
        return keys.length && !keys.some((key) => own(oddKeys, key)?.includes(name));
      })
      .sort((one, other) => one.length - other.length);
    return this.#interfaces;
  }

  /** Fields under one response key must have one type, even on objects that exclude each other. */
  #aliasClashes(name: string, keys: readonly AddedKey[], rivals: readonly Claim[]): void {
    const taken = new Set(
      rivals.map(({ field, owner }) => (isPlain(field) ? this.#typeOfKey(owner, name) : CLASHING)),
    );
    const open = keys.filter((key) => !key.aliased);
    if (!open.length) return;
    if (!taken.size) {
      const types = open.map(({ owner }) => this.#typeOfKey(owner, name));
      taken.add(types.includes(USUAL) ? USUAL : types[0]!);
    }
    for (const key of open) key.aliased = taken.size > 1 || !taken.has(this.#typeOfKey(key.owner, name));
  }

  /** A token that is equal for two owners only if their fields of this name surely have one type. */
  #typeOfKey(owner: string | undefined, name: string): string {
    const { oddKeys } = this.#schema;
    if (!oddKeys) return owner ?? CLASHING;
    const odd = own(oddKeys, name);
    if (!odd) return USUAL;
    if (!owner) return CLASHING;
    return odd.includes(owner) ? owner : USUAL;
  }

  #keysOf(type: string): readonly string[] {
    return own(this.#schema.keys, type)?.fields ?? NONE;
  }

  #membersOf(type: string): ReadonlySet<string> {
    return ensure(this.#members, type, () => new Set(own(this.#schema.possibleTypes, type) ?? [type]));
  }
}

/** It selects just what an added key of its name would. */
function isPlain(field: Field): boolean {
  return field.alias === field.name && !field.args.length && !directive(field, "stream");
}
