import { isEnumType } from "graphql";
import type { GraphQLLeafType } from "graphql";

const FIRST_NAMES = "Ada Bruno Carmen Dmitri Elif Farah Goran Hana Idris Jun Kofi Lena".split(" ");
const LAST_NAMES = "Alder Brandt Costa Dahl Eze Fontaine Gill Haas Ito Jansen Kovac Lund".split(" ");
const ADJECTIVES = "Quiet Amber Distant Hidden Northern Patient Silver Early Narrow Golden".split(" ");
const NOUNS = "Harbour Garden Letter Orchard Winter Lantern River Journey Meadow Bridge".split(" ");
const ENDINGS = ["stays in the mind", "is worth a second look", "takes its time", "ends too soon"];
const CITIES = "Lisbon Osaka Nairobi Oslo Montreal Lima".split(" ");
const COUNTRIES = "Portugal Japan Kenya Norway Canada Peru".split(" ");

/** A well-spread 32-bit number for a text. */
export function hash(text: string): number {
  let state = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    state = Math.imul(state ^ text.charCodeAt(index), 0x01000193);
  state = Math.imul(state ^ (state >>> 15), 0x85ebca6b);
  return (state ^ (state >>> 13)) >>> 0;
}

export interface LeafPlace {
  /** The type that has the field. */
  readonly owner: string;
  readonly field: string;
  /** Equal seeds give equal values. No value draws on another, so a new field changes none. */
  readonly seed: string;
  /** It identifies its object, so it must not repeat. */
  readonly key: boolean;
}

/** A plausible value for a scalar or enum, going by the names of the field and of its type. */
export function generateLeaf(type: GraphQLLeafType, { owner, field, seed, key }: LeafPlace): unknown {
  let draws = 0;
  const between = (low: number, high: number): number =>
    low + (hash(`${seed} ${draws++}`) % (high - low + 1));
  const pick = <Item>(items: readonly Item[]): Item => items[between(0, items.length - 1)]!;
  const words = field
    .replace(/(?<=[a-z])(?=[A-Z])/g, "_")
    .toLowerCase()
    .split("_");
  const about = (names: string): boolean => names.split(" ").some((name) => words.includes(name));
  const token = (): string => between(36 ** 5, 36 ** 6 - 1).toString(36);
  const moment = (): string => new Date(Date.UTC(2024, 0, between(1, 365), between(8, 20))).toISOString();

  if (isEnumType(type)) return pick(type.getValues()).name;
  const { name } = type;
  // A generated page is the only one: nothing could load the next.
  if (name === "Boolean") return !/^has(Next|Previous)Page$/.test(field) && between(0, 1) === 1;
  if (/^(Int|Float|Long|Short|Decimal)$|[a-z](Int|Float)$/.test(name)) {
    if (key) return between(1, 2 ** 31 - 1);
    if (about("stars rating score")) return name === "Float" ? between(10, 50) / 10 : between(1, 5);
    if (about("year")) return between(1950, 2024);
    if (about("age")) return between(18, 80);
    return /Float|Decimal/.test(name) ? between(100, 9999) / 100 : between(1, about("pages") ? 600 : 100);
  }
  if (/uuid/i.test(name))
    return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () => between(0, 15).toString(16));
  if (/json/i.test(name)) return {};
  if (name === "Date") return moment().slice(0, 10);
  if (name === "Time") return moment().slice(11);
  if (/date|time|instant/i.test(name)) return moment();
  if (/email/i.test(name) || about("email"))
    return `${pick(FIRST_NAMES)}.${key ? token() : pick(LAST_NAMES)}@example.com`.toLowerCase();
  if (/ur[il]/i.test(name) || about("url uri href link website avatar image"))
    return `https://example.com/${token()}`;
  if (about("isbn")) return `978${between(10_000, 99_999)}${between(10_000, 99_999)}`;
  if (key || name === "ID" || about("cursor slug code")) return `${owner.toLowerCase()}-${token()}`;
  if (about("date time") || words.at(-1) === "at") return moment();
  if (about("color colour")) return `#${between(0x100000, 0xffffff).toString(16)}`;
  if (about("phone")) return `+1 202 555 01${between(10, 99)}`;
  if (about("city")) return pick(CITIES);
  if (about("country")) return pick(COUNTRIES);
  if (about("login username handle")) return `${pick(FIRST_NAMES).toLowerCase()}${between(1, 99)}`;
  if (about("name") && about("first given")) return pick(FIRST_NAMES);
  if (about("name") && about("last family")) return pick(LAST_NAMES);
  if (about("name author sender reviewer from")) return `${pick(FIRST_NAMES)} ${pick(LAST_NAMES)}`;
  const phrase = `${pick(ADJECTIVES)} ${pick(NOUNS)}`;
  return about("text body description summary bio content comment message blurb preview")
    ? `The ${phrase.toLowerCase()} ${pick(ENDINGS)}.`
    : phrase;
}

/** Whether a value can be what a server sends for a type. Any can be a custom scalar's. */
export function fitsLeaf(type: GraphQLLeafType, value: unknown): boolean {
  if (isEnumType(type)) return typeof value === "string" && !!type.getValue(value);
  switch (type.name) {
    case "String":
      return typeof value === "string";
    case "ID":
      return typeof value === "string" || Number.isInteger(value);
    case "Int":
      return Number.isInteger(value);
    case "Float":
      return Number.isFinite(value);
    case "Boolean":
      return typeof value === "boolean";
    default:
      return true;
  }
}
