// @vitest-environment jsdom
/* oxlint-disable react/globals -- The components hand their state out to the test. */
import { Suspense } from "react";
import { gql, useFragment, useQuery } from "tessera-graphql";
import { expect, it } from "vitest";
import { email, emails, ref, Subject } from "../changes/support.ts";
import { fakeClock, show, step } from "../support/react.tsx";
import { reading } from "../support/reading.ts";

const Rows = gql<any>`
  {
    emails {
      id
      ...Subject
    }
  }
  ${Subject}
`;

it("does not render for a list of refs while what `select` gives stays the same", async () => {
  let renders = 0;
  function Count({ rows }: any) {
    renders++;
    return useFragment(Subject, rows, { select: (list: any) => list.length });
  }
  const Page = () => <Count rows={useQuery(Rows).data.emails} />;
  const { client, respond, text } = await show(<Page />);
  await respond(emails("ab"));
  renders = 0;
  await step(() => client.store.writeFragment(Subject, ref("a"), { subject: "new" }));
  expect([text(), renders]).toEqual(["2", 0]);
});

it("keeps a deferred fragment on screen while its evicted record is fetched again", async () => {
  const Open = gql<any>`
    {
      email {
        id
        ...Subject @defer
      }
    }
    ${Subject}
  `;
  const Line = ({ item }: any) => useFragment(Subject, item).subject as string;
  function Page() {
    const { data } = useQuery(Open);
    return (
      <Suspense fallback="waiting">
        <Line item={data.email} />
      </Suspense>
    );
  }
  const { client, respond, text, requests } = await show(<Page />);
  await respond({ email: email("a") });
  await step(() => client.store.evict(ref("a")));
  expect(requests).toHaveLength(2);
  await respond({ email: ref("a") }, { hasNext: true, pending: [{ id: "0", path: ["email"] }] });
  expect(text()).toBe("a");
});

it.each([
  ["network-only", { fetchPolicy: "network-only" }, {}],
  ["cache-and-network", { fetchPolicy: "cache-and-network" }, {}],
  ["maxAge", {}, { maxAge: 1000 }],
])(
  "heeds %s for a component that mounts long after another of the same query",
  async (_, options, settings) => {
    const advance = fakeClock();
    const Page = () => useQuery(Rows, options as {}).data.emails.length;
    const { respond, replace, requests } = await show([<Page key="first" />], { tools: reading(settings) });
    await respond(emails("ab"));
    await advance(60_000);
    await replace([<Page key="first" />, <Page key="second" />]);
    expect(requests).toHaveLength(2);
  },
);
