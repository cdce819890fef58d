// @vitest-environment jsdom
import { act, fireEvent, render, screen } from "@testing-library/react";
import { createClient, keyOf, TesseraProvider } from "tessera-graphql";
import { mockTransport } from "tessera-graphql/testing";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { forbidWarnings } from "../testing/library.tsx";
import { blocksOf } from "./manual.ts";
import { modulesOf } from "./run.ts";

const load = modulesOf("docs/mutations.md");
const Books = "query Books { books { id title } }";
const Marks = "query Marks { book { id starred likes } }";
const book = (id: unknown, title: string) => ({ __typename: "Book", id, title });

forbidWarnings();
afterEach(() => void vi.unstubAllGlobals());

/** Gives the recipes a client that shows one book. `shown` has each state of the query that a reader saw. */
function showing(query: string, show: (data: any) => unknown) {
  const transport = mockTransport();
  const client = createClient({ transport });
  vi.stubGlobal("client", client);
  client.store.writeQuery(Books, { data: { books: [book("1", "Emma")] } });
  client.store.writeQuery(Marks, {
    data: { book: { __typename: "Book", id: "1", starred: false, likes: 4 } },
  });
  const watcher = client.watch(query);
  const shown = [show(watcher.getSnapshot().data)];
  onTestFinished(
    watcher.subscribe(({ data }) => {
      if (show(data) !== shown.at(-1)) shown.push(show(data));
    }),
  );
  return { client, transport, shown, data: (): any => watcher.getSnapshot().data };
}
const showingTitles = () => showing(Books, ({ books }) => books.map(({ title }: any) => title).join());

type Ending = "success" | "a field error" | "a network error";
type Request = Awaited<ReturnType<ReturnType<typeof mockTransport>["next"]>>;

function end(request: Request, ending: Ending, field: string, value: unknown) {
  if (ending === "a network error") return request.fail();
  if (ending === "success") return request.respond({ [field]: value });
  return request.respond({ [field]: null }, { errors: [{ message: "Refused", path: [field] }] });
}

/** What the caller of a recipe hears. */
const told = (call: Promise<any>) =>
  call.then(
    ({ errors }) => errors[0]?.message ?? "done",
    ({ code }) => code,
  );

describe.each([
  { ending: "success", hears: "done", kept: true },
  { ending: "a field error", hears: "Refused", kept: false },
  { ending: "a network error", hears: "NETWORK", kept: false },
] as const)("a recipe that ends in $ending", ({ ending, hears, kept }) => {
  /** The change shows at once, and then stays or is taken back, with no step between. */
  const states = (before: unknown, after: unknown) => (kept ? [before, after] : [before, after, before]);

  it("stars a book", async () => {
    const { StarButton } = await load("star-button.tsx");
    const { client, transport, shown } = showing(Marks, (data) => data.book.starred);
    render(
      <TesseraProvider client={client}>
        <StarButton id="1" />
      </TesseraProvider>,
    );
    await act(async () => void fireEvent.click(screen.getByRole("button")));
    await end(await transport.next("Star"), ending, "star", { __typename: "Book", id: "1", starred: true });
    expect(shown).toEqual(states(false, true));
    expect(screen.getByRole("button").textContent).toBe(kept ? "Star" : "Try again");
  });

  it("adds a like", async () => {
    const { like } = await load("like.ts");
    const { transport, shown } = showing(Marks, (data) => data.book.likes);
    const call = told(like("1"));
    await end(await transport.next("Like"), ending, "like", { __typename: "Book", id: "1", likes: 5 });
    expect(await call).toBe(hears);
    expect(shown).toEqual(states(4, 5));
  });

  it("adds a row", async () => {
    const { addBook } = await load("add-book.ts");
    const { transport, shown, data } = showingTitles();
    const call = told(addBook("Sanditon"));
    const request = await transport.next("AddBook");
    const keys = data().books.map(keyOf);
    await end(request, ending, "addBook", book("2", "Sanditon"));
    expect(await call).toBe(hears);
    expect(shown).toEqual(states("Emma", "Sanditon,Emma"));
    expect(data().books.map(keyOf)).toEqual(kept ? keys : keys.slice(1));
    expect(data().books[0].id).toBe(kept ? "2" : "1");
  });

  it("adds a row with an id of its own", async () => {
    const { createBook } = await load("create-book.ts");
    const { transport, shown } = showingTitles();
    const call = told(createBook("Sanditon"));
    const request = await transport.next("CreateBook");
    await end(request, ending, "createBook", book(request.variables.id, "Sanditon"));
    expect(await call).toBe(hears);
    expect(shown).toEqual(states("Emma", "Sanditon,Emma"));
  });

  it("shows that row once, and keeps it, when the subscription is faster", async () => {
    const { createBook, followBooks } = await load("create-book.ts");
    const { transport, shown } = showingTitles();
    onTestFinished(followBooks());
    const events = await transport.next("BookCreated");
    const call = told(createBook("Sanditon"));
    const request = await transport.next("CreateBook");
    const created = book(request.variables.id, "Sanditon");
    await events.respond({ bookCreated: created });
    await end(request, ending, "createBook", created);
    expect(await call).toBe(hears);
    expect(shown).toEqual(["Emma", "Sanditon,Emma"]);
  });

  it("removes a row", async () => {
    const { deleteBook } = await load("delete-book.ts");
    const { transport, shown } = showingTitles();
    const call = told(deleteBook("1"));
    await end(await transport.next("DeleteBook"), ending, "deleteBook", true);
    expect(await call).toBe(hears);
    expect(shown).toEqual(states("Emma", ""));
    expect(transport.requests).toHaveLength(1);
  });

  it("sends a result back", async () => {
    const { moveBranch } = await load("move-branch.ts");
    const { client, transport } = showingTitles();
    const Branch = "{ branch { id address { street city } } }";
    const at = (street: string) => ({
      __typename: "Branch",
      id: "b",
      address: { __typename: "Address", street, city: "Bath" },
    });
    const stored = () => (client.store.readQuery(Branch) as any).branch;
    client.store.writeQuery(Branch, { data: { branch: at("Gay Street") } });
    const call = told(moveBranch(stored(), "Trim Street"));
    const request = await transport.next("MoveBranch");
    expect(request.variables).toEqual({ id: "b", address: { street: "Trim Street", city: "Bath" } });
    await end(request, ending, "moveBranch", at("Trim Street"));
    expect(await call).toBe(hears);
    expect(stored()).toEqual(at(kept ? "Trim Street" : "Gay Street"));
  });
});

it("shows a row with a temporary id twice when the subscription is faster, until the answer", async () => {
  const [{ addBook }, { followBooks }] = [await load("add-book.ts"), await load("create-book.ts")];
  const { transport, shown } = showingTitles();
  onTestFinished(followBooks());
  const call = addBook("Sanditon");
  await (await transport.next("BookCreated")).respond({ bookCreated: book("2", "Sanditon") });
  await (await transport.next("AddBook")).respond({ addBook: book("2", "Sanditon") });
  await call;
  expect(shown).toEqual(["Emma", "Sanditon,Emma", "Sanditon,Sanditon,Emma", "Sanditon,Emma"]);
});

it("has no recipe that is not run here", () => {
  expect(blocksOf("docs/mutations.md").map(({ file }) => file)).toEqual([
    "star-button.tsx",
    "like.ts",
    "add-book.ts",
    "create-book.ts",
    "delete-book.ts",
    "move-branch.ts",
  ]);
});
