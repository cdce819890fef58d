// @vitest-environment jsdom
/* oxlint-disable react/globals -- The components hand their state out to the test. */
import * as React from "react";
import { gql, useFragment, useQuery } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { captureErrors, fakeClock, show, step } from "../support/react.tsx";
import { book, reading } from "../support/reading.ts";

const { Activity, Suspense, useDeferredValue, useLayoutEffect, useState, useTransition } = React;
const Title = gql<any>`
  fragment Title on Book {
    title
  }
`;
const Query = gql<any>`
  query ($id: ID) {
    book(id: $id) {
      id
      ...Title
    }
  }
  ${Title}
`;
const titled = (id: number, title: string) => ({ book: book(id, { title }) });
const Heading = ({ item }: any) => <h1>{useFragment(Title, item).title}</h1>;
const Book = ({ id = 1, ...options }: any) => (
  <Heading item={useQuery(Query, { variables: { id }, ...options }).data.book} />
);

describe.each([false, true])("transitions, with StrictMode %s", (strict) => {
  it.each(["cache-first", "network-only"])(
    "keep the old screen, alive, until new %s variables have data",
    async (fetchPolicy) => {
      let go!: (id: number) => void;
      function App() {
        const [id, setId] = useState(1);
        const [pending, start] = useTransition();
        go = (next) => start(() => setId(next));
        return (
          <>
            <Book id={id} fetchPolicy={fetchPolicy} />
            {pending && "*"}
          </>
        );
      }
      const { respond, text, store, requests } = await show(<App />, { strict });
      await respond(titled(1, "a"));
      await step(() => go(2));
      expect(text()).toBe("a*");
      await step(() => store.writeFragment(Title, book(1), { title: "A" }));
      expect(text()).toBe("A*");
      await respond(titled(2, "b"));
      expect([text(), requests.length]).toEqual(["b", 2]);
    },
  );

  it("keep the old screen under useDeferredValue", async () => {
    const App = ({ id }: any) => <Book id={useDeferredValue(id)} />;
    const { respond, text, replace } = await show(<App id={1} />, { strict });
    await respond(titled(1, "a"));
    await replace(<App id={2} />);
    expect(text()).toBe("a");
    await respond(titled(2, "b"));
    expect(text()).toBe("b");
  });

  it("show no fallback for a refetch", async () => {
    let go!: () => void;
    function App() {
      const { data, refetch, fetching } = useQuery(Query);
      const [pending, start] = useTransition();
      go = () => start(() => refetch().then(() => {}));
      return (
        <>
          <Heading item={data.book} />
          {fetching && "f"}
          {pending && "*"}
        </>
      );
    }
    const { respond, text } = await show(<App />, { strict });
    await respond(titled(1, "a"));
    await step(() => go());
    expect(text()).toBe(React.version.startsWith("18") ? "af" : "af*");
    await respond(titled(1, "b"));
    expect(text()).toBe("b");
  });

  it("leave the mounted fragment's last data alone when one is abandoned", async () => {
    const By = gql<any>`
      fragment By on Book {
        sequel {
          id
          title
        }
      }
    `;
    const tools = reading();
    const { current } = await tools.watch(gql`
      {
        books {
          id
          ...By @defer
        }
      }
      ${By}
    `);
    await tools
      .last()
      .respond({ books: [book(1, { sequel: book(3, { title: "a" }) }), book(2)] }, { hasNext: true });
    const { books } = current().data;
    let go!: (index: number) => void;
    function App({ mark }: any) {
      const [index, setIndex] = useState(0);
      go = (next) => React.startTransition(() => setIndex(next));
      return (
        <p>
          {useFragment(By, books[index]).sequel.title}
          {mark}
        </p>
      );
    }
    const { text, store, replace } = await show(<App />, { strict, tools });
    await step(() =>
      store.writeFragment("fragment L on Book { sequel { id } }", book(1), { sequel: book(4) }),
    );
    await step(() => go(1));
    await replace(<App mark="!" />);
    expect(text()).toBe("a!");
  });
});

it("sees a write made between its render and its subscription", async () => {
  const tools = reading();
  await tools.load(Query, titled(1, "a"), { id: 1 });
  function Writer() {
    useLayoutEffect(() => tools.store.writeFragment(Title, book(1), { title: "b" }), []);
    return null;
  }
  expect(
    (
      await show(
        <>
          <Book />
          <Writer />
        </>,
        { tools },
      )
    ).text(),
  ).toBe("b");
});

it("shows its data though a sibling suspends for longer than unmounted queries are kept", async () => {
  const advance = fakeClock();
  const { requests, text } = await show(
    <>
      <Book id={1} />
      <Book id={2} />
    </>,
    { tools: reading({ gc: { keep: 0 } }) },
  );
  await step(() => requests[0]!.respond(titled(1, "a")));
  await advance(3_600_000);
  for (let next = 1; next < Math.min(requests.length, 6); next++) {
    const id = requests[next]!.variables.id as number;
    await step(() => requests[next]!.respond(titled(id, id === 1 ? "a" : "b")));
  }
  expect(text()).toBe("ab");
  expect(requests.length).toBeLessThanOrEqual(3);
});

describe.skipIf(!Activity)("Activity", () => {
  const content = (
    <Suspense fallback="?">
      <Book />
    </Suspense>
  );
  const tab = (mode: "visible" | "hidden") => <Activity mode={mode}>{content}</Activity>;

  it("shows what changed while hidden, and follows changes again", async () => {
    const { respond, replace, store, text, requests } = await show(tab("visible"));
    await respond(titled(1, "a"));
    await replace(tab("hidden"));
    await step(() => store.writeFragment(Title, book(1), { title: "b" }));
    await replace(tab("visible"));
    expect(text()).toBe("b");
    await step(() => store.writeFragment(Title, book(1), { title: "c" }));
    expect([text(), requests.length]).toEqual(["c", 1]);
  });

  it("fetches while hidden from the start", async () => {
    const { respond, replace, text, requests } = await show(tab("hidden"));
    await respond(titled(1, "a"));
    await replace(tab("visible"));
    expect([text(), requests.length]).toEqual(["a", 1]);
  });

  it.each(["gc", "reset"])("fetches again after a %s while hidden", async (action) => {
    const logged = captureErrors();
    const advance = fakeClock();
    const { respond, replace, store, text, requests } = await show(tab("visible"), {
      tools: reading({ gc: { keep: 0 } }),
    });
    await respond(titled(1, "a"));
    await replace(tab("hidden"));
    await advance(600_000);
    await step(() => store[action]());
    await replace(tab("visible"));
    expect(action === "gc" ? ["a", "?"] : ["?"]).toContain(text());
    await respond(titled(1, "b"));
    await step(() => store.gc());
    expect([text(), requests.length, logged]).toEqual(["b", 2, []]);
  });
});
