// @vitest-environment jsdom
import { cleanup, render } from "@testing-library/react";
import { Suspense, useSyncExternalStore } from "react";
import { createClient, gql, keyOf, refetchOn, TesseraProvider, useQuery } from "tessera-graphql";
import { persist } from "tessera-graphql/offline";
import { expect, it, onTestFinished } from "vitest";
import { harbour, rest } from "../support/harbour.ts";
import { step, visibleText } from "../support/react.tsx";
import { memoryStorage, type MemoryStorage, queueLaunches } from "./support.ts";

const Fleet = gql<any>`
  query Fleet {
    fleet(first: 2) @connection {
      edges {
        node {
          id
          name
          picked @client
        }
      }
    }
    favourite @client {
      id
      name
    }
  }
`;
const Launch = gql<any, { id: string }>`
  mutation Launch($id: ID!) {
    ship(id: $id) {
      id
      name
    }
  }
`;
const Picked = gql`
  fragment Picked on Ship {
    picked @client
  }
`;
const Favourite = gql`
  fragment Favourite on Query {
    favourite @client {
      id
    }
  }
`;

/** An app as the manual sets it up, with pages, local fields and a user. */
async function startApp(storage: MemoryStorage, network: { up: boolean }) {
  const port = harbour(
    "abcdef",
    {},
    (send) => (request) => (network.up ? send(request) : Promise.reject(new Error("offline"))),
  );
  const client = port.client as ReturnType<typeof createClient>;
  const saving = await persist(client, { storage });
  const queue = await queueLaunches(client, storage, Launch);
  const stops = [refetchOn(client), saving.stop, queue.stop, cleanup];
  let shown: any;
  function Page() {
    const { data } = useQuery(Fleet, { fetchPolicy: "cache-and-network" });
    const waiting = useSyncExternalStore(queue.subscribe, queue.getSnapshot);
    shown = data;
    return (
      <>
        {data.fleet.edges.map(({ node }: any) => (
          <p key={keyOf(node)}>
            {node.name}
            {node.picked && "*"}{" "}
          </p>
        ))}
        favourite {data.favourite?.name ?? "none"}, {waiting.length} waiting
      </>
    );
  }
  const tree = (user: string) => (
    <TesseraProvider client={client} scope={user}>
      <Suspense fallback="…">
        <Page />
      </Suspense>
    </TesseraProvider>
  );
  const act = (action: () => unknown) => step(async () => (await action(), rest()));
  let view!: ReturnType<typeof render>;
  await act(() => (view = render(tree("ada"))));
  const stop = () =>
    stops
      .splice(0)
      .reverse()
      .forEach((each) => each());
  onTestFinished(stop);
  return {
    client,
    queue,
    act,
    flush: saving.flush,
    data: () => shown,
    text: () => visibleText(view.container),
    async signIn(user: string) {
      await step(() => view.rerender(tree(user)));
      await act(() => {});
    },
    close: () => act(() => Promise.all([saving.flush(), queue.flush()]).then(stop)),
  };
}

it("keeps pages, local fields and a queued row through a reload, and none of them through a sign-out", async () => {
  const storage = memoryStorage();
  const network = { up: true };
  const first = await startApp(storage, network);
  await first.act(() => first.client.loadNext(first.data().fleet));
  network.up = false;
  await first.act(() => void first.queue.mutate("launch", { id: "f" }));
  await first.act(() => {
    const [added, a] = first.data().fleet.edges.map(({ node }: any) => node);
    const { store } = first.client;
    for (const ship of [added, a]) store.writeFragment(Picked, ship, { picked: true });
    store.writeFragment(Favourite, store.root, { favourite: added });
  });
  expect(first.text()).toBe("New* A* B C D favourite New, 1 waiting");
  await first.close();

  const second = await startApp(storage, network);
  // The row may never come to be, so its local state was not saved.
  expect(second.text()).toBe("New A* B C D favourite none, 1 waiting");
  await second.act(() => {
    const added = second.data().fleet.edges[0].node;
    second.client.store.writeFragment(Picked, added, { picked: true });
    second.client.store.writeFragment(Favourite, second.client.store.root, { favourite: added });
  });
  await second.act(second.flush);
  const row = document.querySelector("p");
  network.up = true;
  await second.act(() => window.dispatchEvent(new Event("online")));
  expect(second.text()).toBe("F* A* B C D favourite F, 0 waiting");
  expect(document.querySelector("p")).toBe(row);
  await second.close();

  network.up = false;
  const third = await startApp(storage, network);
  expect(third.text()).toBe("F* A* B C D favourite F, 0 waiting");
  await third.act(() => void third.queue.mutate("launch", { id: "e" }));
  network.up = true;
  await third.signIn("grace");
  expect(third.text()).toBe("A B favourite none, 0 waiting");
  await third.close();

  network.up = false;
  expect((await startApp(storage, network)).text()).toBe("A B favourite none, 0 waiting");
});
