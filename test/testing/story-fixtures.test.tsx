// @vitest-environment jsdom
import { act, fireEvent, render, screen, within } from "@testing-library/react";
import { StrictMode } from "react";
import { gql, useFragment, useMutation, usePagination } from "tessera-graphql";
import { fixture, mockTransport, withTessera } from "tessera-graphql/testing";
import { expect, it } from "vitest";
import { BookRow, forbidWarnings, later, quietly, ReviewList, reviews, Row } from "./library.tsx";

forbidWarnings();

const Rename = gql`
  mutation Rename {
    rename(id: "1", title: "Persuasion") {
      id
      title
    }
  }
`;
const renamed = { rename: { __typename: "Book", id: "1", title: "Persuasion" } };
const emma = { id: "1", title: "Emma", reviews: [{ id: "r1", text: "Witty" }] };
const text = () => document.body.textContent;
const answering = () => withTessera({ transport: mockTransport({ Rename: { data: renamed } }) });
const rename = (scope: Pick<typeof screen, "getByRole"> = screen) =>
  act(async () => void fireEvent.click(scope.getByRole("button")));

/** Builds its fixture anew in each render, of which the mutation's state causes some. */
function Renamable({ book }: { book: () => object }) {
  const [send, { fetching }] = useMutation(Rename, { optimistic: renamed });
  return (
    <>
      <button disabled={fetching} onClick={() => send()} />
      <Row book={book()} />
    </>
  );
}
const Emma = () => <Renamable book={() => fixture(BookRow, emma)} />;

it("lets a story's mutation reach its fixture, and rolls a refused one back", async () => {
  const transport = mockTransport();
  render(<StrictMode>{withTessera({ transport })(Emma)}</StrictMode>);
  await rename();
  expect(text()).toBe("PersuasionWitty");
  await (await transport.next()).fail();
  expect(text()).toBe("EmmaWitty");
  await rename();
  await (await transport.next()).respond({ rename: { ...renamed.rename, title: "Sanditon" } });
  expect(text()).toBe("SanditonWitty");
  expect(transport.requests).toHaveLength(2);
});

it("reaches a fixture whose parts are pending or late", async () => {
  const late = later<object>();
  const book = () => fixture(BookRow, { id: "1", title: "Emma" }, { deferred: { Reviews: late.promise } });
  render(answering()(() => <Renamable book={book} />));
  await rename();
  expect(text()).toBe("Persuasionwaiting");
  await act(async () => late.resolve({ reviews }));
  expect(text()).toBe("PersuasionWitty");
});

it("keeps the stories of one page apart", async () => {
  const [first, second] = [render(answering()(Emma)), render(answering()(Emma))];
  await rename(within(first.container));
  expect([first, second].map(({ container }) => container.textContent)).toEqual([
    "PersuasionWitty",
    "EmmaWitty",
  ]);
});

it("shows one object in several states side by side", async () => {
  const Story = () => (
    <>
      <Row book={fixture(BookRow, emma, { deferred: { Reviews: "pending" } })} />|
      <Row book={fixture(BookRow, emma)} />|
      <Row book={fixture(BookRow, { ...emma, title: "Sanditon" }, { deferred: { Reviews: "pending" } })} />
    </>
  );
  const decorate = withTessera();
  const { rerender } = render(decorate(Story, { args: {} }));
  await act(async () => rerender(decorate(Story, { args: {} })));
  expect(text()).toBe("Emmawaiting|EmmaWitty|Sanditonwaiting");
});

it("keeps fixtures apart that differ on an object inside them", async () => {
  const other = { id: "2", title: "Sanditon", reviews: [{ id: "r1", text: "Short" }] };
  const Story = () => [emma, other].map((data) => <Row key={data.id} book={fixture(BookRow, data)} />);
  await act(async () => void render(withTessera()(Story)));
  expect(text()).toBe("EmmaWittySanditonShort");
});

it("follows the controls, and is still reached afterwards", async () => {
  let args: { title: string; state?: "pending" } = { title: "Emma" };
  const Story = () => (
    <Renamable
      key={args.state}
      book={() => fixture(BookRow, { ...emma, title: args.title }, { deferred: { Reviews: args.state } })}
    />
  );
  const decorate = answering();
  const { rerender } = render(decorate(Story, { args }));
  rerender(decorate(Story, { args: (args = { title: "Sanditon" }) }));
  expect(text()).toBe("SanditonWitty");
  await rename();
  expect(text()).toBe("PersuasionWitty");
  await act(async () => rerender(decorate(Story, { args: (args = { title: "Emma", state: "pending" }) })));
  expect(text()).toBe("Emmawaiting");
});

it("lets a story try a rejected part again", async () => {
  let attempt = later<object>();
  function Story() {
    const book = fixture(BookRow, { id: "1", title: "Emma" }, { deferred: { Reviews: attempt.promise } });
    return <ReviewList book={useFragment(BookRow, book)} />;
  }
  render(withTessera()(Story), quietly);
  await act(async () => attempt.reject(new Error("Down")));
  expect(text()).toBe("DownTry again");
  attempt = later();
  await act(async () => void fireEvent.click(screen.getByRole("button")));
  expect(text()).toBe("Loading…");
  await act(async () => attempt.resolve({ reviews }));
  expect(text()).toBe("Witty");
});

it("leaves a fixture alone that was built outside the story", async () => {
  const book = fixture(BookRow, emma);
  render(answering()(() => <Renamable book={() => book} />));
  await rename();
  expect(text()).toBe("EmmaWitty");
});

it("still says what is wrong with a fixture's data", () => {
  render(
    withTessera()(() => <Row book={fixture(BookRow, { reviews })} />),
    quietly,
  );
  expect(text()).toContain('it lacks "title"');
});

it.each([true, false])("gives usePagination a pageInfo that is not selected: %s", (hasNextPage) => {
  const Loans = gql<{ loans: object }>(
    "fragment Loans on Book { loans(first: 1) @connection { nodes { id } } }",
  );
  const pageInfo = { hasNextPage, hasPreviousPage: false, startCursor: "a", endCursor: "a" };
  const book = fixture(Loans, { loans: { nodes: [{ id: "1" }], pageInfo } });
  const More = () => String(usePagination(useFragment(Loans, book).loans).hasNext);
  render(<More />);
  expect(text()).toBe(String(hasNextPage));
});
