// @vitest-environment jsdom
import { render, screen } from "@testing-library/react";
import { Suspense } from "react";
import { createClient, gql } from "tessera-graphql";
import { TesseraDevtools } from "tessera-graphql/devtools";
import { NextProvider } from "tessera-graphql/next";
import { mockTransport, withTessera } from "tessera-graphql/testing";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { hydrate, renderPage } from "../next/support.tsx";
import { collect, manualClient } from "../support/manual.ts";
import { captureErrors, step } from "../support/react.tsx";
import { panel, ShelfPage, showWithPanel } from "./panel.tsx";
import { book, emma, opening, part, Rename, Shelf, stock, Title, Titles } from "./support.ts";

const whole = { books: [{ ...book("1", "Emma"), ...stock(3), blurb: "Matches" }] };

async function loadedShelf(options = {}) {
  const { client, requests } = manualClient(options);
  const tools = await showWithPanel(client, <ShelfPage />);
  await step(() => requests[0]!.respond(whole));
  return { client, requests, ...tools };
}

describe("in an app's tests", () => {
  it("logs nothing, adds no text or role to the page, and leaves nothing behind", async () => {
    const logged = captureErrors();
    const { client, requests } = manualClient();
    const { page, unmount, texts } = await showWithPanel(client, <ShelfPage />, false);
    await step(() => requests[0]!.respond(whole));
    expect(texts("button")).toEqual([""]);
    expect(document.body.textContent).toBe(page());
    expect(screen.queryByRole("button")).toBeNull();
    await unmount();
    expect(document.querySelector("tessera-devtools")).toBeNull();
    expect(logged).toEqual([]);
  });

  it("works where storage is forbidden or damaged", async () => {
    window.sessionStorage.setItem("tessera-devtools:rules", '[7, ["Stock", "other"], null]');
    window.localStorage.setItem("tessera-devtools:panel", "{");
    const refusing = vi.spyOn(window.Storage.prototype, "setItem").mockImplementation(() => {
      throw new Error("Forbidden");
    });
    onTestFinished(() => refusing.mockRestore());
    const { press, shows, page } = await loadedShelf();
    await press("Store");
    await shows("[role=option]", "Book:1");
    expect(page()).toBe("[Emma][3][Matches]");
  });
});

describe("Requests", () => {
  it("shows server data as text, and no credentials", async () => {
    const { client, requests } = manualClient();
    const { choose, press, root } = await showWithPanel(client, null);
    const markup = "<img src=x onerror=alert(1)>";
    collect(client.watch(Titles, { headers: { Authorization: "Bearer s3cret" } }));
    await step(() =>
      requests[0]!.respond({ books: [book(markup, markup)] }, { errors: [{ message: markup }] }),
    );
    await choose("Titles");
    expect(root().textContent).toContain(markup);
    expect(root().textContent).toContain("Authorization: [hidden]");
    expect(root().innerHTML).not.toContain("s3cret");
    expect(root().querySelector("img")).toBeNull();
    await press("Store");
    await choose("Book:<img");
    expect(root().querySelector("img")).toBeNull();
  });

  it("keeps the newest requests, and a bounded part of each", async () => {
    const { client, requests } = manualClient();
    const { choose, texts, shows } = await showWithPanel(client, null);
    collect(
      client.subscribe(gql`
        subscription Ticks {
          tick
        }
      `),
    );
    for (let tick = 0; tick < 250; tick++) {
      await requests[0]!.respond({ tick: "x".repeat(30_000) });
      void client.mutate(Rename, { variables: { title: "" } });
      await requests.at(-1)!.respond({ rename: book("1", "") });
    }
    await choose("Ticks");
    await shows("p", "of 250 are no longer kept");
    expect(texts("[role=option]")).toHaveLength(200);
    expect(texts(".arrivals li")).toHaveLength(200);
    expect(texts("details pre").join("").length).toBeLessThanOrEqual(100_000);
  });

  it("forgets the last user's data at a reset", async () => {
    const { client, choose, root, lists } = await loadedShelf();
    await choose("Shelf");
    expect(root().textContent).toContain("Emma");
    await step(() => client.store.reset());
    await lists([expect.stringContaining("The store was reset")]);
    expect(root().textContent).not.toContain("Emma");
  });
});

describe("Store", () => {
  it("marks optimistic values, errors and stale fields", async () => {
    const { client, requests } = manualClient({ maxAge: 0 });
    const { press, choose, shows } = await showWithPanel(client, null);
    collect(
      client.watch(gql`
        {
          books {
            id
            title
            blurb
          }
        }
      `),
    );
    const errors = [{ message: "Lost", path: ["books", 0, "blurb"] }];
    await requests[0]!.respond({ books: [{ ...book("1", "Emma"), blurb: null }] }, { errors });
    void client.mutate(Rename, { variables: { title: "Guess" }, optimistic: { rename: book("1", "Guess") } });
    await press("Store");
    await choose("Book:1");
    await shows("tr", '"Guess"optimistic');
    await shows("tr", "nullerrorstaleLost");
    await press("Invalidate blurb");
    await shows("tr", "nullerrorinvalidated");
    await shows("li", "An optimistic change");
  });

  it("names what keeps a record, and by looking neither keeps it nor fetches", async () => {
    const { client, requests, press, choose, shows, texts } = await loadedShelf();
    client.store.writeFragment(Title, { ...emma, id: "2" }, { title: "Dracula" });
    await press("Fragments");
    await choose("Stock");
    await press("Book:1");
    expect(texts("[aria-label='Kept by'] li")).toContain("query Shelf, in use");
    expect(texts("[aria-label='Kept by'] li")).toContain("fragment Title, mounted");
    await choose("Book:2");
    await shows("p", "The next collection frees it");
    await step(() => client.store.gc());
    await shows("p", "It is not in the store.");
    expect(client.store.readFragment(Title, { ...emma, id: "2" })).toBeUndefined();
    expect(requests).toHaveLength(1);
  });

  it("names a request under way as the keeper of a record that was invalidated after it left", async () => {
    const { client, press, choose, shows } = await loadedShelf();
    const dracula = { ...emma, id: "2" };
    client.store.writeFragment(Title, dracula, { title: "Dracula" });
    await step(() => void client.query("{ news }").catch(() => {}));
    await step(() => client.store.invalidate(dracula));
    await step(() => client.store.gc());
    await press("Store");
    await choose("Book:2");
    await shows("li", "newer than a request under way");
  });

  it("refuses an edit that is not JSON, and edits a record with no identity", async () => {
    const { press, choose, type, shows, page } = await loadedShelf();
    await press("Store");
    await choose("Book:1");
    await press("Book:1.stock");
    await press("Edit count");
    type(/New value/, "many");
    await press("Set");
    await shows("[role=alert]", "That is not JSON");
    type(/New value/, "9");
    await press("Set");
    expect(page()).toBe("[Emma][9][Matches]");
  });

  it("searches 50,000 records in slices, and draws only the first matches", async () => {
    const { client } = manualClient();
    const books = Array.from({ length: 50_000 }, (_, id) => book(`${id}`, `Volume ${id}`));
    client.store.writeQuery(Titles, { data: { books } });
    const { press, type, lists, texts } = await showWithPanel(client, null);
    await press("Store");
    type(/Search/, "book volume 49999");
    expect(texts("[role=status]")).toEqual(["Searching…"]);
    await lists(["Book:49999Volume 49999"]);
    type(/Search/, "777");
    await lists(expect.objectContaining({ 0: "Book:777Volume 777" }) as never);
    type(/Search/, "volume");
    await lists(Array.from({ length: 200 }, () => expect.any(String)));
    expect(texts("[role=status]")).toEqual(["50,000 records"]);
  });
});

it("Fragments counts each state, and says what a pending one waits for and what changed", async () => {
  captureErrors();
  const { client, requests } = manualClient();
  const { press, choose, lists, shows } = await showWithPanel(client, <ShelfPage />);
  await step(() => requests[0]!.send(opening));
  await press("Fragments");
  await lists(["Blurb@defer1 pending", "Stock@defer1 pending", "Title1 ready"]);
  await choose("Stock");
  await shows("td", "Lacks stock. Waits for the deferred part Stock of Shelf.");

  const errors = [{ message: "Lost", path: ["books", 0, "blurb"] }];
  await step(() => requests[0]!.send({ completed: [{ id: "b", errors }], hasNext: true }));
  await step(() => requests[0]!.send(part("s", stock(3), false)));
  await step(() =>
    client.store.writeQuery(
      gql`
        {
          books {
            id
            stock {
              count
            }
          }
        }
      `,
      { data: { books: [{ ...emma, ...stock(2) }] } },
    ),
  );
  await lists(["Blurb@defer1 failed", "Stock@deferchanged stock.count1 ready", "Title1 ready"]);
  await shows("tr", "stock.count3 → 2");
});

it("Fragments counts an object once, however many read it", async () => {
  const { client, press, lists } = await loadedShelf();
  collect(client.watchFragment(Title, (client.store.readQuery(Shelf) as any).books[0]));
  await press("Fragments");
  await lists(["Blurb@defer1 ready", "Stock@defer1 ready", "Title1 ready"]);
});

it("is added to a story by an option of withTessera", async () => {
  const decorate = withTessera({ transport: mockTransport({ Shelf: { data: whole } }) });
  const { lists } = panel();
  await step(() => render(decorate(ShelfPage, { parameters: { tessera: { devtools: { open: true } } } })));
  await lists([expect.stringMatching(/Shelf.*The store lacks books.*done/)]);
});

it("hydrates under NextProvider, and lists what came with the page", async () => {
  const app = () => (
    <NextProvider makeClient={() => createClient({ transport: async () => ({ data: whole }) })}>
      <Suspense>
        <ShelfPage />
      </Suspense>
      <TesseraDevtools open />
    </NextProvider>
  );
  const { main, errors } = await hydrate(await renderPage(app()), app);
  const { lists, press } = panel();
  await lists([expect.stringMatching(/Shelf.*The server sent it with the page.*done/)]);
  await press("Fragments");
  await lists(["Blurb@defer1 ready", "Stock@defer1 ready", "Title1 ready"]);
  expect(main.textContent).toBe("[Emma][3][Matches]");
  expect(errors).toEqual([]);
});
