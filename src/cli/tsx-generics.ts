import { type Parser, tokTypes, type TokenType } from "acorn";

/** What this plugin uses of Acorn and its TypeScript plugin, which declare none of it. */
interface Internals {
  readonly input: string;
  pos: number;
  exprAllowed: boolean;
  curContext(): { readonly token: string };
  finishToken(type: TokenType, value: string): void;
  readToken(code: number): void;
  tsParseInterfaceBody(): unknown;
  reportReservedArrowTypeParam(): void;
}

const GAP = String.raw`(?:\s|//.*\n|/\*(?:[^*]|\*(?!/))*\*/)`;
const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;

/** `<T,`, `<T =` and `<T extends X` cannot start an element, which is how TypeScript tells the two apart. */
const TYPE_PARAMETERS = new RegExp(
  String.raw`<${GAP}*(?:const${GAP}+)?${NAME}(?:${GAP}*[,=]|${GAP}+extends\b${GAP}*[^\s=>/])`,
  "uy",
);

/** Acorn's name for the place between an element's tags, where `<` always starts a tag. */
const ELEMENT_CHILDREN = "<tag>...</tag>";

function startsTypeParameters(parser: Internals): boolean {
  if (!parser.exprAllowed || parser.curContext().token === ELEMENT_CHILDREN) return false;
  TYPE_PARAMETERS.lastIndex = parser.pos;
  return TYPE_PARAMETERS.test(parser.input);
}

/** Reads the type parameters that Acorn's TypeScript plugin takes for JSX, or refuses beside it. */
export function tsxGenerics(Base: typeof Parser): typeof Parser {
  return class extends (Base as unknown as new () => Internals) {
    override readToken(code: number): void {
      if (this.input[this.pos] !== "<" || !startsTypeParameters(this)) return super.readToken(code);
      this.pos++;
      this.finishToken(tokTypes.relational, "<");
    }

    /** The first member may be a call signature, `<T>(value: T): T`, and is never an element. */
    override tsParseInterfaceBody(): unknown {
      this.exprAllowed = false;
      return super.tsParseInterfaceBody();
    }

    /** The plugin demands a comma after a lone type parameter, even one with a constraint or default. */
    override reportReservedArrowTypeParam(): void {}
  } as unknown as typeof Parser;
}
