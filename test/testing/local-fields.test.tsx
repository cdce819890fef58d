// @vitest-environment jsdom
import { act, fireEvent, render, screen } from "@testing-library/react";
import { buildSchema } from "graphql";
import { useState } from "react";
import { createClient, gql, useClient, useFragment } from "tessera-graphql";
import { fixture, mockTransport, schemaTransport, withTessera } from "tessera-graphql/testing";
import { expect, it } from "vitest";
import { dataOf, forbidWarnings, later, typeDefs } from "./library.tsx";

forbidWarnings();

const Ticked = gql<{ title: string; selected: boolean }>(
  "fragment Ticked on Book { title selected @client }",
);
const fields = { "Book.selected": { initial: false } };
const extended = buildSchema(`${typeDefs} extend type Book { selected: Boolean! }`);

it.each([
  ["no schema", undefined],
  ["the server's schema", buildSchema(typeDefs)],
  ["a schema that has it", extended],
])("a fixture may give a local field or leave it out, with %s", (_, schema) => {
  const read = (data: object) => dataOf(Ticked, fixture(Ticked, { title: "Emma", ...data }, { schema }));
  expect(read({ selected: true }).selected).toBe(true);
  expect(read({}).selected).toBeNull();
});

it("checks a given value against a schema that has the field", () => {
  expect(() => fixture(Ticked, { selected: "yes" }, { schema: extended })).toThrow(
    '"selected" should be of type Boolean',
  );
});

it("gives one that is left out the client's initial value, or what the client has written", () => {
  const client = createClient({ transport: mockTransport({}), fields });
  const book = fixture(Ticked, { id: "1", title: "Emma" }, { client });
  expect(dataOf(Ticked, book).selected).toBe(false);
  client.store.writeFragment(Ticked, book, { title: "Emma", selected: true });
  expect(dataOf(Ticked, fixture(Ticked, { id: "1", title: "Sanditon" }, { client })).selected).toBe(true);
});

it("tells a type case without its local fields", () => {
  const Cast = gql(`fragment Cast on Book {
    cast { ... on Droid { primaryFunction on @client } ... on Human { height } }
  }`);
  expect(dataOf(Cast, fixture(Cast, { cast: [{ primaryFunction: "Repair" }] })).cast).toEqual([
    { __typename: "Droid", primaryFunction: "Repair", on: null },
  ]);
});

it("takes local objects on the root, and checks their fields", () => {
  const Reading = gql("fragment Reading on Query { theme @client openBook @client { id title } }");
  const openBook = { __typename: "Book", id: "1", title: "Emma" };
  expect(dataOf(Reading, fixture(Reading, { openBook }))).toMatchObject({ theme: null, openBook });
  expect(dataOf(Reading, fixture(Reading, {}))).toMatchObject({ theme: null, openBook: null });
  expect(() => fixture(Reading, { openBook: { id: "1" } })).toThrow('it lacks "openBook.title"');
});

it("keeps what a story writes over a given value, through a render and a late part", async () => {
  const Late = gql('fragment Late on Book { ...Ticked ... @defer(label: "year") { year } }', Ticked);
  const year = later<object>();
  function Story() {
    const [, setClicks] = useState(0);
    const { store } = useClient();
    const data = { id: "1", title: "Emma", selected: true };
    const book = useFragment(Late, fixture(Late, data, { deferred: { year: year.promise } }));
    const { title, selected } = useFragment(Ticked, book);
    function toggle() {
      store.writeFragment(Ticked, book, { title, selected: !selected });
      setClicks((clicks) => clicks + 1);
    }
    return <button onClick={toggle}>{String(selected)}</button>;
  }
  render(withTessera({ fields })(Story));
  const button = screen.getByRole("button");
  expect(button.textContent).toBe("true");
  await act(async () => void fireEvent.click(button));
  expect(button.textContent).toBe("false");
  await act(async () => year.resolve({ year: 1815 }));
  expect(button.textContent).toBe("false");
});

it("needs no local field in the schema of a schemaTransport", async () => {
  const rootValue = { book: { id: "1", title: "Emma" } };
  const client = createClient({ transport: schemaTransport(buildSchema(typeDefs), { rootValue }), fields });
  const { data } = await client.query("{ book { id selected @client } }");
  expect(data.book).toMatchObject({ selected: false });
});
