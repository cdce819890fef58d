// @vitest-environment jsdom
import { gql, skipToken, useFragment, useQuery } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { Boundary, captureErrors, fakeClock, show, step } from "../support/react.tsx";
import { book, reading } from "../support/reading.ts";
import { Book, firstPart, lastPart, NO_TITLE, OneBook, Rename, Title, titled } from "./shelf.tsx";
import { Blurb, WithBlurb } from "./shelf.tsx";

describe("a result", () => {
  it("never changes once a later render has another, even in what was not read", async () => {
    const results: any[] = [];
    const { respond, fail } = await show(<Book suspense={false} results={results} />);
    await respond(titled("Emma"));
    await step(() => void results.at(-1).refetch());
    await respond(titled("Persuasion"));
    await step(() => void results.at(-1).refetch());
    await fail();
    expect(results[0]).toMatchObject({ data: undefined, status: "pending", fetching: true });
    expect(results[1]).toMatchObject({ data: titled("Emma"), status: "complete", error: undefined });
    expect(results.at(-1)).toMatchObject({ data: titled("Persuasion"), status: "failed" });
  });

  it.each(["a write", "a mutation", "another query"])("loses a field error that %s mends", async (how) => {
    const results: any[] = [];
    const { respond, client, text } = await show(<Book results={results} />);
    await respond(titled(null), NO_TITLE);
    const spoiled = results.at(-1);
    expect(spoiled.errors).toMatchObject(NO_TITLE.errors);
    if (how === "a write") await step(() => client.store.writeFragment(Title, book(1), { title: "Emma" }));
    else {
      const other = "{ rename: favourite { id title } }";
      await step(() => void (how === "a mutation" ? client.mutate(Rename) : client.query(other)));
      await respond({ rename: book(1, { title: "Emma" }) });
    }
    expect([text(), results.at(-1).errors, spoiled.errors.length]).toEqual(["Emma", [], 1]);
  });

  it("loses its failure when the data comes another way", async () => {
    const results: any[] = [];
    const { fail, client, requests } = await show(<Book suspense={false} results={results} />);
    await fail();
    expect(results.at(-1).error.code).toBe("NETWORK");
    await step(() => client.store.writeQuery(OneBook, { data: titled("Emma") }));
    expect(results.at(-1)).toMatchObject({ data: titled("Emma"), status: "complete", error: undefined });
    expect(requests).toHaveLength(1);
  });
});

describe("skipToken", () => {
  it("sends nothing until there are variables, and stops the request when they go", async () => {
    const { text, replace, requests } = await show(<Book variables={skipToken} />);
    expect([text(), requests.length]).toEqual(["idle", 0]);
    await replace(<Book id={2} suspense={false} />);
    expect([text(), requests.map(({ variables }) => variables)]).toEqual(["pending", [{ id: 2 }]]);
    await replace(<Book variables={skipToken} />);
    expect([text(), requests[0]!.signal.aborted]).toEqual(["idle", true]);
  });
});

describe.each([false, true])("keepPreviousData, with StrictMode %s", (strict) => {
  async function showEmma(options: object = {}, tools = reading()) {
    const results: any[] = [];
    const page = (props: object) => <Book keepPreviousData results={results} {...options} {...props} />;
    const view = await show(page({}), { strict, tools });
    const first = view.text();
    await view.respond(titled("Emma"));
    const change = (props: object) => view.replace(page(props));
    return { ...view, first, change, latest: () => results.at(-1) };
  }

  it("suspends at first, and then shows the old data until that of the newest variables is there", async () => {
    const { first, change, text, latest, respond, requests } = await showEmma();
    expect(first).toBe("…");
    await change({ id: 2 });
    await change({ id: 3 });
    expect([text(), latest().fetching, requests[1]!.signal.aborted]).toEqual(["Emma", true, true]);
    await respond(titled("Persuasion", 3));
    expect([text(), latest().fetching, requests.length]).toEqual(["Persuasion", false, 3]);
  });

  it("does the same for new headers", async () => {
    const { change, text, latest, respond, last } = await showEmma({ fetchPolicy: "network-only" });
    await change({ headers: { language: "fr" } });
    expect([text(), latest().fetching, last().headers]).toEqual(["Emma", true, { language: "fr" }]);
    await respond(titled("Emma, en français"));
    expect(text()).toBe("Emma, en français");
  });

  it("does not cover a failure", async () => {
    captureErrors();
    const { change, text, fail } = await showEmma();
    await change({ id: 2 });
    await fail();
    expect(text()).toBe("[NETWORK]");
  });

  it("forgets the data when it is skipped", async () => {
    const { change, text } = await showEmma();
    await change({ skip: true });
    expect(text()).toBe("idle");
    await change({ id: 2 });
    expect(text()).toBe("…");
  });

  it("keeps the errors that go with the old data", async () => {
    const { change, latest, respond } = await showEmma();
    await change({ id: 2 });
    await respond(titled(null, 2), NO_TITLE);
    await change({ id: 3 });
    expect(latest()).toMatchObject({ data: titled(null, 2), ...NO_TITLE });
  });

  it("keeps the old refs readable through collection", async () => {
    const About = ({ item }: any) => useFragment(Blurb, item).blurb;
    function Page({ id, visit }: any) {
      const { data } = useQuery(WithBlurb, { variables: { id }, keepPreviousData: true });
      return <About key={visit} item={data.book} />;
    }
    const tools = reading({ gc: { keep: 0 } });
    const { send, replace, text, requests } = await show(<Page />, { strict, tools });
    await send(firstPart("Emma"));
    await send(lastPart("A match"));
    await replace(<Page id={2} />);
    await step(() => tools.store.gc());
    await replace(<Page id={2} visit={2} />);
    expect([text(), requests.length]).toEqual(["A match", 2]);
  });
});

describe.each([false, true])("throwOnFieldError on useQuery, with StrictMode %s", (strict) => {
  it.each([true, false])(
    "throws, and sends one request for each retry, with suspense %s",
    async (suspense) => {
      captureErrors();
      const page = <Book throwOnFieldError suspense={suspense} />;
      const { respond, retry, text, requests } = await show(page, { strict });
      for (const count of [1, 2]) {
        await respond(titled(null), NO_TITLE);
        expect([text(), requests.length]).toEqual(["[GRAPHQL]", count]);
        await retry();
      }
      await respond(titled("Emma"));
      expect([text(), requests.length]).toEqual(["Emma", 3]);
    },
  );

  it("throws an error that a refetch brings", async () => {
    captureErrors();
    const results: any[] = [];
    const { respond, text } = await show(<Book throwOnFieldError results={results} />, { strict });
    await respond(titled("Emma"));
    await step(() => void results.at(-1).refetch());
    await respond(titled(null), NO_TITLE);
    expect(text()).toBe("[GRAPHQL]");
  });

  it("leaves the errors of a masked fragment to its reader", async () => {
    const Masked = gql<any>`
      {
        book {
          id
          ...Title
        }
      }
      ${Title}
    `;
    const Page = () => useQuery(Masked, { throwOnFieldError: true }).data.book.id;
    const { respond, text } = await show(<Page />, { strict });
    await respond(titled(null), NO_TITLE);
    expect(text()).toBe("1");
  });

  it("tries again while another reader of the query shows the null", async () => {
    captureErrors();
    const tools = reading();
    const page = (
      <>
        <Boundary onReset={tools.client.resetErrors}>
          <Book throwOnFieldError />
        </Boundary>
        <Book />
      </>
    );
    const { respond, retry, text, requests } = await show(page, { strict, tools });
    await respond(titled(null), NO_TITLE);
    expect(text()).toBe("[GRAPHQL]null");
    await retry();
    await respond(titled("Emma"));
    expect([text(), requests.length]).toEqual(["EmmaEmma", 2]);
  });
});

it("does not give a failed refetch to a reader that mounts long after it", async () => {
  const advance = fakeClock();
  const [first, second]: any[][] = [[], []];
  const early = <Book key="first" results={first} />;
  const { respond, fail, replace, requests } = await show([early]);
  await respond(titled("Emma"));
  await step(() => void first!.at(-1).refetch());
  await fail();
  await advance(5000);
  await replace([early, <Book key="second" results={second} />]);
  expect([first!.at(-1).status, second!.at(-1).status, requests.length]).toEqual(["failed", "complete", 2]);
});

it("asks again for a failed field when a reader mounts long after another", async () => {
  const advance = fakeClock();
  const { respond, replace, text, requests } = await show([<Book key="first" />]);
  await respond(titled(null), NO_TITLE);
  await advance(5000);
  await replace([<Book key="first" />, <Book key="second" />]);
  await respond(titled("Emma"));
  expect([text(), requests.length]).toEqual(["EmmaEmma", 2]);
});
