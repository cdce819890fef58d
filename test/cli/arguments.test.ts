import { describe, expect, it } from "vitest";
import { lines, useCli } from "./harness.ts";

const schema = `
  scalar Date
  scalar Money
  enum Sort { NEW, TOP }
  input Range { from: Date, to: Date }
  input Budget { most: Money }
  type Query { book: Book, books: [Book!]!, item: Item }
  union Item = Book | Film
  type Book {
    id: ID!, title: String, isbn: String, author: Author, cover(size: Int): String, crop(size: Int!): String
    loans(in: Range, sort: Sort): Int, offers(budget: Budget): Int
  }
  type Film { cover(size: Int): String }
  type Author { photo(size: Int): String }
`;

const spellings = {
  draft: {
    define: (name: string, rest: string, ...parameters: string[]) =>
      `fragment ${name}(${parameters.map((each) => `$${each}`).join(", ")}) on ${rest}`,
    spread: (name: string, args: string) => `...${name}(${args})`,
  },
  directive: {
    define: (name: string, rest: string, ...parameters: string[]) => {
      const entries = parameters.map((each) => {
        const [, parameter, type, fallback] = /^(\w+): (\S+)(?: = (.*))?$/.exec(each)!;
        return `${parameter}: { type: "${type}"${fallback ? `, defaultValue: ${fallback}` : ""} }`;
      });
      return `fragment ${name} on ${rest.replace(" ", ` @argumentDefinitions(${entries.join(", ")}) `)}`;
    },
    spread: (name: string, args: string) => `...${name} @arguments(${args})`,
  },
};

describe.each(["graphql", "graphql-16"] as const)("with %s", (graphql) => {
  const project = useCli({ graphql });

  /** Each finding's line, rule and the text from its column on, and its words. */
  async function check(document: string[], ...flags: string[]) {
    const { run } = project({ "s.graphql": schema, "d.graphql": lines(...document) });
    const { code, stdout, stderr } = await run(
      "check",
      "--format=json",
      "--schema=s.graphql",
      "d.graphql",
      ...flags,
    );
    expect(stderr).toBe("");
    const found: any[] = JSON.parse(stdout).findings;
    expect(found.filter(({ file, cure }) => file !== "d.graphql" || !cure)).toEqual([]);
    const wordAt = ({ line, column }: any) => /\w+/.exec(document[line - 1]!.slice(column - 1))![0];
    return {
      code,
      found,
      places: found.map((each) => `${each.line} ${wordAt(each)} ${each.rule}`),
      words: found.map(({ message, cure }) => `${message} ${cure}`),
    };
  }

  describe.each(Object.entries(spellings))(
    "fragment arguments in the %s spelling",
    (_, { define, spread }) => {
      const Cover = define("Cover", "Book { cover(size: $size) }", "size: Int = 64");

      it("have no findings where they are right", async () => {
        const result = await check(
          [
            Cover,
            define("Crop", "Book { crop(size: $size) }", "size: Int! = 8"),
            define(
              "Loans",
              "Book { loans(in: { from: $from }, sort: $sort) }",
              "from: Date",
              "sort: Sort = TOP",
            ),
            define("Row", `Book { ${spread("Cover", "size: $n")} title @include(if: $full) }`, "n: Int!"),
            define("Poster", "Film { cover(size: $size) }", "size: Int"),
            "query Defaults { book { ...Cover ...Crop ...Loans cover(size: 64) } }",
            `query Passed($w: Int, $full: Boolean!) { book { ${spread("Crop", "size: $w")} ${spread("Row", "n: 3")} } }`,
            `query Hidden($size: Sort) { book { ...Cover ${spread("Loans", "sort: $size")} } }`,
            `query Equal($w: Int!, $full: Boolean!) { book { ${spread("Row", "n: $w")} ${spread("Cover", "size: $w")} cover(size: $w) } }`,
            `query Apart { a: book { ${spread("Cover", "size: 1")} } b: book { ${spread("Cover", "size: null")} } }`,
            `query Cases { item { ${spread("Cover", "size: 1")} ${spread("Poster", "size: 2")} } }`,
          ],
          "--strict",
        );
        expect(result).toMatchObject({ code: 0, words: [] });
      });

      it("must be given if required, known, and given once", async () => {
        const { code, places, words } = await check([
          define("Crop", "Book { crop(size: $size) }", "size: Int!"),
          "fragment Title on Book { title }",
          "query Missing { book { ...Crop } }",
          `query Unknown($w: Int) { book { ${spread("Crop", "size: 1, width: $w")} } }`,
          `query None { book { ${spread("Title", "size: 1")} } }`,
          `query Twice { book { ${spread("Crop", "size: 1, size: 1")} } }`,
        ]);
        expect(code).toBe(1);
        expect(places).toEqual([
          "3 Crop fragment-arguments",
          "4 width fragment-arguments",
          "5 size fragment-arguments",
          "6 size unique-argument-names",
        ]);
        expect(words).toEqual([
          'Fragment "Crop" needs the argument "size" of type Int!. Pass it in the spread, or give it a default.',
          'Fragment "Crop" has no argument "width". Declare it on the fragment, or pass one that it has: size.',
          'Fragment "Title" has no argument "size". Declare it on the fragment, or remove it.',
          'There can be only one argument named "size". Remove one of them.',
        ]);
      });

      it("must have their parameter's type", async () => {
        const { places } = await check([
          define("Crop", "Book { crop(size: $size) loans(in: $in) }", "size: Int!", "in: Range"),
          `query Literal { book { ${spread("Crop", 'size: "big"')} } }`,
          `query Null { book { ${spread("Crop", "size: null")} } }`,
          `query Field { book { ${spread("Crop", "size: 1, in: { till: 1 }")} } }`,
          `query Nullable($w: Int) { book { ${spread("Crop", "size: $w")} } }`,
          define("Row", `Book { ${spread("Crop", "size: $name")} }`, "name: String!"),
        ]);
        expect(places).toEqual([
          "2 big values-of-correct-type",
          "3 null values-of-correct-type",
          "4 till values-of-correct-type",
          "5 w variables-in-allowed-position",
          "6 name variables-in-allowed-position",
        ]);
      });

      it("must be declared once, with a type that fits their default and their uses, and be used", async () => {
        const { places, words } = await check([
          define("Unused", "Book { title }", "size: Int"),
          define("Twice", "Book { cover(size: $size) }", "size: Int", "size: Int"),
          define("Typo", "Book { cover(size: $size) }", "size: Integer"),
          define("Output", "Book { ...Twice @include(if: $by) }", "by: Author"),
          define("Default", "Book { cover(size: $size) }", 'size: Int = "big"'),
          define("Use", "Book { crop(size: $size) }", "size: Int"),
        ]);
        expect(places).toEqual([
          "1 size no-unused-parameters",
          "2 size fragment-parameters",
          "3 Integer known-type-names",
          "4 by variables-in-allowed-position",
          "4 Author variables-are-input-types",
          "5 big values-of-correct-type",
          "6 size variables-in-allowed-position",
        ]);
        expect(words.slice(0, 2)).toEqual([
          'Fragment "Unused" never uses $size. Use it or remove it. To give it to a fragment below, pass it in the spread.',
          'Fragment "Twice" declares $size twice. Remove one of them.',
        ]);
      });

      it("are not the operation's variables, nor those of a fragment below", async () => {
        const { places } = await check([
          Cover,
          "query Unused($size: Int) { book { ...Cover } }",
          `query Undefined { book { ${spread("Cover", "size: $w")} } }`,
          "fragment Inner on Book { crop(size: $n) }",
          define("Outer", "Book { cover(size: $n) ...Inner }", "n: Int! = 1"),
          "query Below { book { ...Outer } }",
        ]);
        expect(places).toEqual([
          "2 size no-unused-variables",
          "3 w no-undefined-variables",
          "4 n no-undefined-variables",
        ]);
      });

      it("may not give one field of an object two values, which is reported at the spread", async () => {
        const { places, words, found } = await check([
          Cover,
          define("Photo", "Book { author { photo(size: $size) } }", "size: Int"),
          define("Row", `Book { ${spread("Photo", "size: $n")} }`, "n: Int"),
          `query Twice { book { ${spread("Cover", "size: 1")}`,
          "  ...Cover } }",
          `query Deep { book { ${spread("Row", "n: 1")} ${spread("Row", "n: 2")} } }`,
          `query Beside($w: Int) { book { cover(size: $w) ${spread("Cover", "size: $w")} } }`,
          "query Other { book { ...Cover name: title name: isbn } }",
        ]);
        expect(places).toEqual([
          "5 Cover clashing-spreads",
          "6 Row clashing-spreads",
          "7 Cover clashing-spreads",
          "8 name overlapping-fields-can-be-merged",
        ]);
        expect(found[0].related.map(({ line }: any) => line)).toEqual([4, 1]);
        expect(words[0]).toBe(
          'cover(size: 1) and cover(size: 64) clash: one object cannot have both as "cover". Spread the fragments with the same arguments and defaults, or alias the field, or the field that leads to the object.',
        );
        expect(words[2]).toContain("cover(size: $w) and cover(size: $w or else 64) clash");
      });

      it("leave an unknown fragment and a cycle to their own rules", async () => {
        const { places } = await check([
          `query Unknown($w: Int) { book { ${spread("Lost", "size: $w")} } }`,
          define("Loop", `Book { ${spread("Loop", "n: $n")} }`, "n: Int"),
        ]);
        expect(places).toEqual(["1 Lost known-fragment-names", "2 Loop no-fragment-cycles"]);
      });

      it("tell two fragments of one name apart", async () => {
        const row = (size: number) => `fragment Row on Book { ${spread("Cover", `size: ${size}`)} }`;
        expect((await check([Cover, row(1), row(2)])).places).toEqual(["3 Row unique-fragment-names"]);
      });

      it("keep the input types and scalars of their parameters in a pruned module", async () => {
        const { run, load } = project({
          "s.graphql": schema,
          "d.graphql": lines(
            define("Loans", "Book { loans(in: $in) }", "in: Range"),
            "{ book { ...Loans } }",
          ),
        });
        await run("generate", "--schema=s.graphql", "--out=o.mjs", "--prune", "d.graphql");
        const { fields } = await load("o.mjs");
        expect(fields).toEqual({ Range: { from: "Date", to: "Date" } });
      });
    },
  );

  it("takes both spellings together, and Relay's directives undeclared", async () => {
    const result = await check([
      'fragment Both($a: Int) on Book @argumentDefinitions(b: { type: " Int ! " }) @refetchable(queryName: "Q") {',
      "  cover(size: $a) crop(size: $b) }",
      "fragment Rows on Book @relay(plural: true) { title }",
      "{ book { ...Both(a: 1) @arguments(b: 2) ...Rows @relay(mask: false) } }",
    ]);
    expect(result).toMatchObject({ code: 0, words: [] });
  });

  it("reports what the client cannot read in Relay's directives", async () => {
    const body = "{ cover(size: $size) }";
    const { places } = await check([
      `fragment A on Book @argumentDefinitions(size: "Int") ${body}`,
      `fragment B on Book @argumentDefinitions(size: { type: "[Int" }) ${body}`,
      `fragment C on Book @argumentDefinitions(size: { type: "Int", provider: "./size" }) ${body}`,
      `fragment D on Book @argumentDefinitions(size: { type: "Int", defaultValue: $other }) ${body}`,
      `fragment E($size: Int) on Book ${body}`,
      "{ book { ...E @arguments(size: 1) @arguments(size: 2) title @relay } }",
    ]);
    expect(places).toEqual([
      ...[1, 2, 3, 4].map((line) => `${line} size fragment-parameters`),
      "6 arguments fragment-arguments",
      "6 relay known-directives",
    ]);
  });

  it("says what to use for @required and @catch, unless the schema has them", async () => {
    const document = "{ book { title @required(action: THROW) isbn @catch } }";
    const { words } = await check([document]);
    expect(words).toEqual([
      expect.stringMatching(/^Unknown directive "@required"\..*`throwOnFieldError`/),
      expect.stringMatching(/^Unknown directive "@catch"\..*`useFragmentState`/),
    ]);
    const declared =
      "enum Action { THROW } directive @required(action: Action) on FIELD directive @catch on FIELD";
    const own = project({ "s.graphql": schema + declared, "d.graphql": document });
    expect(await own.check("--schema=s.graphql", "d.graphql")).toEqual({ code: 0, findings: [] });
  });

  it("lets --rule lower a finding about parameters", async () => {
    const result = await check(["fragment A($n: Int) on Book { title }"], "--rule=no-unused-parameters=warn");
    expect(result).toMatchObject({ code: 0, places: ["1 n no-unused-parameters"] });
  });

  it("finds a fragment's parameters from another script, and reports at the line of the spread", async () => {
    const { check: run } = project({
      "s.graphql": schema,
      "crop.ts": "export const Crop = gql`fragment Crop($size: Int!) on Book { crop(size: $size) }`;",
      "page.ts": lines(
        'import { Crop } from "./crop";',
        "gql`{",
        "  book { ...Crop(size: 1, x: 2) } } ${Crop}`;",
      ),
    });
    expect((await run("--schema=s.graphql", "*.ts")).findings).toEqual([
      'page.ts:3:27 error: Fragment "Crop" has no argument "x". Declare it on the fragment, or pass one that it has: size.',
    ]);
  });

  it("needs no declaration of @defer with --emulate-defer", async () => {
    const document = ["query ($late: Boolean!) { books @stream { ... @defer(if: $late) { title } } }"];
    expect((await check(document)).words[0]).toContain("--emulate-defer");
    expect(await check(document, "--emulate-defer")).toMatchObject({ code: 0, words: [] });
  });

  it("takes the type of a @client field from a schema file's extension", async () => {
    const document = "query Rows { theme @client book { title selected @client } }";
    const {
      check: run,
      run: command,
      read,
    } = project({
      "s.graphql": schema,
      "local.graphql": "extend type Book { selected: Boolean! } extend type Query { theme: String }",
      "d.graphql": document,
    });
    const cure = expect.stringContaining("Declare the local field with `extend type`");
    expect((await run("--schema=s.graphql", "d.graphql")).findings).toEqual([cure, cure]);
    const sources = ["--schema=s.graphql", "--schema=local.graphql", "d.graphql"];
    expect(await run(...sources)).toEqual({ code: 0, findings: [] });
    await command("generate", ...sources, "--no-schema-module", "--manifest=m.json");
    expect(Object.values(JSON.parse(read("m.json")))).toEqual(["query Rows { book { title __typename } }"]);
  });
});
