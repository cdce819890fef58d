// One sample of `cold`: a new process loads a bundled adapter and runs its first query.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { responseText } from "./data.mjs";
import { checkTree, cpuMs, readTree, settle } from "./kit.mjs";
import { respond } from "./respond.mjs";

const [file, size] = process.argv.slice(2);
const payload = JSON.parse(responseText(Number(size)));
let requests = 0;
const transport = {
  request(_, sink) {
    requests++;
    setImmediate(() => respond(sink, payload));
  },
};
await settle();

const start = cpuMs();
const adapter = await import(pathToFileURL(file).href);
const loaded = cpuMs();
const client = adapter.createClient(transport);
const out = readTree(client, await new Promise((resolve) => client.watchQuery("Feed", resolve)));
const end = cpuMs();

checkTree(out, Number(size), adapter.masks);
assert.equal(requests, 1);
const sample = { cpu: end - start, load: loaded - start, query: end - loaded };
process.send({ samples: [sample] }, () => process.exit());
