import type { Random } from "../proof/random.ts";

// Names that a careless parser would take for keywords, or for their first letters.
const NAMES =
  "a id Book _x9 on onSale query fragment null nullsFirst true trueColour falsePositive e1 __proto__".split(
    " ",
  );
const NUMBERS = "0 -0 7 -12 12345678901234567890 0.5 -1.25 1e3 2E-7 0.0e+1".split(" ");
const IN_STRING = [
  ...Array.from("a #,{é📚\t\0\u2028\u007f"),
  ...String.raw`\" \\ \/ \b \f \n \r \t \u0041 \u00e9 \uD83D\uDCDA \u{1F4DA} \u{0} \u{010ffff}`.split(" "),
];
const IN_BLOCK = [
  "a",
  "b c",
  " ",
  "  ",
  "\t",
  "\n",
  "\n  ",
  "\n    ",
  "\r\n",
  "\r",
  '" ',
  '"" ',
  '\\"""',
  "\\n",
  "#",
  "📚",
  "\u00a0",
];
const IGNORED = [" ", " ", " ", "\n", "\r\n", "\r", "\t", ",", "\ufeff", ' # a "comment" {\n', "#📚\r"];
const DAMAGE = [
  ...Array.from("{}()[]:=!$@\"\\.,#-+0eE_|&'\n\r \0\u00a0é"),
  "\ud83d",
  "\udcda",
  ...String.raw`... on """ \u \u{ \uD800 \u{D800} \u{110000} \u{} \x 1. 01 query fragment null`.split(" "),
];

/** Writes documents that are valid by the grammar, and whose spreads all resolve. */
export class Author {
  readonly #random: Random;
  readonly #fragmentArguments: boolean;

  constructor(random: Random, { fragmentArguments = false } = {}) {
    this.#random = random;
    this.#fragmentArguments = fragmentArguments;
  }

  document(): string {
    const fragments = ["onSale", "query", "F"].slice(this.#random.below(4));
    const tokens = [
      ...this.#operation(fragments),
      ...fragments.flatMap((name, index) => this.#fragment(name, fragments.slice(index + 1))),
    ];
    return tokens.map((token, index) => token + this.#gap(token, tokens[index + 1])).join("");
  }

  #gap(before: string, after = ""): string {
    const wouldJoin = /[\w"]$/.test(before) && /^[\w".]/.test(after);
    return this.#random.times(wouldJoin ? 1 : 0, 2, () => this.#random.pick(IGNORED)).join("");
  }

  #maybe(probability: number, write: () => string[]): string[] {
    return this.#random.chance(probability) ? write() : [];
  }

  #some(least: number, write: () => string[]): string[] {
    return this.#random.times(least, 3, write).flat();
  }

  #name(): string {
    return this.#random.pick(NAMES);
  }

  #operation(fragments: string[]): string[] {
    const head = this.#maybe(0.8, () => [
      ...this.#maybe(0.2, () => [this.#string()]),
      this.#random.pick(["query", "mutation", "subscription"]),
      ...this.#maybe(0.7, () => [this.#name()]),
      ...this.#maybe(0.6, () => this.#variables()),
      ...this.#directives(false),
    ]);
    return [...head, ...this.#selections(fragments, 0)];
  }

  #fragment(name: string, fragments: string[]): string[] {
    return [
      ...this.#maybe(0.2, () => [this.#string()]),
      "fragment",
      name,
      ...this.#maybe(this.#fragmentArguments ? 0.4 : 0, () => this.#variables()),
      "on",
      this.#name(),
      ...this.#directives(false),
      ...this.#selections(fragments, 1),
    ];
  }

  #variables(): string[] {
    const variable = () => [
      ...this.#maybe(0.2, () => [this.#string()]),
      "$",
      this.#name(),
      ":",
      ...this.#type(),
      ...this.#maybe(0.4, () => ["=", ...this.#value(true, 0)]),
      ...this.#directives(true),
    ];
    return ["(", ...this.#some(1, variable), ")"];
  }

  #type(): string[] {
    const nullable = this.#random.chance(0.3) ? ["[", ...this.#type(), "]"] : [this.#name()];
    return [...nullable, ...this.#maybe(0.4, () => ["!"])];
  }

  #selections(fragments: string[], depth: number): string[] {
    return ["{", ...this.#some(1, () => this.#selection(fragments, depth)), "}"];
  }

  #selection(fragments: string[], depth: number): string[] {
    if (fragments.length && this.#random.chance(0.25)) {
      const args = this.#maybe(this.#fragmentArguments ? 0.4 : 0, () => this.#arguments(false));
      return ["...", this.#random.pick(fragments), ...args, ...this.#directives(false)];
    }
    if (depth < 3 && this.#random.chance(0.2)) {
      const condition = this.#maybe(0.6, () => ["on", this.#name()]);
      return ["...", ...condition, ...this.#directives(false), ...this.#selections(fragments, depth + 1)];
    }
    return [
      ...this.#maybe(0.2, () => ["alias", ":"]),
      this.#name(),
      ...this.#maybe(0.4, () => this.#arguments(false)),
      ...this.#directives(false),
      ...this.#maybe(depth < 3 ? 0.3 : 0, () => this.#selections(fragments, depth + 1)),
    ];
  }

  #directives(constant: boolean): string[] {
    const directive = () => ["@", this.#name(), ...this.#maybe(0.4, () => this.#arguments(constant))];
    return this.#maybe(0.15, () => this.#some(1, directive));
  }

  #arguments(constant: boolean): string[] {
    return ["(", ...this.#some(1, () => [this.#name(), ":", ...this.#value(constant, 0)]), ")"];
  }

  #value(constant: boolean, depth: number): string[] {
    const item = () => this.#value(constant, depth + 1);
    const writers = [() => [this.#name()], () => [this.#random.pick(NUMBERS)], () => [this.#string()]];
    if (!constant) writers.push(() => ["$", this.#name()]);
    if (depth < 2) {
      writers.push(() => ["[", ...this.#some(0, item), "]"]);
      writers.push(() => ["{", ...this.#some(0, () => [this.#name(), ":", ...item()]), "}"]);
    }
    return this.#random.pick(writers)();
  }

  #string(): string {
    const [quote, pieces] = this.#random.chance(0.5) ? ['"', IN_STRING] : ['"""', IN_BLOCK];
    return quote + this.#random.times(0, 8, () => this.#random.pick(pieces)).join("") + quote;
  }
}

/** The text with a few characters inserted, removed or replaced, or with its end cut off. */
export function mutated(text: string, random: Random): string {
  const at = random.below(text.length);
  if (random.chance(0.05)) return text.slice(0, at);
  const inserted = random.chance(0.7) ? random.pick(DAMAGE) : "";
  const removed = inserted ? random.below(2) : 1 + random.below(3);
  return text.slice(0, at) + inserted + text.slice(at + removed);
}
