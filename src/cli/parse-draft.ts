import {
  type ArgumentNode,
  type DirectiveNode,
  type DocumentNode,
  type FragmentSpreadNode,
  type InlineFragmentNode,
  Kind,
  type ParseOptions,
  type Source,
  TokenKind,
} from "graphql";
import { Parser } from "graphql/language/parser.js";
import { directiveOn } from "../codegen/directives.ts";

/** Each lets a fragment declare variables: the first in graphql 16, the second in 17. */
const options: ParseOptions & { allowLegacyFragmentVariables: boolean } = {
  allowLegacyFragmentVariables: true,
  experimentalFragmentArguments: true,
};

/** graphql 16 cannot read, visit or print a spread's arguments, so with either version they become an `@arguments`. */
class DraftParser extends Parser {
  override parseFragment(): FragmentSpreadNode | InlineFragmentNode {
    const start = this._lexer.token;
    const next = this._lexer.lookahead();
    if (next.kind !== TokenKind.NAME || next.value === "on") return super.parseFragment();

    this.expectToken(TokenKind.SPREAD);
    const name = this.parseFragmentName();
    const args = this.parseArguments(false) ?? [];
    const directives = withArguments(this.parseDirectives(false) ?? [], args);
    return this.node<FragmentSpreadNode>(start, { kind: Kind.FRAGMENT_SPREAD, name, directives });
  }
}

function withArguments(directives: DirectiveNode[], args: readonly ArgumentNode[]): DirectiveNode[] {
  if (args.length === 0) return directives;
  const written = directiveOn({ directives }, "arguments");
  const merged: DirectiveNode = {
    kind: Kind.DIRECTIVE,
    name: { kind: Kind.NAME, value: "arguments" },
    ...written,
    arguments: [...args, ...(written?.arguments ?? [])],
  };
  return [merged, ...directives.filter((each) => each !== written)];
}

/** graphql's `parse`, with the fragment arguments of the specification's draft. */
export function parseDraft(source: Source): DocumentNode {
  return new DraftParser(source, options).parseDocument();
}
