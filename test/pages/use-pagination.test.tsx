// @vitest-environment jsdom
import { usePagination, useQuery } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { Feed, nodes, page } from "../changes/support.ts";
import { show, step } from "../support/react.tsx";
import { captureWarnings } from "../support/reading.ts";

async function pager(document: any, pick: (data: any) => any) {
  const latest: { pagination?: ReturnType<typeof usePagination>; refetch?: () => unknown } = {};
  function List() {
    const { data, refetch } = useQuery<any>(document);
    const pagination = usePagination(pick(data));
    Object.assign(latest, { pagination, refetch });
    const { hasNext, loadingNext, error } = pagination;
    const end = loadingNext ? "…" : hasNext ? "+" : ".";
    return `${nodes((data as any).feed) ?? ""}${end}${error ? "!" : ""}`;
  }
  const view = await show(<List />);
  return {
    ...view,
    again: () => view.replace(<List />),
    more: () => step(() => void latest.pagination!.loadNext()),
    refetch: () => step(() => void latest.refetch!()),
  };
}

describe("usePagination on something that is no connection", () => {
  it.each<[string, unknown, (data: any) => unknown]>([
    [
      "a field without @connection",
      "{ feed(first: 2) { edges { node { id } } pageInfo { hasNextPage endCursor } } }",
      (data) => data.feed,
    ],
    ["a row", Feed, (data) => data.feed.edges[0].node],
    ["the query's data", Feed, (data) => data],
  ])("warns once of %s, has no pages, and fails a load", async (_, document, pick) => {
    const warnings = captureWarnings();
    const { respond, again, more, text, requests } = await pager(document, pick);
    await respond({ feed: page("ab") });
    await again();
    expect(text()).toBe("ab.");
    await more();
    expect(warnings).toEqual([expect.stringMatching(/usePagination.*@connection/)]);
    expect([text(), requests.length]).toEqual(["ab.!", 1]);
  });

  it("warns of a connection's pageInfo", async () => {
    const warnings = captureWarnings();
    const { respond } = await pager(Feed, (data) => data.feed.pageInfo);
    await respond({ feed: page("ab") });
    expect(warnings).toEqual([expect.stringMatching(/usePagination.*@connection/)]);
  });

  it.each([[page("ab")], [null]])(
    "does not warn of a connection, or of a null in its place",
    async (feed) => {
      const warnings = captureWarnings();
      const { respond } = await pager(Feed, (data) => data.feed);
      await respond({ feed });
      expect(warnings).toEqual([]);
    },
  );
});

describe("usePagination's state", () => {
  async function loading() {
    const view = await pager(Feed, (data) => data.feed);
    await view.respond({ feed: page("ab") });
    await view.more();
    return view;
  }

  it.each([
    ["the connection", null, ["feed"]],
    ["its edges", { ...page("cd"), edges: null }, ["feed", "edges"]],
  ])("has the error of a page in which %s failed, until the next try", async (_, feed, path) => {
    const { respond, text, more, last } = await loading();
    await respond({ feed }, { errors: [{ message: "Down", path }] });
    expect(text()).toBe("ab+!");
    await more();
    expect([text(), last().variables.after]).toEqual(["ab…", "b"]);
    await respond({ feed: page("cd", { next: false }) });
    expect(text()).toBe("abcd.");
  });

  it("stops loading, with no error, when a refetch has made the page useless", async () => {
    const { requests, refetch, respond, text } = await loading();
    await refetch();
    await respond({ feed: page("xy") });
    await step(() => requests[1]!.respond({ feed: page("cd", { next: false }) }));
    expect(text()).toBe("xy+");
  });

  it("is loading until both of two overlapping pages have ended", async () => {
    const { send, more, text, requests, respond } = await pager(
      "{ feed(first: 2) @connection { edges { node { id ... @defer { subject } } } } }",
      (data) => data.feed,
    );
    await respond({ feed: page("ab") });
    await more();
    await send({ data: { feed: page("cd") }, hasNext: true });
    await more();
    await step(() => requests[1]!.send({ hasNext: false }));
    expect(text()).toBe("abcd…");
    await respond({ feed: page("ef") });
    expect(text()).toBe("abcdef+");
  });
});
