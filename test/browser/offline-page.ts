// The page that offline.test.ts drives.
import { createClient, refetchOn } from "tessera-graphql/core";
import { indexedDb, persist, queueOffline } from "tessera-graphql/offline";
import { mutations, Notes } from "../offline/notes.ts";

const errors: string[] = [];
const onError = ({ message }: Error) => errors.push(message);
const client = createClient({ url: "/graphql" });
const storage = indexedDb("notes");
const saving = await persist(client, { storage, onError });
const queue = await queueOffline(client, { storage, mutations, onError });
refetchOn(client, { reconnect: true });

const notes = client.watch(Notes, { fetchPolicy: "cache-and-network" });
function draw() {
  const items = (notes.getSnapshot().data?.notes ?? []).map(({ id, text }) =>
    Object.assign(document.createElement("li"), { id, textContent: text }),
  );
  document.body.replaceChildren(...items);
}
notes.subscribe(draw);
draw();

const app = { client, storage, saving, queue, notes, errors };
export type App = typeof app;
Object.assign(globalThis, { app });
