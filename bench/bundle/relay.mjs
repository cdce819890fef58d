// Relay ships no HTTP transport; meros is the multipart reader commonly paired with it. Artifacts are not counted.
import { meros } from "meros/browser";
import { Environment, Network, Observable, RecordSource, Store } from "relay-runtime";

export { RelayEnvironmentProvider, useFragment, useLazyLoadQuery, useMutation } from "react-relay";

async function send(query, variables, sink) {
  const headers = { "content-type": "application/json", accept: "multipart/mixed, application/json" };
  const parts = await meros(
    await fetch("/graphql", { method: "POST", headers, body: JSON.stringify({ query, variables }) }),
  );
  if (parts instanceof Response) sink.next(await parts.json());
  else for await (const { body } of parts) sink.next(body.incremental ?? body);
}

export const environment = new Environment({
  store: new Store(new RecordSource()),
  network: Network.create(({ text }, variables) =>
    Observable.create(
      (sink) =>
        void send(text, variables, sink).then(
          () => sink.complete(),
          (error) => sink.error(error),
        ),
    ),
  ),
});
