// @vitest-environment jsdom
import { act, render } from "@testing-library/react";
import * as React from "react";
import {
  gql,
  keyOf,
  sameRefs,
  TesseraProvider,
  useFragment,
  useMutation,
  usePagination,
  useQuery,
  useSubscription,
} from "tessera-graphql";
import { describe, expect, it, vi } from "vitest";
import { settle } from "../support/manual.ts";
import {
  appendComposed,
  Archive,
  Compose,
  email,
  emails,
  outcome,
  page,
  ref,
  removeArchived,
  Rename,
  setup,
  Subject,
} from "./support.ts";

const Rows = gql`
  query Rows {
    emails {
      id
      ...Subject
    }
  }
  ${Subject}
`;
const step = (work: () => unknown) => act(async () => (void work(), await settle(), await settle()));

/** Renders under a provider. `renders()` gives what has rendered since it was last called. */
function app(options?: object) {
  const parts = setup(options);
  const log: unknown[] = [];
  const wrap = (node: React.ReactNode) => (
    <TesseraProvider client={parts.client}>
      <React.Suspense fallback="…">{node}</React.Suspense>
    </TesseraProvider>
  );
  const Row = React.memo(function Row({ row }: { row: any }) {
    const { subject } = useFragment(Subject, row) as any;
    log.push(subject);
    return (
      <li>
        {subject}
        <input />
      </li>
    );
  }, sameRefs);
  function List() {
    const { data } = useQuery(Rows) as any;
    log.push("list");
    return (
      <ul>
        {data.emails.map((row: any) => (
          <Row key={keyOf(row)} row={row} />
        ))}
      </ul>
    );
  }
  const view = render(wrap(null));
  const show = (node: React.ReactNode) => step(() => view.rerender(wrap(node)));
  /** Renders a hook by itself, and logs what `read` takes from it. */
  function probe<Value>(useValue: (props: any) => Value, read: (value: Value) => unknown = () => "hook") {
    const latest = { current: undefined as Value };
    function Probe(props: any) {
      const value = useValue(props);
      log.push(read(value));
      React.useEffect(() => void (latest.current = value));
      return null;
    }
    return { Probe, latest };
  }
  return { ...parts, show, probe, Row, List, log, container: view.container, renders: () => log.splice(0) };
}

describe("`useMutation`", () => {
  const state = ([, { data, error, fetching }]: any) => [fetching, data?.rename.subject ?? error?.code];

  it("renders once when it starts and once when it settles, and keeps its function", async () => {
    const { show, probe, renders, last } = app();
    const { Probe, latest } = probe(() => useMutation(Rename, { headers: { a: "1" } }), state);
    await show(<Probe />);
    const [mutate] = latest.current;
    let done: any;
    await step(() => (done = mutate()));
    await step(() => last().respond({ rename: email("a", "new") }));
    expect(renders()).toEqual([
      [false, undefined],
      [true, undefined],
      [false, "new"],
    ]);
    expect([(await done).data, last().headers]).toEqual([{ rename: email("a", "new") }, { a: "1" }]);
    expect(latest.current[0]).toBe(mutate);
  });

  it("reports a failure in its state, with no unhandled rejection, and clears it on the next call", async () => {
    const { show, probe, renders, last } = app();
    const { Probe, latest } = probe(() => useMutation(Rename), state);
    await show(<Probe />);
    await step(() => latest.current[0]());
    await step(() => last().fail());
    let done: any;
    await step(() => (done = outcome(latest.current[0]())));
    expect(renders().slice(2)).toEqual([
      [false, "NETWORK"],
      [true, undefined],
    ]);
    await step(() => last().fail());
    expect((await done).code).toBe("NETWORK");
  });

  it("shows the latest call, whichever answers last", async () => {
    const { show, probe, requests } = app();
    const { Probe, latest } = probe(() => useMutation(Rename), state);
    await show(<Probe />);
    await step(() => [latest.current[0](), latest.current[0]()]);
    await step(() => requests[1]!.respond({ rename: email("a", "second") }));
    await step(() => requests[0]!.fail());
    expect(state(latest.current)).toEqual([false, "second"]);
  });

  it("does not render a component that never read its state", async () => {
    const { show, probe, renders, last } = app();
    const { Probe, latest } = probe(() => useMutation(Rename)[0]);
    await show(<Probe />);
    await step(() => latest.current());
    await step(() => last().respond({ rename: email("a") }));
    expect(renders()).toEqual(["hook"]);
  });

  it("uses the options of the latest render, under those of the call", async () => {
    const { show, probe, last } = app();
    const { Probe, latest } = probe(({ id }) =>
      useMutation("mutation ($id: ID, $to: String) { move(id: $id, to: $to) }", {
        variables: { id, to: "in" },
      }),
    );
    await show(<Probe id="a" />);
    const [mutate] = latest.current;
    await show(<Probe id="b" />);
    await step(() => mutate({ variables: { to: "out" } }));
    expect(last().variables).toEqual({ id: "b", to: "out" });
  });

  it("finishes after its component has gone, and renders only the list for a removed row", async () => {
    const { show, probe, store, List, renders, last, container } = app();
    store.writeQuery(Rows, { data: emails("abc") });
    const { Probe, latest } = probe(
      () => useMutation(Archive, { optimistic: { archive: ref("b") }, update: removeArchived })[0],
    );
    const list = <List />;
    await show(
      <>
        {list}
        <Probe />
      </>,
    );
    renders();
    await step(() => latest.current());
    await show(
      <>
        {list}
        {null}
      </>,
    );
    await step(() => last().respond({ archive: ref("b") }));
    expect([renders(), container.textContent]).toEqual([["list"], "ac"]);
  });
});

describe("an optimistic change", () => {
  it("renders only its row, once to show and once to undo", async () => {
    const { show, client, store, List, renders, last } = app();
    store.writeQuery(Rows, { data: emails("abc") });
    await show(<List />);
    renders();
    await step(() => outcome(client.mutate(Rename, { optimistic: { rename: email("b", "guess") } })));
    await step(() => last().fail());
    expect(renders()).toEqual(["guess", "b"]);
  });

  it.each([
    ["", React.Fragment],
    [" in StrictMode", React.StrictMode],
  ])("keeps a new row's DOM node, text and focus through the id swap%s", async (_, Mode) => {
    const { show, client, store, List, renders, last, container, requests } = app();
    store.writeQuery(Rows, { data: emails("a") });
    await show(
      <Mode>
        <List />
      </Mode>,
    );
    await step(() =>
      client.mutate(Compose, { optimistic: { compose: email("t", "draft") }, update: appendComposed }),
    );
    const input = container.querySelectorAll("input")[1]!;
    input.value = "typed";
    input.focus();
    renders();
    await step(() => last().respond({ compose: email("n", "sent") }));
    expect(container.querySelectorAll("input")[1]).toBe(input);
    expect([input.value, document.activeElement === input, container.textContent]).toEqual([
      "typed",
      true,
      "asent",
    ]);
    if (Mode === React.Fragment) expect(renders()).toEqual(["list", "sent"]);
    await step(() => store.writeFragment(Subject, ref("n"), { subject: "later" }));
    expect([container.textContent, requests.length]).toEqual(["alater", 1]);
  });

  it("removes an evicted row with no fallback and no request, and brings it back", async () => {
    const { show, client, store, List, renders, last, container, requests } = app();
    store.writeQuery(Rows, { data: emails("abc") });
    await show(<List />);
    renders();
    await step(() => outcome(client.mutate(Archive, { optimistic: (draft) => draft.evict(ref("b")) })));
    expect([renders(), container.textContent]).toEqual([["list"], "ac"]);
    await step(() => last().fail());
    expect([renders(), container.textContent, requests.length]).toEqual([["list", "b"], "abc", 1]);
  });
});

describe("`usePagination`", () => {
  const Paged = gql`
    query Paged($folder: String) {
      feed(first: 2, folder: $folder) @connection {
        edges {
          node {
            id
            ...Subject
          }
        }
        pageInfo {
          hasPreviousPage
          startCursor
        }
      }
    }
    ${Subject}
  `;

  async function paged(read: (pagination: any) => unknown, first = page("ab")) {
    const parts = app();
    const { Row, log, store, show } = parts;
    const latest = { current: undefined as any };
    function Feed({ folder }: { folder?: string }) {
      const { feed } = (useQuery(Paged, { variables: { folder } }) as any).data;
      const pagination = usePagination(feed);
      log.push(read(pagination));
      React.useEffect(() => void (latest.current = pagination));
      return feed.edges.map(({ node }: any) => <Row key={keyOf(node)} row={node} />);
    }
    store.writeQuery(Paged, { data: { feed: first } });
    await show(<Feed />);
    parts.renders();
    return { ...parts, latest, Feed };
  }

  it("renders the list when loading starts, and then once with only the new rows", async () => {
    const { latest, renders, last, container } = await paged(({ hasNext, loadingNext }) => ({
      hasNext,
      loadingNext,
    }));
    const { loadNext } = latest.current;
    await step(() => loadNext());
    expect(renders()).toEqual([{ hasNext: true, loadingNext: true }]);
    await step(() => last().respond({ feed: page("cd", { next: false }) }));
    expect(renders()).toEqual([{ hasNext: false, loadingNext: false }, "c", "d"]);
    expect([container.textContent, latest.current.loadNext]).toEqual(["abcd", loadNext]);
  });

  it("loads backwards", async () => {
    const { latest, last, container } = await paged(
      (pagination) => ({ ...pagination }),
      page("cd", { previous: true }),
    );
    await step(() => latest.current.loadPrevious(5));
    expect(latest.current).toMatchObject({ hasPrevious: true, loadingPrevious: true, loadingNext: false });
    await step(() => last().respond({ feed: page("ab") }));
    expect([container.textContent, latest.current]).toMatchObject([
      "abcd",
      { hasPrevious: false, hasNext: true, loadingPrevious: false },
    ]);
  });

  it("reports a failed page with no unhandled rejection, until the next try", async () => {
    const { latest, renders, last, container } = await paged(({ error, loadingNext }) => [
      loadingNext,
      error?.code,
    ]);
    await step(() => latest.current.loadNext());
    await step(() => last().fail());
    await step(() => latest.current.loadNext());
    expect([renders(), container.textContent]).toEqual([
      [
        [true, undefined],
        [false, "NETWORK"],
        [true, undefined],
      ],
      "ab",
    ]);
  });

  it("does not carry its state over to another connection", async () => {
    const { latest, store, show, Feed, last, container } = await paged((pagination) => ({ ...pagination }));
    store.writeQuery(Paged, { variables: { folder: "x" }, data: { feed: page("xy", { next: false }) } });
    await step(() => latest.current.loadNext());
    await show(<Feed folder="x" />);
    expect(latest.current).toMatchObject({ hasNext: false, loadingNext: false });
    await step(() => last().fail());
    expect([latest.current.error, container.textContent]).toEqual([undefined, "xy"]);
  });

  it("takes a connection that is null", async () => {
    const { show, probe, requests } = app();
    const { Probe, latest } = probe(() => usePagination(null));
    await show(<Probe />);
    await step(() => latest.current.loadNext());
    expect([latest.current.hasNext, latest.current.error, requests]).toEqual([false, undefined, []]);
  });
});

describe("`useSubscription`", () => {
  const Composed = gql`
    subscription Composed($folder: String) {
      compose(folder: $folder) {
        id
        subject
      }
    }
  `;
  const open = (requests: any[]) =>
    requests.filter(({ signal }) => !signal.aborted).map(({ variables }) => variables.folder);

  it("renders once for each event, and never suspends", async () => {
    const { show, probe, renders, last } = app();
    const { Probe } = probe(
      () => useSubscription(Composed),
      ({ status, data }: any) => data?.compose.id ?? status,
    );
    await show(<Probe />);
    for (const id of "xy") await step(() => last().respond({ compose: email(id) }));
    expect(renders()).toEqual(["pending", "x", "y"]);
  });

  it("keeps its connection across renders, and calls the latest `update`", async () => {
    const { show, probe, requests, last } = app();
    const update = vi.fn();
    const { Probe } = probe(({ name }) =>
      useSubscription(Composed, { variables: { folder: "in" }, update: () => update(name) }),
    );
    for (const name of ["old", "new"]) await show(<Probe name={name} />);
    await step(() => last().respond({ compose: email("x") }));
    expect([requests.length, update.mock.calls]).toEqual([1, [["new"]]]);
  });

  it("follows `skip`, its variables and its component, with one connection at a time in StrictMode", async () => {
    const { show, probe, requests, last } = app();
    const { Probe, latest } = probe(
      ({ folder }) => useSubscription(Composed, { variables: { folder }, skip: !folder }),
      (result) => ({ ...result }),
    );
    const at = (folder?: string) =>
      show(
        <React.StrictMode>
          <Probe folder={folder} />
        </React.StrictMode>,
      );
    await at();
    expect([latest.current.status, requests]).toEqual(["idle", []]);
    await at("in");
    await step(() => last().respond({ compose: email("x") }));
    await at("out");
    await vi.waitFor(() => expect([open(requests), latest.current.data]).toEqual([["out"], undefined]));
    await show(null);
    await vi.waitFor(() => expect(open(requests)).toEqual([]));
  });

  it("renders only the list and the new row for an event", async () => {
    const { show, probe, store, List, renders, last } = app();
    store.writeQuery(Rows, { data: emails("ab") });
    const { Probe } = probe(() => void useSubscription(Composed, { update: appendComposed }));
    await show(
      <>
        <List />
        <Probe />
      </>,
    );
    renders();
    await step(() => last().respond({ compose: email("n") }));
    expect(renders().filter((name) => name !== "hook")).toEqual(["list", "n"]);
  });
});

const { Activity } = React as any;

it.skipIf(!Activity)("a route that was hidden during collection shows whole data again", async () => {
  const { show, store, List, last, container, requests } = app({ gc: { keep: 0 } });
  const at = (mode: string) =>
    show(
      <Activity mode={mode}>
        <List />
      </Activity>,
    );
  await at("visible");
  await step(() => last().respond(emails("ab")));
  await at("hidden");
  await act(() => new Promise((resolve) => setTimeout(resolve)));
  await step(() => store.gc());
  await at("visible");
  await step(() => requests[1]?.respond(emails("ab")));
  expect(container.textContent).toBe("ab");
  await step(() => store.writeFragment(Subject, ref("a"), { subject: "new" }));
  expect([container.textContent, requests.length <= 2]).toEqual(["newb", true]);
});

it("`reset` takes the old data off the screen, and shows the new", async () => {
  const { show, store, List, last, container, requests } = app();
  store.writeQuery(Rows, { data: emails("ab") });
  await show(<List />);
  await step(() => store.reset());
  expect([container.querySelector("ul")?.style.display ?? "none", container.textContent]).toEqual([
    "none",
    expect.stringContaining("…"),
  ]);
  await step(() => last().respond(emails("z")));
  expect([container.textContent, requests.length]).toEqual(["z", 1]);
});
