import { describe, expect, it } from "vitest";
import { lines, useCli } from "./harness.ts";

const shared = {
  "s.graphql": "type Query { book: Book } type Book { id: ID!, title: String }",
  "src/row.ts": lines(
    "export const Row = gql`fragment Row on Book { title }`;",
    "export const Id = gql`fragment Id on Book { id }`;",
    "export const Card = gql`fragment Card on Book { ...Row } ${Row}`;",
    "export const Both = gql`${Row} ${Id}`;",
    "export default Id;",
  ),
  "src/other/index.ts": "export const Row = gql`fragment Other on Book { id }`;",
  "src/barrel.ts": 'export { Id as Renamed } from "./row.js"; // For gql.',
  "src/tada.ts":
    'import { initGraphQLTada } from "gql.tada"; export const graphql = initGraphQLTada<Setup>();',
  "src/file.graphql": "fragment Filed on Book { id }",
};

const lacking = [
  "gql`{ book { ...Row } }`",
  "gql`fragment Lone on Book { ...Row }`",
  "gql`{ book { ...Filed } }`",
  "const A = `#graphql\n{ book { ...Row } }`",
  "const A = /* GraphQL */ `{ book { ...Row } }`",
  "const A = `#graphql\nfragment Lone2 on Book { ...Row }`, B = `#graphql\n{ book { ...Lone2 } } ${A}`",
  'import { gql as tag } from "tessera-graphql/core"; tag("{ book { ...Row } }")',
  'import { Id } from "./row"; gql`{ book { ...Id ...Row } } ${Id}`',
  'import { Id } from "@/row"; gql`{ book { ...Row } } ${Id}`',
  'import { Id } from "."; gql`{ book { ...Row } } ${Id}`',
  'import Id from "./row.ts"; gql`{ book { ...Row } } ${Id}`',
  'import * as all from "./row"; gql`{ book { ...Row } } ${all.Id}`',
  'import { Renamed } from "./barrel"; const Same = Renamed; gql`{ book { ...Row } } ${Same}`',
  'import { Row } from "./other"; gql`{ book { ...Row } } ${Row}`',
  'import { graphql } from "./tada"; graphql(`{ book { ...Row } }`)',
  'import { graphql } from "gql.tada"; graphql(`{ book { ...Row } }`)',
  'import { Id } from "./row"; graphql(`{ book { ...Row } }`, [Id])',
];

const whole = [
  "gql`{ book { ...Near } } fragment Near on Book { id }`",
  'import { Row as R } from "./row"; gql`{ book { ...Row } } ${R}`',
  'import { Row } from "@/row"; gql`{ book { ...Row } } ${Row}`',
  'import { Card } from "./row"; gql`{ book { ...Card ...Row } } ${Card}`',
  'import { Both } from "./row"; gql`{ book { ...Id ...Row } } ${Both}`',
  'import { gql } from "tessera-graphql"; import { Row } from "./row"; gql("{ book { ...Row } }", Row)',
  'import { Row } from "./row"; graphql(`{ book { ...Row } }`, [Row] as const)',
  'import { graphql } from "./gql"; graphql(/* GraphQL */ `{ book { ...Row } }`)',
  'import { graphql } from "@/gql"; graphql(`{ book { ...Row } }`)',
  'import { gql } from "./gql"; gql(`{ book { ...Row } }`)',
  'import { graphql } from "react-relay"; graphql`{ book { ...Row } }`',
  "const A = `#graphql\nfragment Part on Book { ...Row }`",
  'import { Id } from "./file.graphql"; gql`{ book { ...Filed } } ${Id}`',
  "gql`{ book { ...Row } } ${List.fragments.row}`; gql`{ book { ...Row } } ${rowOf(1)}`",
  'import { Id } from "./row"; const make = ({ Id }) => gql`{ book { ...Row } } ${Id}`',
  'import { Id, Row } from "./row"; let A = Id; A = Row; gql`{ book { ...Row } } ${A}`',
  "var A = B, B = A; gql`{ book { ...Row } } ${A}`",
];

const filesOf = (texts: string[]) =>
  Object.fromEntries(texts.map((text, index) => [`src/${index + 10}.ts`, text]));

describe("a spread whose fragment is in another template", () => {
  const project = useCli();

  it("gets a warning if the document will not have it, and an error under --strict", async () => {
    const { check } = project({ ...shared, ...filesOf(lacking) });
    const { code, findings } = await check("--schema", "s.graphql", "src");
    expect(code).toBe(0);
    expect(
      findings.map((each) => each.replace(/:\d+:\d+ warning: Fragment .* is spread here.*/, "")),
    ).toEqual(Object.keys(filesOf(lacking)));
    expect(findings[0]).toBe(
      'src/10.ts:1:17 warning: Fragment "Row" is spread here, but never put into this document, so the client would not find it. ' +
        "Interpolate the fragment's document after the definition; with gql.tada, list it in the second argument.",
    );
    expect((await check("--schema", "s.graphql", "src", "--strict")).code).toBe(1);
  });

  it("passes if the document has it, or if only a build step or running it would tell", async () => {
    const { check } = project({ ...shared, ...filesOf(whole) });
    expect(await check("--schema", "s.graphql", "src")).toEqual({ code: 0, findings: [] });
  });

  it("is reported once if no file defines the fragment", async () => {
    const { check } = project({ ...shared, "src/a.ts": "gql`{ book { ...Gone } }`" });
    expect((await check("--schema", "s.graphql", "src")).findings).toEqual([
      expect.stringContaining('error: Unknown fragment "Gone"'),
    ]);
  });
});
