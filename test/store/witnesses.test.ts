import { parse, print, visit } from "graphql";
import { asFragment, asType, gql } from "tessera-graphql/core";
import { fixture } from "tessera-graphql/testing";
import { describe, expect, it } from "vitest";
import { harbour, harbourModule, letters, rest } from "../support/harbour.ts";
import { failureOf, reading, typed } from "../support/reading.ts";

const [Ship, Raft, Buoy, Captain] = ["Ship", "Raft", "Buoy", "Captain"].map(typed) as [any, any, any, any];
const SETUPS = [
  ["by default", {}],
  ["with leanText", { leanText: true }],
  ["with a schema module", { schema: harbourModule }],
  ["with both", { schema: harbourModule, leanText: true }],
] as const;

/** A text as a tool stores it: with `__typename` in every selection, and none of the client's markers. */
const asStored = (text: string) =>
  print(
    visit(parse(text), {
      Field: (node) =>
        node.selectionSet && {
          ...node,
          selectionSet: {
            ...node.selectionSet,
            selections: [
              ...node.selectionSet.selections,
              { kind: "Field", name: { kind: "Name", value: "__typename" } },
            ],
          },
        },
    }),
  );

const [a, r, y] = [
  (more = {}) => Ship({ id: "a", ...more }),
  (more = {}) => Raft({ id: "r", ...more }),
  (more = {}) => Buoy({ id: "y", ...more }),
];

/** Selections on a union of a ship, a raft and a buoy, and what graphql-js answers. */
const SELECTIONS: [string, string, object[]][] = [
  [
    "an interface that two members have",
    "... on Vessel { flag }",
    [a({ flag: "NO" }), r({ flag: "PE" }), y()],
  ],
  [
    "two interfaces that overlap",
    "... on Vessel { flag } ... on Powered { knots }",
    [a({ flag: "NO", knots: 12 }), r({ flag: "PE" }), y()],
  ],
  [
    "an interface inside another",
    "... on Vessel { name ... on Powered { knots } }",
    [a({ name: "A", knots: 12 }), r({ name: "Kon" }), y()],
  ],
  [
    "an interface whose only witness is in an inner condition",
    "... on Vessel { ... on Raft { logs } }",
    [a(), r({ logs: 9 }), y()],
  ],
  [
    "an interface both at the top and under one member",
    "... on Ship { ... on Vessel { flag } } ... on Vessel { name }",
    [a({ flag: "NO", name: "A" }), r({ name: "Kon" }), y()],
  ],
  [
    "one alias for three fields",
    "... on Ship { mark: flag } ... on Raft { mark: flag } ... on Buoy { mark: colour }",
    [a({ mark: "NO" }), r({ mark: "PE" }), y({ mark: "red" })],
  ],
  [
    "a member and an interface that share a field",
    "... on Buoy { name colour } ... on Vessel { name flag }",
    [a({ name: "A", flag: "NO" }), r({ name: "Kon", flag: "PE" }), y({ name: "North", colour: "red" })],
  ],
  [
    "witnesses below a shared field",
    "... on Vessel { captain { name } } ... on Powered { ... on Ship { captain { age } } }",
    [a({ captain: Captain({ name: "Ada", age: 50 }) }), r({ captain: Captain({ name: "Thor" }) }), y()],
  ],
  [
    "a witness that is skipped",
    "... on Vessel { flag @skip(if: true) name }",
    [a({ name: "A" }), r({ name: "Kon" }), y()],
  ],
  [
    "a deferred interface",
    "... on Vessel @defer { flag ... on Raft { logs } }",
    [a({ flag: "NO" }), r({ flag: "PE", logs: 9 }), y()],
  ],
  [
    "an interface whose only fields are deferred",
    "... on Vessel { ... @defer { flag } } ... on Buoy { colour }",
    [a({ flag: "NO" }), r({ flag: "PE" }), y({ colour: "red" })],
  ],
];

describe.each(SETUPS)("type conditions %s", (_, options) => {
  describe.each(SELECTIONS)("%s", (_, selection, sightings) => {
    const query = `{ sightings { ... on Node { id } ${selection} } }`;

    it.each(["id", "path"] as const)(
      "reads alike from the text sent and from a stored one, in the %s format",
      async (format) => {
        for (const stored of [undefined, asStored(query)]) {
          const { client, server, store } = harbour("a", options);
          Object.assign(server, { stored, format });
          expect((await client.query(query)).data).toEqual({ sightings });
          expect(store.readQuery(query)).toEqual({ sightings });
        }
      },
    );

    it("reads from a mock, in either order, and from its snapshot", async () => {
      for (const rows of [sightings, sightings.toReversed()]) {
        const { load, store } = reading(options);
        expect(await load(query, { sightings: rows })).toEqual({ sightings: rows });
        const next = reading(options).store;
        next.restore(JSON.parse(JSON.stringify(store.extract())));
        expect(next.readQuery(query)).toEqual({ sightings: rows });
      }
    });

    it("reads back as writeQuery wrote it", () => {
      const { store } = harbour("a", options);
      store.writeQuery(query, { data: { sightings } });
      expect(store.readQuery(query)).toEqual({ sightings });
    });

    it("misleads no later response when writeQuery wrote it", async () => {
      const { store, client } = harbour("a", options);
      store.writeQuery(query, { data: { sightings } });
      for (const [, other, expected] of SELECTIONS) {
        const { data } = await client.query(`{ sightings { ... on Node { id } ${other} } }`, {
          fetchPolicy: "network-only",
        });
        expect(data).toEqual({ sightings: expected });
      }
    });
  });

  it("store a shared alias under each type's own field", async () => {
    const { load, store } = reading(options);
    await load("{ sightings { ... on Ship { id mark: flag } ... on Buoy { id mark: colour } } }", {
      sightings: [y({ mark: "red" }), a({ mark: "NO" })],
    });
    expect(store.readFragment("fragment F on Buoy { colour }", y())).toEqual(Buoy({ colour: "red" }));
    expect(store.readFragment("fragment F on Buoy { flag }", y())).toBeUndefined();
  });

  it("never give a shared alias to the field of a type that the object is not", async () => {
    const { load, store } = reading(options);
    await load("{ vessels { id name } }", { vessels: [r({ name: "Kon" })] });
    await load("{ vessels { id ... on Ship { mark: name } ... on Raft { mark: flag } } }", {
      vessels: [r({ mark: "PE" })],
    });
    expect(store.readFragment("fragment F on Raft { name flag }", r())).toEqual(
      Raft({ name: "Kon", flag: "PE" }),
    );
  });

  it.each([
    ["a scalar", { flag: "PE", captain: Captain({ age: 3 }) }, "vessels.0.name"],
    ["an object", { flag: "PE", name: "Kon" }, "vessels.0.captain"],
    ["all but a null", { flag: null }, "vessels.0.name"],
  ])(
    "require the other fields once a witness is there, and name %s that is left out",
    async (_, given, path) => {
      const query = "{ vessels { id ... on Vessel { name flag captain { age } } } }";
      const data = { vessels: [r(given)] };
      const { load, store } = reading(options);
      for (const write of [() => load(query, data), () => store.writeQuery(query, { data })]) {
        expect(await failureOf(write)).toMatchObject({
          code: "MISSING_DATA",
          message: expect.stringContaining(path),
        });
        expect(store.readQuery("{ vessels { id } }")).toBeUndefined();
      }
    },
  );

  it("deny a name that has been a __typename to every other type", async () => {
    const [OfShip, OfRaft] = [
      gql("fragment OfShip on Ship { name }"),
      gql("fragment OfRaft on Raft { name }"),
    ];
    const { load } = reading(options);
    await load("{ all { id } }", { all: [a()] });
    const { vessels } = await load(
      gql`
        {
          vessels {
            id
            ...OfShip
            ...OfRaft
          }
        }
        ${OfShip}
        ${OfRaft}
      `,
      { vessels: [r({ name: "Kon" })] },
    );
    const narrowed = [
      asFragment(vessels[0], OfShip),
      asType(vessels[0], "Ship"),
      asFragment(vessels[0], OfRaft),
    ];
    expect(narrowed.map(Boolean)).toEqual([false, false, true]);
  });

  it("keep writeFragment from writing another member's fragment", async () => {
    const { client, store } = harbour("a", options);
    await client.query("{ vessels { id name } }");
    try {
      store.writeFragment("fragment F on Raft { name }", a(), { name: "Wrong" });
    } catch {
      // To refuse is as good as to ignore.
    }
    expect(store.readQuery("{ vessels { id name } }").vessels[0].name).toBe("A");
  });

  it("let an optimistic response give any part of an interface's fields, and take it back", async () => {
    const { watch, client, server, last } = harbour("a", options);
    const { data } = await watch("{ vessels { id name flag } }");
    server.slow = true;
    const mutation =
      "mutation { sighting { ... on Node { id } ... on Vessel { name flag captain { age } } } }";
    client.mutate(mutation, { optimistic: { sighting: r({ flag: "FR" }) } }).catch(() => {});
    await rest();
    expect(data().vessels[1]).toEqual(r({ name: "Kon", flag: "FR" }));
    await last().drop();
    expect(data().vessels[1]).toEqual(r({ name: "Kon", flag: "PE" }));
  });

  it("learn no denial from an optimistic response that leaves a whole condition out", async () => {
    const { client, server, last } = harbour("a", options);
    server.slow = true;
    const done = client.mutate("mutation { sighting { ... on Node { id } ... on Vessel { flag } } }", {
      optimistic: { sighting: r() },
    });
    await rest();
    await last().deliver();
    expect((await done).data.sighting).toEqual(r({ flag: "PE" }));
  });

  it("show a row of a new member at once, written by hand or optimistically", async () => {
    const { watch, store, client, requests } = reading(options);
    const { current } = await watch(
      "{ sightings { ... on Node { id } ... on Vessel { flag } ... on Buoy { colour } } }",
      { sightings: [a({ flag: "NO" })] },
    );
    store.batch(() => {
      store.writeFragment("fragment F on Buoy { colour }", y(), { colour: "red" });
      store.list(store.root, "sightings").append(y());
    });
    void client.mutate("mutation { sighting { ... on Raft { id flag } } }", {
      optimistic: { sighting: r({ flag: "PE" }) },
      update: (each: any, data: any) => each.list(each.root, "sightings").append(data.sighting),
    });
    await rest();
    expect(current().data.sightings).toEqual([a({ flag: "NO" }), y({ colour: "red" }), r({ flag: "PE" })]);
    expect(requests).toHaveLength(2);
  });

  it("give a fixture in the client the conditions that its data shows, and teach the client no denial", async () => {
    const { client, store } = harbour("a", options);
    const Card = gql(
      "fragment Card on Sighting { ... on Node { id } ... on Vessel { flag } ... on Powered { knots } }",
    );
    const ref = fixture(Card, Raft({ id: "f", flag: "FI" }), { client });
    expect(store.readFragment(Card, ref)).toEqual(Raft({ id: "f", flag: "FI" }));
    const { data } = await client.query("{ sightings { ... on Powered { knots } } }");
    expect(data.sightings[0]).toEqual(Ship({ knots: 12 }));
  });
});

describe.each(SETUPS.slice(0, 2))("data that the program wrote, %s", (_, options) => {
  const query = "{ vessels { id ... on Powered { knots } } }";

  it("reads as written until a server says otherwise, and leaves other objects of its type alone", async () => {
    const { store, client, watch } = harbour("a", options);
    store.writeQuery(query, { data: { vessels: [a()] } });
    const { data, watcher } = await watch(query);
    expect(data()).toEqual({ vessels: [a()] });
    await watcher.refetch();
    expect(data()).toEqual({ vessels: [a({ knots: 12 }), r()] });
    expect((await client.query("{ all { id ... on Powered { knots } } }")).data.all).toEqual([
      a({ knots: 12 }),
    ]);
  });

  it("may differ between two objects of one type, also after a snapshot", () => {
    const vessels = [a(), Ship({ id: "b", knots: 3 })];
    const [{ store }, { store: next }] = [reading(options), reading(options)];
    store.writeQuery(query, { data: { vessels } });
    expect(store.readQuery(query)).toEqual({ vessels });
    next.restore(JSON.parse(JSON.stringify(store.extract())));
    expect(next.readQuery(query)).toEqual({ vessels });
  });

  it("does not make a server's answer fail, though it claimed a condition that does not hold", async () => {
    const { store, client } = harbour("a", options);
    store.writeQuery(query, { data: { vessels: [r({ knots: 1 })] } });
    const { data } = await client.query(query, { fetchPolicy: "network-only" });
    expect(data).toEqual({ vessels: [a({ knots: 12 }), r()] });
  });

  it("does not stop a query from fetching a condition that the object was not written with", async () => {
    const { store, client } = harbour("a", options);
    store.writeQuery("{ all { id } }", { data: { all: [a()] } });
    const { data } = await client.query("{ all { id ... on Powered { knots } } }");
    expect(data.all).toEqual([a({ knots: 12 })]);
  });

  it("does not hide a condition on a server's object whose field it changed", async () => {
    const { store, client } = harbour("a", options);
    await client.query("{ all { id name } }");
    store.writeFragment("fragment F on Ship { name }", a(), { name: "New" });
    const { data } = await client.query("{ all { id ... on Powered { knots } } }");
    expect([letters(data.all), data.all[0].knots]).toEqual(["a", 12]);
  });
});
