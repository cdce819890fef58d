import type { AppProps } from "next/app";
import { useState } from "react";
import { TesseraProvider, type Snapshot } from "tessera-graphql";
import { makeClient } from "../lib/client";

/** One client for each request on the server, and one in the browser. Every page's snapshot is restored into it. */
export default function App({ Component, pageProps }: AppProps<{ snapshot?: Snapshot }>) {
  const { snapshot } = pageProps;
  const [{ client, restored }] = useState(() => {
    const made = makeClient();
    if (snapshot) made.store.restore(snapshot);
    return { client: made, restored: new WeakSet(snapshot && [snapshot]) };
  });
  // A render must not change a store that has readers, so a navigation suspends for a moment.
  if (snapshot && !restored.has(snapshot)) {
    throw Promise.resolve().then(() => {
      restored.add(snapshot);
      client.store.restore(snapshot);
    });
  }
  return (
    <TesseraProvider client={client}>
      <Component {...pageProps} />
    </TesseraProvider>
  );
}
