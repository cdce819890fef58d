import type { TesseraError } from "../support/errors.ts";
import { readBlockString, readString } from "./strings.ts";
import { syntaxError } from "./syntax-error.ts";

/** The kind of a token. A punctuator, or a character that starts no token, is its own kind. */
export type TokenKind = "name" | "int" | "float" | "string" | "block string" | "end" | (string & {});

// Most documents are parsed at start-up, when a pattern is quicker than a loop that is not yet compiled.
const IGNORED = /(?:[\t\n\r ,\ufeff]+|#[^\n\r]*)*/y;
const NAME = /\w+/y;
const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?(?![\w.])/y;
/** With the `u` flag a whole pair is one character, so this finds only a half that stands alone. */
const LONE_SURROGATE = /[\ud800-\udfff]/u;

/** Splits a document's text into tokens, and stands on one at a time. */
export class Lexer {
  kind: TokenKind = "end";
  /** The text of a name or number, or the meaning of a string. Other tokens leave it as it was. */
  value = "";
  readonly #text: string;
  #start = 0;
  #end = 0;

  constructor(text: string) {
    this.#text = text;
    const broken = text.search(LONE_SURROGATE);
    if (broken >= 0) throw syntaxError(text, broken, "half of a surrogate pair is not a character");
    this.advance();
  }

  /** Moves to the next token. */
  advance(): void {
    const text = this.#text;
    IGNORED.lastIndex = this.#end;
    IGNORED.test(text);
    const start = IGNORED.lastIndex;
    const first = text[start];
    this.#start = start;
    if (first === undefined) {
      this.kind = "end";
      this.#end = start;
    } else if ((first >= "a" && first <= "z") || (first >= "A" && first <= "Z") || first === "_") {
      NAME.lastIndex = start;
      NAME.test(text);
      this.kind = "name";
      this.#end = NAME.lastIndex;
      this.value = text.slice(start, this.#end);
    } else if ((first >= "0" && first <= "9") || first === "-") {
      this.#number();
    } else if (first === '"') {
      this.#string();
    } else {
      this.kind = first === "." && text.startsWith("...", start) ? "..." : first;
      this.#end = start + this.kind.length;
    }
  }

  /** The error for a token that is not the `expected` thing. */
  unexpected(expected: string): TesseraError {
    return syntaxError(this.#text, this.#start, `expected ${expected}, but found ${this.#describe()}`);
  }

  #describe(): string {
    if (this.kind === "end") return "the end of the document";
    if (this.kind === "string" || this.kind === "block string") return "a string";
    const point = this.#text.codePointAt(this.#start)!;
    // In quotes, a no-break space or a control character would look like nothing wrong.
    if (point < 0x20 || point > 0x7e) return `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    return `"${this.#text.slice(this.#start, this.#end)}"`;
  }

  #number(): void {
    NUMBER.lastIndex = this.#start;
    const match = NUMBER.exec(this.#text);
    if (!match) throw syntaxError(this.#text, this.#start, "the number is malformed");
    const [whole, fraction, exponent] = match;
    this.kind = fraction || exponent ? "float" : "int";
    this.value = whole;
    this.#end = this.#start + whole.length;
  }

  #string(): void {
    const block = this.#text.startsWith('"""', this.#start);
    const read = block ? readBlockString : readString;
    const { value, end } = read(this.#text, this.#start);
    this.kind = block ? "block string" : "string";
    this.value = value;
    this.#end = end;
  }
}
