import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { createClient, emulateDefer, http, TesseraProvider } from "tessera-graphql";
import { TesseraDevtools } from "tessera-graphql/devtools";
import { App } from "./app/app.tsx";
import { fields } from "./fields.ts";
import { QueueContext, startOffline } from "./offline.ts";
import { isPlainServer } from "./plain-server.ts";

// These two headers only tell the example's server when to misbehave.
const headers = new Headers({ "x-visit": crypto.randomUUID() });
const setUnreliable = (on: boolean) => headers.set("x-unreliable", String(on));

const transport = isPlainServer
  ? emulateDefer(http({ url: "/plain/graphql", headers: () => headers }))
  : http({ url: "/graphql", headers: () => headers });
const client = createClient({ transport, fields, leanText: true });
const queue = await startOffline(client);

createRoot(document.getElementById("root")!).render(
  <StrictMode>
    <TesseraProvider client={client}>
      <QueueContext value={queue}>
        <App onUnreliableChange={setUnreliable} />
      </QueueContext>
      <TesseraDevtools />
    </TesseraProvider>
  </StrictMode>,
);
