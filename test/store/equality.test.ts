import { fingerprint, fragmentEquals, gql } from "tessera-graphql/core";
import { expect, it } from "vitest";
import { book, reading, typed } from "../support/reading.ts";

const Animal = typed("Animal");
const Genus = gql`
  fragment Genus on Animal {
    genus {
      name
    }
  }
`;
const Taxonomy = gql`
  fragment Taxonomy on Animal {
    species
    ...Genus
  }
  ${Genus}
`;
const Zoo = gql`
  {
    animals {
      id
      nickname
      ...Taxonomy
    }
  }
  ${Taxonomy}
`;
const animal = (id: number, species: string, name: string) =>
  Animal({ id, nickname: `n${id}`, species, genus: typed("Genus")({ name }) });
const animals = [
  animal(1, "leo", "Panthera"),
  animal(2, "leo", "Panthera"),
  animal(3, "onca", "Panthera"),
  animal(4, "leo", "Felis"),
];

/** Compares both ways round and by fingerprint, which must all agree. */
function equal(fragment: any, a: any, b: any): boolean {
  const answer = fragmentEquals(fragment, a, b);
  expect(fragmentEquals(fragment, b, a)).toBe(answer);
  expect(fingerprint(fragment, a) === fingerprint(fragment, b)).toBe(answer);
  return answer;
}

it("compares what the fragment and its spreads select, and nothing else", async () => {
  const data = await reading().load(Zoo, { animals });
  expect(data.animals.map((each: object) => equal(Taxonomy, data.animals[0], each))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

it("compares results of different queries and clients, and plain objects", async () => {
  const first = (await reading().load(Zoo, { animals })).animals[0];
  const { pet } = await reading().load(
    gql`
      {
        pet {
          ...Taxonomy
        }
      }
      ${Taxonomy}
    `,
    { pet: animals[1] },
  );
  expect(equal(Taxonomy, first, pet)).toBe(true);
  expect(equal(Taxonomy, first, { genus: { name: "Panthera" }, species: "leo" })).toBe(true);
  expect(equal(Taxonomy, first, animals[3])).toBe(false);
});

it("counts ids and __typename only where the text selects them", async () => {
  const fragments = ["title", "title id", "title __typename"].map(
    (fields, n) => `fragment F${n} on Item { ${fields} }`,
  );
  const { items } = await reading().load(`{ items { ...F0 ...F1 ...F2 } } ${fragments.join(" ")}`, {
    items: [book(1, { title: "a" }), typed("Film")({ id: 2, title: "a" })],
  });
  expect(fragments.map((each) => equal(each, items[0], items[1]))).toEqual([true, false, false]);
});

it("takes held fields from the value, and masked ones from the store as it is now", async () => {
  const { load, store } = reading();
  const [ref] = (await load(Zoo, { animals })).animals;
  const held = store.readFragment(Taxonomy, ref);
  const printed = fingerprint(Taxonomy, ref);
  await load(Zoo, { animals: [animal(1, "leo", "Felis")] });
  expect(equal(Taxonomy, held, ref)).toBe(true);
  expect(fingerprint(Taxonomy, ref)).not.toBe(printed);
  await load(Zoo, { animals: [animal(1, "onca", "Felis")] });
  expect(equal(Taxonomy, held, ref)).toBe(false);
});

it("compares only the type cases that apply", async () => {
  const Card = gql`
    fragment Card on Item {
      ... on Book {
        pages
      }
      ... on Film {
        minutes
      }
    }
  `;
  const Film = typed("Film");
  const { items } = await reading().load(
    gql`
      {
        items {
          id
          ...Card
        }
      }
      ${Card}
    `,
    {
      items: [
        book(1, { pages: 9 }),
        book(2, { pages: 9 }),
        book(3, { pages: 8 }),
        Film({ id: 1, minutes: 9 }),
      ],
    },
  );
  expect(items.map((each: object) => equal(Card, items[0], each))).toEqual([true, true, false, false]);
});

it("follows each value's own variables", async () => {
  const { load } = reading();
  const Row = gql`
    fragment Row on Book {
      title
      pages @include(if: $more)
    }
  `;
  const Query = gql`
    query ($id: ID, $more: Boolean!) {
      book(id: $id) {
        id
        ...Row
      }
    }
    ${Row}
  `;
  const fetch = async (id: number, more: boolean) =>
    (await load(Query, { book: book(id, { title: "a", pages: id }) }, { id, more })).book;
  const [full1, full2, short1, short2] = [
    await fetch(1, true),
    await fetch(2, true),
    await fetch(1, false),
    await fetch(2, false),
  ];
  expect([equal(Row, short1, short2), equal(Row, full1, full2), equal(Row, full1, short1)]).toEqual([
    true,
    false,
    false,
  ]);
});

it.each([
  [{ a: 1, b: [2] }, { b: [2], a: 1 }, true],
  [1, "1", false],
  [null, "null", false],
  [["a,b"], ["a", "b"], false],
  [[1, 2], [2, 1], false],
  [[], {}, false],
  [{ a: null }, {}, false],
])("compares the scalars %j and %j by value", async (a, b, expected) => {
  const Meta = gql`
    fragment Meta on Book {
      meta
    }
  `;
  const { books } = await reading().load(
    gql`
      {
        books {
          id
          ...Meta
        }
      }
      ${Meta}
    `,
    { books: [book(1, { meta: a }), book(2, { meta: b })] },
  );
  expect(equal(Meta, books[0], books[1])).toBe(expected);
});

it("holds a pending or failed part equal only to one in the same state", async () => {
  const { watch, last } = reading();
  const Row = gql`
    fragment Row on Book {
      ...Stock @defer
    }
    fragment Stock on Book {
      stock
    }
  `;
  const watched = await watch(gql`
    {
      books {
        id
        ...Row
      }
    }
    ${Row}
  `);
  const ids = [0, 1, 2, 3, 4, 5];
  await last().send({
    data: { books: ids.map((id) => book(id)) },
    pending: ids.map((id) => ({ id: `${id}`, path: ["books", id] })),
    hasNext: true,
  });
  await last().send({
    incremental: ["0", "1"].map((id) => ({ id, data: { stock: null } })),
    completed: [{ id: "0" }, { id: "1" }, ...["2", "3"].map((id) => ({ id, errors: [{ message: "no" }] }))],
    hasNext: true,
  });
  const { books } = watched.current().data;
  for (const a of ids)
    for (const b of ids) expect([a, b, equal(Row, books[a], books[b])]).toEqual([a, b, a >> 1 === b >> 1]);
});

it("holds null equal only to null", async () => {
  const data = await reading().load(Zoo, { animals });
  expect([equal(Taxonomy, null, null), equal(Taxonomy, null, data.animals[0])]).toEqual([true, false]);
});
