// @vitest-environment jsdom
import { cleanup } from "@testing-library/react";
import { Suspense } from "react";
import {
  createClient,
  emulateDefer,
  gql,
  refetchOn,
  useFragment,
  usePagination,
  useQuery,
  useRefetchableFragment,
} from "tessera-graphql";
import type { FetchPolicy, RefetchOnOptions, Transport } from "tessera-graphql";
import { persist } from "tessera-graphql/offline";
import { describe, expect, it, onTestFinished } from "vitest";
import { harbour, letters, rest } from "../support/harbour.ts";
import { Boundary, captureErrors, show, step } from "../support/react.tsx";
import { memoryStorage, queueLaunches } from "./support.ts";

const Calls = gql<any, { size: number }>`
  fragment Calls on Ship @argumentDefinitions(size: { type: "Int", defaultValue: 1 }) {
    calls(first: $size) {
      nodes {
        id
      }
    }
  }
`;
const Fleet = gql<any, { reversed: boolean }>`
  fragment Fleet on Query @argumentDefinitions(reversed: { type: "Boolean", defaultValue: false }) {
    fleet(first: 2, reversed: $reversed) @connection {
      nodes {
        id
        name
      }
    }
  }
`;
const Cargo = gql<any>`
  fragment Cargo on Ship {
    cargo
    captain {
      name
    }
  }
`;
const Port = gql<any>`
  query Port {
    ...Fleet
    ship(id: "a") {
      id
      ...Calls @arguments(size: 2)
      ...Cargo @defer
    }
  }
  ${Fleet}
  ${Calls}
  ${Cargo}
`;
const Launch = gql<any, { id: string }>`
  mutation Launch($id: ID!) {
    ship(id: $id) {
      id
      name
      ...Cargo @defer
    }
  }
  ${Cargo}
`;

const act = (action: () => unknown) => step(async () => (await action(), rest()));
const focus = () => act(() => window.dispatchEvent(new Event("focus")));

describe.each<[string, (inner: Transport) => Transport]>([
  ["a server that defers", (inner) => inner],
  ["emulateDefer", emulateDefer],
])("fragments over %s", (_, wrap) => {
  /** A storage and a network that outlast each start of the app. */
  function device() {
    const storage = memoryStorage();
    const network = { up: true };

    async function start(fetchPolicy: FetchPolicy = "cache-and-network", options?: RefetchOnOptions) {
      const port = harbour("abcdef", {}, (send) =>
        wrap((request) => (network.up ? send(request) : Promise.reject(new Error("offline")))),
      );
      const client = port.client as ReturnType<typeof createClient>;
      const saving = await persist(client, { storage });
      const queue = await queueLaunches(client, storage, Launch);
      const controls = {} as Record<"resize" | "turn" | "more", (variables?: any) => unknown>;
      function FleetNames({ root }: { root: object }) {
        const [{ fleet }, turn] = useRefetchableFragment(Fleet, root);
        Object.assign(controls, { turn, more: usePagination(fleet).loadNext });
        return `${fleet.nodes.map(({ name }: any) => name).join("")} `;
      }
      function CallIds({ ship }: { ship: object }) {
        const [{ calls }, resize] = useRefetchableFragment(Calls, ship);
        Object.assign(controls, { resize });
        return `${letters(calls.nodes)} `;
      }
      const Hold = ({ ship }: { ship: object }) => useFragment(Cargo, ship).cargo;
      function Page() {
        const { data } = useQuery(Port, { fetchPolicy });
        return (
          <>
            <FleetNames root={data} />
            <CallIds ship={data.ship} />
            <Boundary>
              <Suspense fallback="…">
                <Hold ship={data.ship} />
              </Suspense>
            </Boundary>
          </>
        );
      }
      const stops = [cleanup, refetchOn(client, options), saving.stop, queue.stop];
      const stop = () => stops.splice(0).forEach((each) => each());
      onTestFinished(stop);
      const { text, replace } = await show(<Page />, { tools: port as never });
      await act(() => {});
      const close = () => act(() => Promise.all([saving.flush(), queue.flush()]).then(stop));
      return { ...port, queue, controls, text, replace, close };
    }
    return { network, start };
  }

  it("show after a reload with no network, with their arguments, pages and deferred parts", async () => {
    const { network, start } = device();
    const first = await start();
    await act(() => first.controls.more());
    await act(() => first.controls.resize({ size: 3 }));
    expect(first.text()).toBe("ABCD abc salt a");
    await first.close();

    network.up = false;
    const second = await start();
    expect(second.text()).toBe("ABCD ab salt a");
    await act(() => void second.controls.resize({ size: 3 }));
    expect(second.text()).toBe("ABCD abc salt a");

    network.up = true;
    second.server.ships = "acdef";
    await focus();
    expect(second.text()).toBe("ACD acd salt a");
  });

  it("ask for a part that had failed before the reload, once the network is back", async () => {
    captureErrors();
    const { network, start } = device();
    const first = await start();
    first.server.failing.add("cargo a");
    await act(() => first.store.reset());
    expect(first.text()).toBe("AB ab [GRAPHQL]");
    await first.close();

    network.up = false;
    const second = await start("cache-first");
    expect(second.text()).toMatch(/^AB ab \[(NETWORK|GRAPHQL)\]$/);
    network.up = true;
    await focus();
    await act(() => document.querySelector("button")!.click());
    expect(second.text()).toBe("AB ab salt a");
  });

  it("are refreshed on return with their latest arguments, and keep their pages", async () => {
    const app = await device().start();
    await act(() => app.controls.resize({ size: 4 }));
    await act(() => app.controls.resize({ size: 3 }));
    await act(() => app.controls.turn({ reversed: true }));
    await act(() => app.controls.more());
    expect(app.text()).toBe("FEDC abc salt a");

    app.server.names.f = "Fram";
    app.server.ships = "acdef";
    app.requests.length = 0;
    await focus();
    expect(app.text()).toBe("FramEDC acd salt a");
    const refetches = app.requests.filter(({ operationName }) => operationName!.endsWith("Refetch"));
    expect(refetches.map(({ variables }) => variables)).toEqual([{ size: 3 }, { reversed: true }]);

    await app.replace(null);
    app.requests.length = 0;
    await focus();
    expect(app.requests).toEqual([]);
  });

  it("are left alone on return for olderThan, unless their refetch has failed", async () => {
    const { network, start } = device();
    const app = await start("cache-first", { olderThan: 60_000 });
    await act(() => app.controls.resize({ size: 3 }));
    await act(() => app.controls.turn({ reversed: true }));
    network.up = false;
    await act(() => void app.controls.resize());
    network.up = true;
    app.requests.length = 0;
    await focus();
    expect(app.requests.map(({ operationName }) => operationName)).toEqual(["CallsRefetch"]);
  });

  it("show a queued row after a reload, and keep the deferred part of its answer", async () => {
    const { network, start } = device();
    const first = await start();
    network.up = false;
    await act(() => void first.queue.mutate("launch", { id: "c" }));
    await first.close();

    const second = await start();
    expect(second.text()).toBe("NewAB ab salt a");
    network.up = true;
    await act(second.queue.retry);
    await act(() => {});
    expect(second.text()).toBe("CAB ab salt a");
    await second.close();

    network.up = false;
    const third = await start();
    expect(third.store.readFragment(Cargo, { __typename: "Ship", id: "c" })).toMatchObject({
      cargo: "salt c",
    });
  });
});
