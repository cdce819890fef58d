// Writes a release's samples with that release's own build:
//   node test/released/record.ts path/to/dist test/released/VERSION
import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Payload, SchemaModule, Transport } from "tessera-graphql/core";
import * as documents from "./0.1.0/documents.ts";
import { options, startMuseum } from "./museum.ts";

const [dist, folder] = process.argv.slice(2);
if (!dist || !folder) throw new Error("Pass a release's dist folder, and the folder to write to.");
const output = (name: string) => resolve(folder, name);
if (existsSync(output("schema.generated.js"))) throw new Error("Samples are never written again.");

const load = (path: string) => import(pathToFileURL(path).href);
const release: typeof import("tessera-graphql/core") = await load(resolve(dist, "core.js"));

function generate(...flags: string[]) {
  const input = (name: string) => fileURLToPath(new URL(`0.1.0/${name}`, import.meta.url));
  const common = ["--schema", input("schema.graphql"), "--identity", "Locker=row,number"];
  const command = [resolve(dist!, "cli/bin.js"), "generate", ...common, ...flags, input("documents.ts")];
  execFileSync(process.execPath, command, { stdio: "inherit" });
}

function withoutMarkers(payload: Payload): Payload {
  return JSON.parse(JSON.stringify(payload), (key, value) => (key.startsWith("_is") ? undefined : value));
}

/** Answers Shop as a mock would, and loses the connection in the middle of Tour. */
function unreliable(transport: Transport): Transport {
  return async function* (request) {
    const answer = await transport(request);
    for await (const payload of Symbol.asyncIterator in answer ? answer : [answer]) {
      yield request.operationName === "Shop" ? withoutMarkers(payload) : payload;
      if (request.operationName === "Tour") throw new Error("The connection was lost.");
    }
  };
}

async function recordSnapshot(name: string, schema?: SchemaModule) {
  const server = await startMuseum();
  const transport = unreliable(release.http({ url: server.url }));
  const client = release.createClient({ ...options, schema, transport, gc: false });
  const { store } = client;
  const query = async (text: string, variables = {}): Promise<any> =>
    (await client.query(text, { variables, fetchPolicy: "network-only" })).data;

  await query(documents.Work, { id: "w1" });
  await query(documents.Value, { id: "w2" });
  await query(documents.Title, { id: "lent" });
  const { Museum, Highlights, Lockers, Search, Shop, News } = documents;
  for (const text of [Museum, Highlights, Lockers, Search, Shop, News]) await query(text);
  await query(documents.Tour).catch(() => {});

  const { catalog } = await query(documents.Catalog);
  await client.loadNext(catalog);
  await client.loadNext(catalog);

  const { timeline } = await query(documents.Timeline);
  await client.loadNext(timeline);
  await client.loadPrevious(timeline);
  const sketch = { __typename: "Work", id: "sketch" };
  store.writeFragment("fragment Sketch on Work { id title }", sketch, { title: "Sketch" });
  store.list(store.root, "timeline").prepend(sketch);

  const { rooms } = await query(documents.Rooms);
  await client.loadNext(rooms[0].works);

  await query(documents.Storage);
  await query(documents.Storage, { offset: 4 });

  store.evict({ __typename: "Work", id: "lent" });
  store.invalidate(store.root, "news");
  writeFileSync(output(name), `${JSON.stringify(store.extract())}\n`);
  server.close();
}

generate("--out", output("schema.generated.js"), "--manifest", output("manifest-with-module.json"));
generate("--no-schema-module", "--manifest", output("manifest.json"));
await recordSnapshot("snapshot.json");
await recordSnapshot("snapshot-with-module.json", (await load(output("schema.generated.js"))).default);
