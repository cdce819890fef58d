import { buildSchema } from "graphql";
import { fingerprint, gql, keyOf } from "tessera-graphql";
import { fixture } from "tessera-graphql/testing";
import { expect, it } from "vitest";
import { BookRow, dataOf, Reviews, stateOf, typeDefs } from "./library.tsx";

const schema = buildSchema(typeDefs);
const Full = gql`
  fragment Full on Book {
    id
    title
    year
    binding
    added
    tags
    author {
      name
      email
    }
    reviews(first: 2) {
      id
      stars
    }
    cast {
      id
      ... on Droid {
        primaryFunction
      }
      ... on Human {
        height
      }
    }
  }
`;
const generate = (data = {}, seed?: number) => dataOf(Full, fixture(Full, data, { schema, seed }));

it("fills in what was left out with plausible values, and keeps what was given", () => {
  const book = generate({ title: "Emma", author: { name: "Jane" } });
  expect(book).toMatchObject({
    title: "Emma",
    binding: expect.stringMatching(/^(PAPER|CLOTH)$/),
    added: expect.stringMatching(/^2024-.*Z$/),
    author: { __typename: "Author", name: "Jane", email: expect.stringMatching(/^[a-z.]+@example\.com$/) },
  });
  expect(book.year).toBeGreaterThan(1900);
  expect(book.reviews.map(({ stars }: any) => stars >= 1 && stars <= 5)).toEqual([true, true]);
  expect(book.cast.map((each: any) => each.__typename)).toEqual(["Droid", "Human", "Droid"]);
  expect(new Set(book.cast.map(keyOf)).size).toBe(3);
  expect(generate({ author: null, reviews: [] })).toMatchObject({ author: null, reviews: [] });
});

it("gives the same values for a seed, and others for another", () => {
  const print = (seed: number) => fingerprint(Full, fixture(Full, {}, { schema, seed }));
  expect(print(1)).toBe(print(1));
  expect(print(1)).not.toBe(print(2));
});

it("changes no value when the fragment gains a field", () => {
  const Few = gql`
    fragment Full on Book {
      year
      author {
        email
      }
      id
    }
  `;
  expect(generate()).toMatchObject(dataOf(Few, fixture(Few, {}, { schema })));
});

it("gives different fixtures different ids", () => {
  expect(generate({ title: "Emma" }).id).not.toBe(generate({ title: "Persuasion" }).id);
});

it("picks the type that has the given fields", () => {
  expect(generate({ cast: [{ height: 2 }, { primaryFunction: "" }] }).cast).toMatchObject([
    { __typename: "Human" },
    { __typename: "Droid" },
  ]);
});

it("generates a late part once it is released", async () => {
  const gate = Promise.resolve();
  const row = dataOf(BookRow, fixture(BookRow, {}, { schema, deferred: { Reviews: gate } }));
  expect(stateOf(Reviews, row).status).toBe("pending");
  await gate;
  expect(dataOf(Reviews, row).reviews).toHaveLength(3);
});

it.each<[object, string]>([
  [{ year: "1815" }, '"year" should be of type Int, but is "1815"'],
  [{ title: null }, '"title" should be of type String!'],
  [{ binding: "GLUE" }, '"binding" should be of type Binding'],
  [{ reviews: {} }, '"reviews" should be a list'],
  [{ author: [] }, '"author" should be an object'],
  [{ tags: ["a", 1] }, '"tags.1" should be of type String'],
  [{ cast: [{ __typename: "Book" }] }, '"cast.0.__typename" should be Droid or Human'],
])("checks %j against the schema", (data, message) => expect(() => generate(data)).toThrow(message));

it("names a field or type that the schema lacks", () => {
  expect(() => fixture("fragment A on Book { price }", {}, { schema })).toThrow(
    '"price" is not a field of Book',
  );
  expect(() => fixture("fragment A on Film { id }", {}, { schema })).toThrow("Film, which the schema lacks");
});
