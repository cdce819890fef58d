// @vitest-environment jsdom
import { act, cleanup, render, screen } from "@testing-library/react";
import { StrictMode } from "react";
import {
  asFragment,
  createClient,
  fragmentEquals,
  gql,
  useFragment,
  useFragmentState,
} from "tessera-graphql";
import { fixture, mockTransport } from "tessera-graphql/testing";
import { describe, expect, it } from "vitest";
import {
  BookRow,
  Boundary,
  dataOf,
  forbidWarnings,
  later,
  quietly,
  ReviewList,
  Reviews,
  reviews,
  Row,
  stateOf,
} from "./library.tsx";

forbidWarnings();

type State = "pending" | Error | Promise<object | void>;
const emma = (state: State, options = {}) =>
  fixture(BookRow, { title: "Emma" }, { deferred: { Reviews: state }, ...options });
const text = () => document.body.textContent;

describe("a deferred part", () => {
  it("can stay pending, also when its data is given", () => {
    render(
      <Row
        book={fixture(BookRow, { title: "Emma", reviews } as never, { deferred: { Reviews: "pending" } })}
      />,
    );
    expect(text()).toBe("Emmawaiting");
  });

  it("can fail, with the given message, for good", () => {
    const client = createClient({ transport: mockTransport({}) });
    const cause = new Error("Reviews are down");
    const book = emma(cause, { client });
    render(<Row book={book} />, quietly);
    expect(text()).toBe("EmmaReviews are down");
    client.resetErrors();
    expect(stateOf(Reviews, dataOf(BookRow, book)).error).toMatchObject({ code: "GRAPHQL", cause });
    expect(fragmentEquals(BookRow, book, emma(new Error("Other")))).toBe(true);
    expect(fragmentEquals(BookRow, book, emma("pending"))).toBe(false);
  });

  it.each<[string, (part: ReturnType<typeof later<any>>) => void, string]>([
    ["arrives", (part) => part.resolve({ reviews }), "EmmaWitty"],
    ["is rejected", (part) => part.reject(new Error("Too slow")), "EmmaToo slow"],
    ["lacks a field", (part) => part.resolve({ reviews: [{ id: "1" }] }), 'lacks "reviews.0.text"'],
    ["is no object", (part) => part.resolve(reviews), "gave a list"],
  ])("shows the outcome when its promise's data %s", async (_name, settle, shown) => {
    const part = later<object>();
    render(<Row book={emma(part.promise)} />, quietly);
    expect(text()).toBe("Emmawaiting");
    await act(async () => settle(part));
    expect(text()).toContain(shown);
  });

  it("can be the fixture's own fragment", () => {
    render(
      <Boundary>
        <ReviewList book={fixture(Reviews, {} as never, { deferred: { Reviews: "pending" } })} />
      </Boundary>,
    );
    expect(text()).toBe("waiting");
  });

  it("has its own state beside, inside and overlapping others", async () => {
    const Inner = gql`
      fragment Inner on Book {
        year
      }
    `;
    const Outer = gql`
      fragment Outer on Book {
        author {
          name
        }
        ...Inner @defer
      }
      ${Inner}
    `;
    const Twin = gql`
      fragment Twin on Book {
        author {
          name
          email
        }
      }
    `;
    const All = gql`
      fragment All on Book {
        id
        ...Outer @defer
        ...Twin @defer
        ... @defer(label: "tags") {
          tags
        }
      }
      ${Outer}
      ${Twin}
    `;
    const [outer, inner, tags] = [later<object>(), later<object>(), later<object>()];
    const deferred = {
      Outer: outer.promise,
      Inner: inner.promise,
      Twin: new Error("No twin"),
      tags: tags.promise,
    };
    const book = fixture(All, { id: "1" }, { deferred });
    const status = () => [Outer, Twin].map((each) => stateOf(each, dataOf(All, book)).status);
    await act(async () => inner.resolve({ year: 1815 }));
    expect(status()).toEqual(["pending", "failed"]);
    expect(stateOf(Twin, dataOf(All, book)).error.message).toBe("No twin");
    await act(async () => outer.resolve({ author: { name: "Jane" } }));
    expect(status()).toEqual(["ready", "failed"]);
    expect(dataOf(Inner, dataOf(Outer, dataOf(All, book))).year).toBe(1815);
    expect(dataOf(All, book).tags).toBeUndefined();
    await act(async () => tags.resolve({ tags: null }));
    expect(dataOf(All, book).tags).toBeNull();
  });

  it("is in that state on each item of a list that it applies to", () => {
    const Droid = gql`
      fragment Droid on Droid {
        primaryFunction
      }
    `;
    const Cast = gql`
      fragment Cast on Book {
        cast {
          id
          ...Droid @defer
        }
      }
      ${Droid}
    `;
    const data = { cast: ["Droid", "Human", "Droid"].map((__typename, id) => ({ __typename, id })) };
    const states = (state: State) =>
      dataOf(Cast, fixture(Cast, data, { deferred: { Droid: state } })).cast.map(
        (each: object) => asFragment(each, Droid) && stateOf(Droid, each).status,
      );
    expect(states("pending")).toEqual(["pending", undefined, "pending"]);
    expect(states(new Error("No"))).toEqual(["failed", undefined, "failed"]);
  });

  it("does not make a client's other refs wait for it", () => {
    const client = createClient({ transport: mockTransport({}) });
    emma("pending", { client });
    expect(client.watchFragment(Reviews, { __typename: "Book", id: "2" }).getSnapshot().status).toBe(
      "failed",
    );
  });
});

describe("a fixture built during render", () => {
  let renders = 0;
  // The boundary is above, so each retry builds the fixture again.
  function Story({ make, options }: { make: () => State; options?: object }) {
    if (++renders > 40) throw new Error("It loops.");
    return <ReviewList book={useFragment(BookRow, emma(make(), options))} />;
  }
  async function show(story: React.ReactNode) {
    renders = 0;
    cleanup();
    await act(
      async () =>
        void render(
          <StrictMode>
            <Boundary>{story}</Boundary>
          </StrictMode>,
          quietly,
        ),
    );
    return text();
  }

  it("settles with a promise that is kept", async () => {
    const part = later<object>();
    expect(await show(<Story make={() => part.promise} />)).toBe("waiting");
    await act(async () => part.resolve({ reviews }));
    expect(text()).toBe("Witty");
  });

  it("settles with a new promise on each render, and leaves nothing to the next story", async () => {
    expect(await show(<Story make={async () => ({ reviews })} />)).toBe("Witty");
    expect(await show(<Story make={async () => ({ reviews: [{ id: "2", text: "Long" }] })} />)).toBe("Long");
    expect(await show(<Story make={() => new Promise(() => {})} />)).toBe("waiting");
    expect(await show(<Story make={() => Promise.reject(new Error("Down"))} />)).toBe("Down");
    expect(await show(<Story make={async () => ({ reviews })} />)).toBe("Witty");
  });

  it("settles in a client", async () => {
    const client = createClient({ transport: mockTransport({}) });
    expect(await show(<Story make={async () => ({ reviews })} options={{ client }} />)).toBe("Witty");
  });

  it("settles with two new promises, and stays settled when it renders again", async () => {
    const Year = gql`
      fragment Year on Book {
        year
      }
    `;
    const Both = gql`
      fragment Both on Book {
        ...Reviews @defer
        ...Year @defer
      }
      ${Reviews}
      ${Year}
    `;
    const year = later<void>();
    function Two() {
      if (++renders > 40) throw new Error("It loops.");
      const deferred = {
        Reviews: Promise.resolve({ reviews }),
        Year: year.promise.then(() => ({ year: 1815 })),
      };
      const book = useFragment(Both, fixture(Both, {}, { deferred }));
      return `${useFragment(Reviews, book).reviews[0]!.text} ${String(useFragment(Year, book).year)}`;
    }
    renders = 0;
    const { rerender } = render(
      <Boundary>
        <Two />
      </Boundary>,
    );
    await act(async () => {});
    await act(async () => year.resolve());
    expect(text()).toBe("Witty 1815");
    rerender(
      <Boundary>
        <Two />
      </Boundary>,
    );
    expect(text()).toBe("Witty 1815");
  });

  it("settles under useFragmentState", async () => {
    function Status() {
      if (++renders > 40) throw new Error("It loops.");
      return useFragmentState(Reviews, useFragment(BookRow, emma(Promise.resolve({ reviews })))).status;
    }
    expect(await show(<Status />)).toBe("ready");
  });

  it("tells a client's other readers only after the render", async () => {
    const client = createClient({ transport: mockTransport({}) });
    const build = (title: string) => fixture(BookRow, { id: "1", title, reviews } as never, { client });
    const Editor = () => (build("Edited"), null);
    render(<Row book={build("Emma")} />);
    await act(async () => void render(<Editor />));
    expect(screen.getByRole("heading").textContent).toBe("Edited");
  });
});
