import { parseArgs } from "node:util";
import type { ManifestOptions } from "../codegen/manifest.ts";
import type { ManifestFormat } from "../codegen/print-manifest.ts";
import { formatOf, type ModuleFormat } from "../codegen/print-module.ts";
import { DEFAULT_MAX_REQUESTS } from "../emulation/split.ts";
import { messageOf } from "../support/errors.ts";
import { InputError } from "./input-error.ts";

export const usage = `Usage:
  tessera-graphql check    --schema SOURCE [--schema SOURCE]... [DOCUMENTS...]
  tessera-graphql generate --schema SOURCE [--schema SOURCE]... --out FILE [--manifest FILE DOCUMENTS...]

A SOURCE is an SDL file or glob, an introspection JSON file, or a URL. Several merge.
DOCUMENTS are .graphql, .ts, .tsx, .js and .jsx files, folders or globs.
Without --schema, both come from a graphql-config file.

Options:
  --header "Name: value"   Send this header to schema URLs. Can be repeated.
  --config FILE            Read this graphql-config file.
  --project NAME           Use this project of the graphql-config file.
  --default-key FIELD      Key every type that has this field, such as id, and no key of its own.
  --strict                 Treat warnings as errors.
  --rule NAME=LEVEL        Set a rule to off, warn or error. Can be repeated.
  --format text|json       How to print findings. The default is text.
  -h, --help               Print this help.
  -v, --version            Print the version.

Options of generate:
  --out FILE               Write the schema module, as TypeScript or JavaScript by its extension.
  --manifest FILE          Write the persisted operations of the DOCUMENTS, as JSON.
  --manifest-format FORMAT map (the default), for persistedQueries, or apollo, for Apollo Router.
  --prune                  Keep only what the DOCUMENTS reach in the schema module.
  --check                  Write nothing, and fail if a file is out of date.

Options that mirror those of createClient:
  --auto-id                autoId: "__id"
  --no-incremental         incremental: false
  --identity Seat=row,no   identity: { Seat: ["row", "no"] }. Can be repeated.
  --lean-text              leanText: true
  --no-schema-module       No schema option: write only the manifest, without --out.
  --emulate-defer          transport: emulateDefer(…)
  --max-requests N         The maxRequests of emulateDefer. The default is 6.

Exit codes: 0 clean or only warnings, 1 errors, 2 bad usage or unreadable input.
`;

type Level = "off" | "warning" | "error";

export interface Request {
  readonly command: "check" | "generate";
  readonly schemas: readonly string[];
  readonly documents: readonly string[];
  readonly headers: readonly [name: string, value: string][];
  readonly config: string | undefined;
  readonly project: string | undefined;
  readonly defaultKey: string | undefined;
  readonly strict: boolean;
  /** By the name of a rule. */
  readonly levels: ReadonlyMap<string, Level>;
  readonly json: boolean;
  readonly out: { readonly path: string; readonly format: ModuleFormat } | undefined;
  readonly manifest: string | undefined;
  readonly manifestFormat: ManifestFormat;
  readonly prune: boolean;
  readonly check: boolean;
  readonly client: Omit<ManifestOptions, "schema">;
}

const options = {
  schema: { type: "string", multiple: true },
  header: { type: "string", multiple: true },
  config: { type: "string" },
  project: { type: "string" },
  "default-key": { type: "string" },
  strict: { type: "boolean" },
  rule: { type: "string", multiple: true },
  format: { type: "string", default: "text" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
  out: { type: "string" },
  manifest: { type: "string" },
  "manifest-format": { type: "string" },
  prune: { type: "boolean" },
  check: { type: "boolean" },
  "auto-id": { type: "boolean" },
  "no-incremental": { type: "boolean" },
  identity: { type: "string", multiple: true },
  "lean-text": { type: "boolean" },
  "no-schema-module": { type: "boolean" },
  "emulate-defer": { type: "boolean" },
  "max-requests": { type: "string" },
} as const;

type Parsed = ReturnType<typeof parseArgs<{ options: typeof options; allowPositionals: true }>>;

function misuse(cause: string): InputError {
  return new InputError(cause, 'See "tessera-graphql --help".');
}

function split(argv: readonly string[]): Parsed {
  try {
    return parseArgs({ args: [...argv], options, allowPositionals: true });
  } catch (error) {
    throw misuse(`${messageOf(error).split(/\.\s/)[0]}.`);
  }
}

function parseHeader(header: string): [string, string] {
  const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):(.*)$/.exec(header.trim()) ?? [];
  // The header is not repeated in the message: it is usually a secret.
  if (name === undefined || value === undefined) throw misuse('Write each --header as "Name: value".');
  return [name, value.trim()];
}

function parseIdentity(entry: string): [string, string[] | false] {
  const [, type, fields] = /^(\w+)=(\w+(?:,\w+)*)$/.exec(entry.replace(/\s*([,=])\s*/g, "$1")) ?? [];
  if (!type || !fields) throw misuse(`Write --identity as Type=field or Type=field,field, not "${entry}".`);
  return [type, fields !== "false" && fields.split(",")];
}

function parseRule(entry: string): [string, Level] {
  const [, rule, level] = /^([\w-]+)=(\w+)$/.exec(entry) ?? [];
  if (rule && (level === "off" || level === "error")) return [rule, level];
  if (rule && (level === "warn" || level === "warning")) return [rule, "warning"];
  throw misuse(`Write --rule as NAME=off, NAME=warn or NAME=error, not "${entry}".`);
}

function parseManifestFormat({ manifest, "manifest-format": format }: Parsed["values"]): ManifestFormat {
  if (format === undefined) return "map";
  if (format !== "map" && format !== "apollo")
    throw misuse(`--manifest-format is map or apollo, not "${format}".`);
  if (!manifest) throw misuse("--manifest-format needs --manifest FILE.");
  return format;
}

function parseEmulation(values: Parsed["values"]): ManifestOptions["emulateDefer"] {
  const given = values["max-requests"];
  if (given === undefined) return values["emulate-defer"] ? { maxRequests: DEFAULT_MAX_REQUESTS } : undefined;
  if (!values["emulate-defer"]) throw misuse("--max-requests needs --emulate-defer.");
  if (!/^[1-9]\d*$/.test(given)) throw misuse(`--max-requests is a whole number from 1 up, not "${given}".`);
  return { maxRequests: Number(given) };
}

function parseOutput({ out, manifest, prune, ...values }: Parsed["values"]): Request["out"] {
  if (values["no-schema-module"]) {
    if (values["default-key"]) throw misuse("--default-key needs the schema module, which holds the keys.");
    if (manifest && !out && !prune) return undefined;
    throw misuse("--no-schema-module needs --manifest, and excludes --out and --prune.");
  }
  if (!out) throw misuse("generate needs --out FILE.");
  const format = formatOf(out);
  if (!format) throw misuse(`--out must name a .ts, .mts, .cts, .js, .mjs or .cjs module, not "${out}".`);
  return { path: out, format };
}

export function parseArguments(argv: readonly string[]): Request | "help" | "version" {
  const { values, positionals } = split(argv);
  const [command, ...documents] = positionals;
  if (values.help || command === "help") return "help";
  if (values.version) return "version";
  if (command !== "check" && command !== "generate") {
    throw misuse(`${command ? `Unknown command "${command}"` : "No command given"}: use check or generate.`);
  }
  const empty = Object.entries(values).find(([, value]) => [value].flat().includes(""));
  if (empty || documents.includes(""))
    throw misuse(`${empty ? `--${empty[0]}` : "A document path"} is empty.`);
  if (values.format !== "text" && values.format !== "json") {
    throw misuse(`--format is text or json, not "${values.format}".`);
  }
  if (values.schema && (values.config ?? values.project)) {
    throw misuse("--config and --project cannot be combined with --schema.");
  }
  const misplaced = ["out", "manifest", "manifest-format", "prune", "check", "no-schema-module"].find(
    (name) => name in values,
  );
  if (command === "check" && misplaced)
    throw misuse(`--${misplaced} is an option of generate, not of check.`);
  // Also keeps "--manifest src/*.graphql" from overwriting the first document.
  if (values.manifest && !/\.json$/i.test(values.manifest)) {
    throw misuse(`--manifest must name a .json file, not "${values.manifest}".`);
  }

  return {
    command,
    schemas: values.schema ?? [],
    documents,
    headers: values.header?.map(parseHeader) ?? [],
    config: values.config,
    project: values.project,
    defaultKey: values["default-key"],
    strict: values.strict ?? false,
    levels: new Map(values.rule?.map(parseRule)),
    json: values.format === "json",
    out: command === "generate" ? parseOutput(values) : undefined,
    manifest: values.manifest,
    manifestFormat: parseManifestFormat(values),
    prune: values.prune ?? false,
    check: values.check ?? false,
    client: {
      autoId: values["auto-id"] ? "__id" : undefined,
      incremental: !values["no-incremental"],
      identity: values.identity && Object.fromEntries(values.identity.map(parseIdentity)),
      leanText: values["lean-text"],
      emulateDefer: parseEmulation(values),
    },
  };
}
