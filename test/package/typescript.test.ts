import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { example } from "./example.ts";
import { entries, install, root } from "./support.ts";
import type { App } from "./support.ts";

const RESOLUTIONS = {
  bundler: { module: "esnext", moduleResolution: "bundler" },
  nodenext: { module: "nodenext", moduleResolution: "nodenext" },
};

/** What the compiler reports, one line each. */
async function check(app: App, files: object, options: object): Promise<string[]> {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: false,
    skipDefaultLibCheck: true,
    target: "es2022",
    types: [],
    jsx: "react-jsx",
    ...options,
  };
  await app.write({ "tsconfig.json": JSON.stringify({ compilerOptions, ...files }) });
  const { code, stdout, stderr } = await app.attempt("node_modules/.bin/tsc", ["--pretty", "false"]);
  return code ? `${stdout}${stderr}`.trim().split("\n") : [];
}

const USE_CORE = `
  import { createClient, gql } from "tessera-graphql/core";
  const Title = gql<{ title: string }, { id: string }>("query ($id: ID!) { title(id: $id) }");
  export const client = createClient({ url: "/graphql" });
  export const title: Promise<string> = client.query(Title, { variables: { id: "1" } }).then(({ data }) => data.title);
  // @ts-expect-error The id is required.
  void client.query(Title);`;

describe.each([
  { typescript: "5.0", react: "18", graphql: "16" },
  { typescript: "5.9", react: "18", graphql: "16" },
  { typescript: "7", react: "19", graphql: "17" },
])("TypeScript $typescript", ({ typescript, react, graphql }) => {
  let app: App;
  let plain: App;
  let bare: App;

  beforeAll(async () => {
    app = await install(
      {
        typescript,
        graphql,
        react,
        "@types/react": react,
        "@types/react-dom": react,
        "gql.tada": "1",
        "@graphql-typed-document-node/core": "3",
        "expect-type": "1",
      },
      // gql.tada's peer range ends before TypeScript 7.
      { overrides: { typescript: "$typescript" } },
    );
    await app.write({
      "example.tsx": example(),
      "vitest.d.ts": `export { expectTypeOf } from "expect-type";
        export function it(title: string, body: () => unknown): void;
        export { it as describe };`,
    });
    cpSync(join(root, "test/types"), join(app.folder, "types"), { recursive: true });

    plain = await install({ typescript, graphql, react, "@types/react": react });
    const everyEntry = entries.map((entry, index) => `export * as entry${index} from "${entry}";`).join("\n");
    await plain.write({
      "entries.ts": everyEntry,
      "required.cts": everyEntry,
      "core.cts": USE_CORE,
      "both.ts": `import type { Client } from "tessera-graphql";
        import { client } from "./core.cjs";
        export const same: Client = client;`,
      "core.ts": USE_CORE,
    });

    bare = await install({ typescript });
    await bare.write({ "core.ts": USE_CORE });
  });

  describe.each(["bundler", "nodenext"] as const)("with %s resolution", (name) => {
    it("checks every entry's declarations, with no gql.tada and no Next.js", async () => {
      expect(await check(plain, { files: ["entries.ts", "core.ts"] }, RESOLUTIONS[name])).toEqual([]);
    });

    it("checks /core with no React, no graphql and no Node types", async () => {
      expect(await check(bare, { files: ["core.ts"] }, RESOLUTIONS[name])).toEqual([]);
    });
  });

  it.each(["tada", "codegen", "codegen-string"])(
    "passes the type tests with the documents of %s",
    async (tool) => {
      const paths = { vitest: ["./vitest.d.ts"], "#documents": [`./types/documents/${tool}.ts`] };
      const options = {
        ...RESOLUTIONS.bundler,
        paths,
        allowImportingTsExtensions: true,
        noUncheckedIndexedAccess: true,
        skipLibCheck: true,
      };
      expect(await check(app, { include: ["types/*.test-d.ts"] }, options)).toEqual([]);
    },
  );

  // Before 5.1 a component cannot return a list.
  it.runIf(typescript !== "5.0")("checks the README's example", async () => {
    expect(await check(app, { files: ["example.tsx"] }, RESOLUTIONS.bundler)).toEqual([]);
  });

  it.each(["node16", "nodenext"])(
    "gives a CommonJS file the same types, with %s resolution",
    async (name) => {
      const files = ["required.cts", "core.cts", "both.ts"];
      expect(await check(plain, { files }, { module: name, moduleResolution: name })).toEqual([]);
    },
  );

  // TypeScript 7 no longer has it.
  it.runIf(typescript !== "7")("checks every entry with the resolution that ignores `exports`", async () => {
    const options = { module: "commonjs", moduleResolution: "node" };
    expect(await check(plain, { files: ["entries.ts", "core.ts"] }, options)).toEqual([]);
  });

  it("can write the declarations of a library that exports what the hooks return", async () => {
    await app.write({
      "library.ts": `
        import { createClient, useFragment, useFragmentState, useMutation, usePagination, useQuery, useSubscription } from "tessera-graphql";
        import { BookRow, Rename, ReviewAdded, Shelf } from "./types/documents/codegen.ts";
        import type { Prop } from "./types/documents/codegen.ts";
        const client = createClient({ url: "/graphql" });
        export const useShelf = () => useQuery(Shelf, { variables: { shelf: "new" } });
        export const useRow = (book: Prop<typeof BookRow>) => useFragment(BookRow, book);
        export const useRowState = (book: Prop<typeof BookRow>) => useFragmentState(BookRow, book);
        export const useRename = () => useMutation(Rename);
        export const useRenameOne = () => useMutation(Rename, { variables: { id: "1" } });
        export const useAdded = () => useSubscription(ReviewAdded, { skip: true });
        export const usePages = () => usePagination(null);
        export const load = () => client.query(Shelf, { variables: { shelf: "new" } });
        export const watch = () => client.watch(Shelf, { variables: { shelf: "new" } });
        export const list = client.store.list(client.store.root, "books");`,
      "documents.ts": `
        import { gql } from "tessera-graphql";
        export const Title = gql<{ title: string }>("fragment Title on Book { title }");`,
    });
    const emit = { noEmit: false, declaration: true, emitDeclarationOnly: true, outDir: "out", rootDir: "." };
    const options = { ...RESOLUTIONS.bundler, ...emit, allowImportingTsExtensions: true, skipLibCheck: true };
    expect(await check(app, { files: ["library.ts", "documents.ts"] }, options)).toEqual([]);
  });

  it.each(["tessera-graphql", "tessera-graphql/core"])(
    "lets an app add to KeyFields in %s",
    async (entry) => {
      await app.write({
        "keys.ts": `
        import { createClient, gql, useMutation } from "tessera-graphql";
        declare module "${entry}" { interface KeyFields { isbn: string } }
        const Rename = gql<{ rename: { title: string } }, {}>("mutation { rename { title } }");
        const { mutate } = createClient({ url: "/graphql" });
        void mutate(Rename, { optimistic: { rename: { isbn: "1", title: "Emma" } } });
        void useMutation(Rename)[0]({ optimistic: { rename: { id: 1, isbn: "1" } } });
        // @ts-expect-error Not a string.
        void mutate(Rename, { optimistic: { rename: { isbn: 1 } } });
        // @ts-expect-error Not a key.
        void mutate(Rename, { optimistic: { rename: { code: "1" } } });`,
      });
      for (const resolution of Object.values(RESOLUTIONS)) {
        expect(await check(app, { files: ["keys.ts"] }, { ...resolution, skipLibCheck: true })).toEqual([]);
      }
    },
  );

  it("reports a wrong type", async () => {
    await app.write({ "wrong.ts": USE_CORE.replace("Promise<string>", "Promise<number>") });
    expect((await check(app, { files: ["wrong.ts"] }, RESOLUTIONS.bundler))[0]).toMatch(/^wrong\.ts.*TS2322/);
  });
});
