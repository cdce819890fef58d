// @vitest-environment jsdom
/* oxlint-disable react/globals -- The components hand their state out to the test. */
import { Suspense } from "react";
import { gql, TesseraProvider, useQuery } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { Boundary, captureErrors, fakeClock, show, step } from "../support/react.tsx";
import { reading } from "../support/reading.ts";

const Name = gql<any>`
  query ($id: ID = 1) {
    name(id: $id)
  }
`;
let latest: any;

function Page({ id, ...options }: any) {
  latest = useQuery(Name, { variables: { id }, ...options });
  return <p>{latest.data?.name ?? latest.status}</p>;
}

describe.each([false, true])("useQuery, with StrictMode %s", (strict) => {
  it.each(["cache-first", "cache-and-network", "network-only"])(
    "suspends on one %s request for two readers",
    async (fetchPolicy) => {
      const logged = captureErrors();
      const advance = fakeClock();
      const { text, respond, requests } = await show(
        <>
          <Page fetchPolicy={fetchPolicy} />
          <Page fetchPolicy={fetchPolicy} />
        </>,
        { strict },
      );
      expect(text()).toBe("…");
      await respond({ name: "a" });
      await advance(600_000);
      expect([text(), requests.length, logged]).toEqual(["aa", 1, []]);
    },
  );

  it.each([
    ["cache-first", "a", 1],
    ["cache-only", "a", 1],
    ["cache-and-network", "a", 2],
    ["network-only", "…", 2],
  ])("mounts over cached data with %s", async (fetchPolicy, shown, count) => {
    const tools = reading();
    await tools.load(Name, { name: "a" });
    const { text, requests } = await show(<Page fetchPolicy={fetchPolicy} />, { strict, tools });
    expect([text(), requests.length]).toEqual([shown, count]);
  });

  it.each(["network-only", "cache-and-network"])(
    "fetches again with %s on a later mount, and on a return to earlier variables",
    async (fetchPolicy) => {
      const advance = fakeClock();
      const { respond, replace, requests, text } = await show(<Page fetchPolicy={fetchPolicy} />, { strict });
      await respond({ name: "a" });
      for (const between of [null, <Page key="other" id={2} skip />]) {
        await replace(between);
        await advance(1000);
        await replace(<Page fetchPolicy={fetchPolicy} />);
        await respond({ name: `${requests.length}` });
      }
      expect([text(), requests.length]).toEqual(["3", 3]);
    },
  );

  it.each(["cache-first", "network-only"])(
    "finds a %s preload under way or done",
    async (fetchPolicy: any) => {
      for (const done of [false, true]) {
        const tools = reading();
        await step(() => tools.client.preload(Name, { fetchPolicy }));
        if (done) await tools.last().respond({ name: "a" });
        const { text, respond, requests } = await show(<Page fetchPolicy={fetchPolicy} />, { strict, tools });
        if (!done) await respond({ name: "a" });
        expect([text(), requests.length]).toEqual(["a", 1]);
      }
    },
  );

  it("throws after one request, and makes one more for each retry", async () => {
    captureErrors();
    const { text, fail, retry, respond, requests } = await show(<Page />, { strict });
    for (const count of [1, 2]) {
      await fail();
      expect([text(), requests.length]).toEqual(["[NETWORK]", count]);
      await retry();
    }
    await respond({ name: "a" });
    expect([text(), requests.length]).toEqual(["a", 3]);
  });

  it("tries again for a user who leaves and comes back, or a boundary that calls nothing", async () => {
    captureErrors();
    const advance = fakeClock();
    const guarded = (
      <Boundary>
        <Page />
      </Boundary>
    );
    const { text, fail, retry, replace, respond, requests } = await show(guarded, { strict });
    await fail();
    await advance(2000);
    expect([text(), requests.length]).toEqual(["[NETWORK]", 1]);
    await retry();
    await fail();
    await replace(null);
    await advance(2000);
    await replace(guarded);
    await respond({ name: "a" });
    expect([text(), requests.length]).toEqual(["a", 3]);
  });

  it("does not loop with two failing siblings, one of them slow", async () => {
    captureErrors();
    const advance = fakeClock();
    const { text, requests } = await show(
      [1, 2].map((id) => (
        <Boundary key={id}>
          <Page id={id} />
        </Boundary>
      )),
      { strict },
    );
    await step(() => requests[0]!.fail());
    await advance(5000);
    await step(() => requests[1]!.fail());
    await advance(5000);
    expect([text(), requests.length]).toEqual(["[NETWORK][NETWORK]", 2]);
  });

  it.each(["cache-first", "network-only"])(
    "gets the data of a %s request that takes an hour",
    async (fetchPolicy) => {
      const advance = fakeClock();
      const { text, respond, requests, store } = await show(<Page fetchPolicy={fetchPolicy} />, { strict });
      await advance(3_600_000);
      store.gc();
      await respond({ name: "a" });
      expect([text(), requests.length]).toEqual(["a", 1]);
    },
  );

  it("reports waiting and failure in the result with suspense: false", async () => {
    const { text, fail, respond, requests } = await show(<Page suspense={false} />, { strict });
    expect([text(), latest.fetching]).toEqual(["pending", true]);
    await fail();
    expect([text(), latest.error.code]).toEqual(["failed", "NETWORK"]);
    await step(() => void latest.refetch());
    await respond({ name: "a" });
    expect([text(), requests.length]).toEqual(["a", 2]);
  });

  it("keeps its data through a refetch that fails unobserved", async () => {
    const { text, respond, fail } = await show(<Page />, { strict });
    await respond({ name: "a" });
    await step(() => void latest.refetch());
    await fail();
    expect([text(), latest.status]).toEqual(["a", "failed"]);
  });

  it("suspends for new variables, and ignores the answer for the ones it left", async () => {
    const { text, respond, replace, requests } = await show(<Page id={1} />, { strict });
    await respond({ name: "a" });
    await replace(<Page id={2} />);
    await replace(<Page id={3} />);
    await step(() => requests[1]!.respond({ name: "b" }));
    expect(text()).toBe("…");
    await respond({ name: "c" });
    expect(text()).toBe("c");
    await replace(<Page id={1} />);
    expect([text(), requests.length]).toEqual(["a", 3]);
  });

  it("goes back to its fallback on reset, and shows nothing of the old data", async () => {
    const { text, respond, store, requests } = await show(<Page />, { strict });
    await respond({ name: "a" });
    await step(() => store.reset());
    expect(text()).toBe("…");
    await step(() => store.reset());
    await respond({ name: "b" });
    expect([text(), requests.length]).toEqual(["b", 3]);
  });

  it("polls while mounted only", async () => {
    const advance = fakeClock();
    const { respond, replace, requests, text } = await show(<Page pollInterval={1000} />, { strict });
    await respond({ name: "a" });
    await advance(1000);
    await respond({ name: "b" });
    expect(text()).toBe("b");
    await replace(null);
    await advance(10_000);
    expect(requests).toHaveLength(2);
  });
});

it("is idle while skipped, even without its required variables", async () => {
  const Required = ({ id }: any) =>
    useQuery("query ($id: ID!) { name(id: $id) }", { variables: { id }, skip: !id }).status;
  const { text, replace, respond, requests } = await show(<Required />);
  expect([text(), requests.length]).toEqual(["idle", 0]);
  await replace(<Required id="1" />);
  await respond({ name: "a" });
  expect(text()).toBe("complete");
  await replace(<Required />);
  expect(text()).toBe("idle");
});

it("does not stay suspended when every root field is skipped", async () => {
  const Empty = () => JSON.stringify(useQuery("{ a @skip(if: true) }", { fetchPolicy: "network-only" }).data);
  const { text, respond } = await show(<Empty />);
  await respond({});
  expect(text()).toBe("{}");
});

it("makes one request for a document and headers that are written anew in every render", async () => {
  const Inline = () =>
    useQuery(
      gql<any>`
        {
          name
        }
      `,
      { fetchPolicy: "network-only", headers: { a: "1" } },
    ).data.name;
  const { text, respond, replace, requests } = await show(<Inline />);
  await respond({ name: "a" });
  await replace(<Inline />);
  expect([text(), requests.length]).toEqual(["a", 1]);
});

it.each([
  ["{ name", {}, "[DOCUMENT]"],
  ["query ($id: ID!) { name(id: $id) }", {}, "[DOCUMENT]"],
  ["{ name }", { fetchPolicy: "cache-only" }, "[MISSING_DATA]"],
])("throws for %s with %j", async (query, options: object, shown) => {
  captureErrors();
  const Faulty = () => useQuery(query, options).status;
  const { text, requests } = await show(<Faulty />);
  expect([text(), requests.length]).toEqual([shown, 0]);
});

it("keeps two clients apart, and follows a change of client", async () => {
  const [first, second] = [reading(), reading()];
  const under = ({ client }: typeof first) => (
    <TesseraProvider client={client}>
      <Suspense fallback="?">
        <Page />
      </Suspense>
    </TesseraProvider>
  );
  const { text, replace } = await show(
    <>
      {under(first)}
      {under(second)}
    </>,
  );
  await step(() => first.last().respond({ name: "a" }));
  expect(text()).toBe("a?");
  await step(() => second.last().respond({ name: "b" }));
  await replace(
    <>
      {under(second)}
      {under(first)}
    </>,
  );
  expect(text()).toBe("ba");
});

it.each([
  ["a subscription is open", (client: any) => client.subscribe("subscription { tick }").subscribe(() => {})],
  ["another query is slow", (client: any) => client.preload("{ slow }")],
])("tries again for a user who leaves and comes back while %s", async (_, occupy) => {
  captureErrors();
  const advance = fakeClock();
  const tools = reading();
  await step(() => occupy(tools.client));
  const guarded = (
    <Boundary>
      <Page />
    </Boundary>
  );
  const { fail, replace, text } = await show(guarded, { tools });
  await fail();
  await replace(null);
  await advance(5000);
  await replace(guarded);
  expect(text()).toBe("…");
});

it("fetches by itself after a preload has failed", async () => {
  const tools = reading();
  await step(() => tools.client.preload(Name));
  await tools.last().fail();
  const { respond, text } = await show(<Page />, { tools });
  await respond({ name: "a" });
  expect(text()).toBe("a");
});

it("shares one retry between a reader that suspends and one that does not", async () => {
  captureErrors();
  const tools = reading();
  const { fail, retry, respond, text, requests } = await show(
    <>
      <Page suspense={false} />
      <Boundary onReset={tools.client.resetErrors}>
        <Suspense fallback="?">
          <Page />
        </Suspense>
      </Boundary>
    </>,
    { tools },
  );
  await fail();
  expect(text()).toBe("failed[NETWORK]");
  await retry();
  await respond({ name: "a" });
  expect([text(), requests.length]).toEqual(["aa", 2]);
});

it("refetches with the headers that it has now", async () => {
  const { respond, replace, last } = await show(<Page headers={{ token: "1" }} />);
  await respond({ name: "a" });
  await replace(<Page headers={{ token: "2" }} />);
  await step(() => void latest.refetch());
  expect(last().headers).toEqual({ token: "2" });
});

it("stays on screen when an option that is no part of the request changes", async () => {
  const { respond, replace, text } = await show(<Page fetchPolicy="network-only" pollInterval={60_000} />);
  await respond({ name: "a" });
  await replace(<Page fetchPolicy="network-only" pollInterval={90_000} suspense={false} />);
  expect(text()).toBe("a");
});
