import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parse } from "@babel/parser";
import { describe, expect, it } from "vitest";

// Whatever is exported is supported for good. Add to these lists deliberately, and never remove from them.

const root = new URL("..", import.meta.url);
const manifest = JSON.parse(readFileSync(new URL("package.json", root), "utf8"));

/** The names that a module exports, types included: those leave no trace at run time. */
function declaredNames(file: URL): string[] {
  const { program } = parse(readFileSync(file, "utf8"), { sourceType: "module", plugins: ["typescript"] });
  return program.body.flatMap((node): string[] => {
    if (node.type === "ExportAllDeclaration") return declaredNames(new URL(node.source.value, file));
    if (node.type !== "ExportNamedDeclaration") return [];
    const { declaration, specifiers } = node;
    const names: unknown[] = !declaration
      ? specifiers.map(({ exported }) => exported)
      : declaration.type === "VariableDeclaration"
        ? declaration.declarations.map(({ id }) => id)
        : ["id" in declaration && declaration.id];
    return names.map((name) => (name as { name: string }).name);
  });
}

async function exportsOf(entry: string) {
  const file = new URL(manifest.exports[entry].default.replace(/^\.\/dist(.*)\.js$/, "src$1.ts"), root);
  const values = Object.keys(await import(fileURLToPath(file))).sort();
  const types = [...new Set(declaredNames(file))].filter((name) => !values.includes(name)).sort();
  return { values, types };
}

describe("the public names", () => {
  it("come from these entries", () => {
    expect(Object.keys(manifest.exports).sort()).toEqual([
      ".",
      "./codegen",
      "./core",
      "./devtools",
      "./next",
      "./offline",
      "./package.json",
      "./ssr",
      "./testing",
    ]);
  });

  it.each(Object.keys(manifest.exports).filter((entry) => entry !== "./package.json"))(
    "of %s can be required as well as imported",
    (entry) => {
      const base = manifest.exports[entry].default.replace(/\.js$/, "");
      // The first condition that matches wins, so the order counts.
      expect(Object.entries(manifest.exports[entry]).filter(([name]) => name !== "react-server")).toEqual([
        ["types", { require: `${base}.d.cts`, default: `${base}.d.ts` }],
        ["module-sync", `${base}.js`],
        ["require", `${base}.cjs`],
        ["default", `${base}.js`],
      ]);
    },
  );

  it("of /core", async () => {
    expect(await exportsOf("./core")).toMatchInlineSnapshot(`
      {
        "types": [
          "AnyDocument",
          "AuthOptions",
          "Client",
          "ClientEvent",
          "ClientOptions",
          "DataResult",
          "EmulateDeferOptions",
          "EventSubscriber",
          "FetchPolicy",
          "FieldPolicy",
          "FragmentState",
          "GraphQLFormattedError",
          "HttpOptions",
          "KeyFields",
          "ListEditor",
          "MutationOptions",
          "OffsetPagesOptions",
          "Payload",
          "PersistedQueriesOptions",
          "QueryActions",
          "QueryOptions",
          "RefetchOnOptions",
          "RefetchOptions",
          "RequestCause",
          "Result",
          "ResultOf",
          "RetryOptions",
          "Scalar",
          "SchemaModule",
          "Snapshot",
          "Store",
          "SubscriptionActions",
          "SubscriptionOptions",
          "SubscriptionResult",
          "TesseraErrorCode",
          "Transport",
          "TransportRequest",
          "TypedDocument",
          "VariablesOf",
          "WatchOptions",
          "Watcher",
          "WebSocketClient",
          "WebSocketOptions",
        ],
        "values": [
          "TesseraError",
          "asFragment",
          "asType",
          "auth",
          "createClient",
          "emulateDefer",
          "fingerprint",
          "fragmentEquals",
          "gql",
          "http",
          "keyOf",
          "observe",
          "offsetPages",
          "persistedQueries",
          "refetchOn",
          "retry",
          "sameRefs",
          "split",
          "toInput",
          "webSocket",
          "withKeys",
        ],
      }
    `);
  });

  it("of the main entry: all of /core, and these", async () => {
    const [main, core] = await Promise.all([exportsOf("."), exportsOf("./core")]);
    expect(main.values).toEqual(expect.arrayContaining(core.values));
    expect(main.types).toEqual(expect.arrayContaining(core.types));
    expect({
      values: main.values.filter((name) => !core.values.includes(name)),
      types: main.types.filter((name) => !core.types.includes(name)),
    }).toMatchInlineSnapshot(`
      {
        "types": [
          "MutationState",
          "Pagination",
          "UseFragmentOptions",
          "UseQueryOptions",
          "UseSubscriptionOptions",
        ],
        "values": [
          "TesseraProvider",
          "skipToken",
          "useClient",
          "useFragment",
          "useFragmentState",
          "useMutation",
          "usePagination",
          "useQuery",
          "useRefetchableFragment",
          "useSubscription",
        ],
      }
    `);
  });

  it("of /testing", async () => {
    expect(await exportsOf("./testing")).toMatchInlineSnapshot(`
      {
        "types": [
          "FixtureData",
          "FixtureOptions",
          "FixtureRef",
          "MockRequest",
          "MockTransport",
          "SchemaTransportOptions",
          "StoryOptions",
        ],
        "values": [
          "fixture",
          "mockTransport",
          "schemaTransport",
          "withTessera",
        ],
      }
    `);
  });

  it("of /ssr", async () => {
    expect(await exportsOf("./ssr")).toMatchInlineSnapshot(`
      {
        "types": [
          "PreloadHandle",
          "ServerStreamPage",
          "StreamPage",
        ],
        "values": [
          "Preloaded",
          "StreamProvider",
          "createBrowserPage",
          "createServerPage",
          "preloadHandle",
        ],
      }
    `);
  });

  it("of /next", async () => {
    expect(await exportsOf("./next")).toMatchInlineSnapshot(`
      {
        "types": [
          "PreloadProps",
          "ServerClient",
        ],
        "values": [
          "NextProvider",
          "createServerClient",
        ],
      }
    `);
  });

  it("of /devtools", async () => {
    expect(await exportsOf("./devtools")).toEqual({ types: ["DevtoolsProps"], values: ["TesseraDevtools"] });
  });

  it("of /offline", async () => {
    expect(await exportsOf("./offline")).toMatchInlineSnapshot(`
      {
        "types": [
          "OfflineQueue",
          "PersistOptions",
          "PersistStorage",
          "Persistence",
          "QueueOptions",
          "QueuedMutation",
          "WaitingMutation",
        ],
        "values": [
          "indexedDb",
          "persist",
          "queueOffline",
        ],
      }
    `);
  });

  it("of /codegen", async () => {
    expect(await exportsOf("./codegen")).toMatchInlineSnapshot(`
      {
        "types": [
          "GenerateOptions",
          "ModuleFormat",
          "PluginConfig",
          "ProblemExtensions",
          "SchemaModule",
        ],
        "values": [
          "IdBesideIdentityRule",
          "IdentityTypeRule",
          "IncrementalDeclaredRule",
          "IncrementalLabelRule",
          "IncrementalRootRule",
          "InterfaceIdentityRule",
          "KnownScopeRule",
          "NoAutoIdRule",
          "NoWiderScopeRule",
          "SameIdentityFieldRule",
          "SchemaIdentityTypeRule",
          "SchemaKnownScopeRule",
          "SchemaSingleIdentityRule",
          "SingleIdentityRule",
          "TadaUnmaskRule",
          "TypePolicyRule",
          "documentRules",
          "generateSchemaModule",
          "plugin",
          "schemaRules",
        ],
      }
    `);
  });
});
