import { describe, expect, it, onTestFinished } from "vitest";
import { asFragment, gql } from "tessera-graphql/core";
import { openGallery, sdlOf } from "./gallery.ts";
import { lines, useCli } from "./harness.ts";

const fragments = {
  Title: 'fragment Title($language: String = "en") on Work { title(language: $language) }',
  Notes: `fragment Notes on Work @argumentDefinitions(by: { type: "String" }) {
    notes(by: $by, first: 1) @connection { nodes { id } } }`,
  Works: `fragment Works($by: String = "name") on Room {
    works(by: $by, first: 1) @connection { edges { node { id ...Title ...Notes(by: $by) } } } }`,
  Colour: "fragment Colour($light: String) on Wall { colour(light: $light) }",
  News: 'fragment News on Query @refetchable(queryName: "MoreNews") { news(language: $language) }',
  Name: "fragment Name on Room @refetchable { name }",
  Loose: "fragment Loose($language: String) on Work { other: title(language: $language) }",
  Price: "fragment Price on Work { price }",
  Born: "fragment Born on Artist { born }",
  Slow: "fragment Slow($language: String) on Work { slow: title(language: $language) ...Price @defer }",
};
type Name = keyof typeof fragments;
const all = Object.values(fragments);
const documentOf = (text: string) => gql(text, ...all.filter((each) => each !== text));
const fragment = Object.fromEntries(
  Object.entries(fragments).map(([name, text]) => [name, documentOf(text)]),
) as Record<Name, object>;

const operations = {
  Room: 'query Room($by: String) { room { id ...Name ...Works(by: $by) wall { ...Colour(light: "day") } } }',
  Rooms: "query Rooms { rooms { id ...Works wall { ...Colour } } }",
  Latest: "query Latest { room { id works(last: 1) @connection { edges { node { id ...Title } } } } }",
  Front: "query Front($language: String) { ...News self { ...News } }",
  Visit: "query Visit { visiting @client { id ...Works wall { ...Colour } } }",
  Open: "mutation Open { open { id ...Works } }",
  Deferred: `query Deferred($late: Boolean! = true) {
    room { id ... @defer(if: $late) { name } ... @defer { wall { colour } }
      works(first: 1) @connection { edges { node { id ...Slow @defer } } } }
    artists { code ...Born @defer } }`,
  Unkeyed: "query Unkeyed { rooms { ...Name ...Works wall { ...Colour } } }",
  Aliased: `query Aliased { self { all: rooms { key: id ... on Room { inner: wall { ...Colour } }
    oldest: works(last: 1) @connection { edges { work: node { ... on Node { id } ...Notes } } } } } }`,
  Marking: "query Marking { artists { code @identity name } }",
  Hang: "mutation Hang { open { id wall { ... @defer { colour } } } }",
};

interface Setup {
  withNode: boolean;
  flags: string[];
  options?: object;
  emulation?: { maxRequests?: number };
}

const generated = new Map<Setup, Promise<{ manifest: Record<string, string>; schema: unknown }>>();

type Maker = ReturnType<typeof useCli>;

async function generate(project: Maker, { withNode, flags }: Setup) {
  const { run, read, load } = project({
    "s.graphql": sdlOf(withNode),
    "local.graphql": "extend type Query { visiting: Room }",
    "d.graphql": lines(...all, ...Object.values(operations)),
  });
  const hasModule = !flags.includes("--no-schema-module");
  const out = hasModule ? ["--out=o.mjs"] : [];
  const result = await run(
    "generate",
    "--schema=s.graphql",
    "--schema=local.graphql",
    "--manifest=m.json",
    ...out,
    ...flags,
    "d.graphql",
  );
  expect(result).toMatchObject({ code: 0, stderr: "" });
  return { manifest: JSON.parse(read("m.json")), schema: hasModule ? await load("o.mjs") : undefined };
}

/** A client that fails the test if it is ever refused a text. */
async function connect(project: Maker, setup: Setup) {
  if (!generated.has(setup)) generated.set(setup, generate(project, setup));
  const { manifest, schema } = await generated.get(setup)!;
  const gallery = openGallery(setup.withNode, manifest, { schema, ...setup.options }, setup.emulation);
  onTestFinished(() => expect(gallery.refused).toEqual([]));
  const { client } = gallery;
  return {
    ...gallery,
    manifest,
    query: async (name: keyof typeof operations, variables?: object) =>
      (await client.query(documentOf(operations[name]), { variables })).data,
    read: (name: Name, ref: object) => client.store.readFragment(fragment[name], ref),
    refetch: (name: Name, ref: object, variables?: object) =>
      client.refetchFragment(fragment[name], ref, { variables }),
  };
}

const whole = { flags: ["--no-incremental"], options: { incremental: false } };
const emulated = { flags: ["--emulate-defer"], emulation: {} };
const setups: Setup[] = [
  { withNode: true, ...whole },
  { withNode: false, ...whole },
  { withNode: true, ...whole, flags: ["--no-incremental", "--no-schema-module"] },
  { withNode: true, ...emulated },
  { withNode: false, ...emulated, flags: ["--emulate-defer", "--no-schema-module"] },
  {
    withNode: true,
    flags: ["--emulate-defer", "--max-requests=3", "--prune", "--lean-text", "--default-key=id"],
    options: { leanText: true },
    emulation: { maxRequests: 3 },
  },
  { withNode: true, flags: ["--emulate-defer", "--max-requests=1"], emulation: { maxRequests: 1 } },
];

const idsIn = ({ edges, nodes }: any) =>
  (nodes ?? edges.map(({ node }: any) => node)).map(({ id }: any) => id);

describe.each(setups)("the manifest of $flags, with node(id:): $withNode", (setup) => {
  const project = useCli();
  const open = () => connect(project, setup);

  it("has only texts that the server can run", async () => {
    expect((await open()).invalid).toEqual([]);
  });

  it("has an operation with arguments, its pages, and the refetches on its path", async () => {
    const { client, query, read, refetch } = await open();
    const { room } = await query("Room");
    await client.loadNext(read("Works", room).works);
    expect(idsIn(read("Works", room).works)).toEqual(["w1", "w2"]);
    expect(read("Colour", await refetch("Colour", room.wall, { light: "night" })).colour).toBe(
      "white by night",
    );
    expect(read("Name", await refetch("Name", room)).name).toBe("East");
  });

  it.each([
    ["Room", (data: any) => data.room],
    ["Rooms", (data: any) => data.rooms[0]],
  ] as const)("has the pages and the refetches below a refetch in %s", async (name, roomIn) => {
    const { client, query, read, refetch } = await open();
    const byAge = await refetch("Works", roomIn(await query(name)), { by: "age" });
    const canPage = setup.withNode || name === "Room";
    if (canPage) await client.loadNext(read("Works", byAge).works);
    const { works } = read("Works", byAge);
    expect(idsIn(works)).toEqual(canPage ? ["w3", "w2"] : ["w3"]);

    for (const { node } of works.edges) {
      expect(read("Title", await refetch("Title", node, { language: "fr" })).title).toBe(`${node.id} in fr`);
      const notes = await refetch("Notes", node, { by: "date" });
      if (!setup.withNode) continue;
      await client.loadNext(read("Notes", notes).notes);
      expect(idsIn(read("Notes", notes).notes)).toEqual([`${node.id}.date.1`, `${node.id}.date.2`]);
    }
    expect(idsIn(read("Works", await refetch("Works", byAge, { by: "name" })).works)).toEqual(["w1"]);
  });

  it("has the refetch of an object with no id below a list", async () => {
    const { query, read, refetch } = await open();
    const [{ wall }] = (await query("Rooms")).rooms;
    expect(read("Colour", await refetch("Colour", wall, { light: "dusk" })).colour).toBe("white by dusk");
  });

  it("has the refetch of a row on an earlier page", async () => {
    const { client, query, read, refetch } = await open();
    await client.loadPrevious((await query("Latest")).room.works);
    const [{ node }] = (await query("Latest")).room.works.edges;
    expect(read("Title", await refetch("Title", node, { language: "fr" })).title).toBe("w2 in fr");
  });

  it("has the refetch of a fragment on the root, with the operation's variable", async () => {
    const { query, read, refetch, sent } = await open();
    const data = await query("Front", { language: "en" });
    for (const ref of [data, data.self]) {
      expect(read("News", await refetch("News", ref, { language: "fr" })).news).toBe("news in fr");
    }
    expect(sent.at(-1)).toMatch(/^query MoreNews/);
  });

  it.runIf(setup.withNode)(
    "has the refetches on a mutation's result, and on a ref written by hand",
    async () => {
      const { client, read, refetch } = await open();
      const { data } = await client.mutate(documentOf(operations.Open));
      const byAge = await refetch("Works", data.open, { by: "age" });
      await client.loadNext(read("Works", byAge).works);
      expect(idsIn(read("Works", byAge).works)).toEqual(["w3", "w2"]);
      const loose = await refetch("Loose", { __typename: "Work", id: "w1" }, { language: "fr" });
      expect(read("Loose", loose).other).toBe("w1 in fr");
    },
  );

  it.runIf(setup.withNode)("has the pages and refetches below a local field", async () => {
    const { client, query, read, refetch } = await open();
    const [room] = (await query("Rooms")).rooms;
    const data = { visiting: { __typename: "Room", id: room.id } };
    client.store.writeQuery("{ visiting @client { id } }", { data });
    const { visiting } = await query("Visit");
    await client.loadNext(read("Works", visiting).works);
    expect(idsIn(read("Works", visiting).works)).toEqual(["w1", "w2"]);
    expect(idsIn(read("Works", await refetch("Works", visiting, { by: "age" })).works)).toEqual(["w3"]);
  });

  // The manifest lists from the schema what the client chooses from its data, so only a test keeps the two in step.
  it.runIf(setup.withNode).each(["Room", "Rooms", "Latest", "Front", "Unkeyed", "Aliased"] as const)(
    "has every page and refetch that can be reached from %s",
    async (name) => {
      const { client, query, read, refetch, sent, refused } = await open();
      const refetchable = (Object.keys(fragments) as Name[]).filter((each) => !/Price|Born/.test(each));
      const unlessUnreachable = (error: any) => expect(error.code).toBe("DOCUMENT");

      async function explore(value: any, refetchesLeft: number): Promise<void> {
        if (typeof value !== "object" || !value) return;
        for (const inner of Object.values(value)) await explore(inner, refetchesLeft);
        if (Array.isArray(value)) return;
        if (value.edges ?? value.nodes) {
          await client.loadNext(value).catch(unlessUnreachable);
          await client.loadPrevious(value).catch(unlessUnreachable);
        }
        for (const spread of refetchable.filter((each) => asFragment(value, fragment[each] as never))) {
          await explore(read(spread, value), refetchesLeft);
          if (!refetchesLeft) continue;
          const fresh = await refetch(spread, value).catch(unlessUnreachable);
          if (fresh) await twice(() => read(spread, fresh), refetchesLeft - 1);
        }
      }
      /** The second time has the rows of the pages that the first has loaded. */
      async function twice(look: () => unknown, refetchesLeft: number): Promise<void> {
        await explore(await look(), refetchesLeft);
        await explore(await look(), refetchesLeft);
      }

      await twice(() => query(name), 1);
      expect(new Set(sent).size).toBeGreaterThan(1);
      expect(refused).toEqual([]);
    },
  );

  it.each([true, false])("has the deferred parts of queries, pages and refetches (if: %s)", async (late) => {
    const { client, query, read, refetch } = await open();
    await client.loadNext((await query("Deferred", { late })).room.works);
    const { room, artists } = await query("Deferred", { late });
    expect(room).toMatchObject({ name: "East", wall: { colour: "white by undefined" } });
    expect(read("Born", artists[1]).born).toBe(1900);
    const slow = read("Slow", await refetch("Slow", room.works.edges[1].node, { language: "fr" }));
    expect(slow.slow).toBe("w2 in fr");
    expect(read("Price", slow).price).toBe(5);
    expect((await client.mutate(operations.Hang)).data.open.wall.colour).toBe("white by undefined");
  });

  it("has the parts as they are asked for once another document has marked a key, and when one fails", async () => {
    const { query, read, state } = await open();
    await query("Marking");
    state.pricesFail = true;
    expect(read("Born", (await query("Deferred")).artists[1]).born).toBe(1900);
  });
});

describe("generate", () => {
  const project = useCli();

  it("lists no path to a row that is always fetched by its id", async () => {
    const { run, read } = project({
      "s.graphql": sdlOf(true),
      "d.graphql": lines(...all.slice(0, 4), operations.Rooms),
    });
    await run(
      "generate",
      "--schema=s.graphql",
      "--default-key=id",
      "--out=o.mjs",
      "--manifest=m.json",
      "d.graphql",
    );
    const texts = Object.values<string>(JSON.parse(read("m.json"))).filter((text) =>
      text.startsWith("query Title"),
    );
    expect(texts).not.toEqual([]);
    expect(texts.filter((text) => text.includes("works("))).toEqual([]);
  });

  it("writes the same with --emulate-defer for documents that defer nothing", async () => {
    const { run, read } = project({
      "s.graphql": sdlOf(true),
      "d.graphql": lines(...all.slice(0, 4), operations.Rooms),
    });
    const common = ["generate", "--schema=s.graphql", "--no-schema-module", "d.graphql"];
    await run(...common, "--manifest=plain.json");
    await run(...common, "--manifest=emulated.json", "--emulate-defer");
    expect(read("emulated.json")).toBe(read("plain.json"));
  });

  it.each([
    [["--max-requests=3"], "--max-requests needs --emulate-defer."],
    [["--emulate-defer", "--max-requests=0"], '--max-requests is a whole number from 1 up, not "0".'],
  ])("refuses %j", async (flags, message) => {
    const result = await project().run("check", "--schema=s.graphql", ...flags);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});
