import { runInNewContext } from "node:vm";
import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { captureWarnings, failureOf, outcome, reading, typed } from "../support/reading.ts";

const Find = "query Find($in: JSON) { find(in: $in) }";
const Save = "mutation Save($in: JSON) { save(in: $in) }";

/** The JSON that a query sends for a value. */
async function wireOf(value: unknown): Promise<string> {
  return JSON.stringify((await reading().sent(Find, { in: value })).variables.in);
}

/** The message of a mutation that was refused before anything was sent. */
async function refusalOf(value: unknown): Promise<string> {
  const { client, requests } = reading();
  const error = await failureOf(() => client.mutate(Save, { variables: { in: value } }));
  expect([error.code, requests]).toEqual(["DOCUMENT", []]);
  return error.message;
}

function withKeysReversed(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withKeysReversed);
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).reverse();
  return Object.fromEntries(entries.map(([name, item]) => [name, withKeysReversed(item)]));
}

class Model {
  title = "Emma";
  by = { last: "Austen", first: "Jane" };
  rename = (title: string) => (this.title = title);
}

class ZonedDate extends Date {
  override toISOString(): string {
    return "1970-01-01T01:00:00+01:00";
  }
}

class Tagged {
  amount = 3;
  get [Symbol.toStringTag]() {
    return "Money";
  }
}

describe("a variable", () => {
  it("goes as its own JSON, and is found in the cache with its keys in any order", async () => {
    const check = async (value: unknown) => {
      const { load, last, store } = reading();
      await load(Find, { find: 1 }, { in: value });
      expect(JSON.stringify(last().variables.in)).toBe(JSON.stringify(value));
      expect(store.readQuery(Find, { variables: { in: withKeysReversed(value) } })).toEqual({ find: 1 });
    };
    await fc.assert(fc.asyncProperty(fc.jsonValue({ maxDepth: 4 }), check), { seed: 14, numRuns: 100 });
  });

  it.each<[string, unknown]>([
    ["a class instance", new Model()],
    ["an instance with a tag", new Tagged()],
    ["a date", new Date(5)],
    ["a date with a form of its own", new ZonedDate(0)],
    ["a URL", new URL("https://example.com/a")],
    ["a plain object with toJSON", { secret: 1, toJSON: () => ({ z: [1], a: 2 }) }],
    [
      "an object whose toJSON gives itself",
      {
        a: 1,
        toJSON() {
          return this;
        },
      },
    ],
    ["a collection with toJSON", Object.assign(new Set([1]), { toJSON: () => [1] })],
    ["boxed values", [Object("a"), Object(1), Object(false)]],
    ["undefined in a list", [1, undefined]],
    ["values of another realm", runInNewContext("({ z: new Date(5), a: [{}] })")],
  ])("may be %s", async (_, value) => {
    const warnings = captureWarnings();
    expect(await wireOf(value)).toBe(JSON.stringify(value));
    expect(warnings).toEqual([]);
  });

  it("keeps the order of its keys in a further page, as a default does", async () => {
    const { client, load, last } = reading();
    const Rows = `query ($sort: JSON, $then: JSON = {z: 1, a: 2}) {
      rows(first: 1, sort: $sort, then: $then) @connection { nodes { id } } }`;
    const pageInfo = typed("PageInfo")({ hasNextPage: true, endCursor: "1" });
    const rows = typed("Rows")({ nodes: [typed("Row")({ id: "1" })], pageInfo });
    const data = await load(Rows, { rows }, { sort: { year: -1, author: 1 } });
    outcome(client.loadNext(data.rows));
    await settle();
    const { sort, then } = last().variables;
    expect(JSON.stringify([sort, then])).toBe('[{"year":-1,"author":1},{"z":1,"a":2}]');
  });

  it("is not reached by later changes to a date, an instance or the source of a toJSON", async () => {
    const value = {
      date: new Date(0),
      model: new Model(),
      url: new URL("https://example.com/a"),
    };
    const before = JSON.stringify(value);
    const request = await reading().sent(Find, { in: value });
    value.date.setTime(1);
    value.model.by.first = "Cassandra";
    value.url.pathname = "/b";
    expect(JSON.stringify(request.variables.in)).toBe(before);
    expect(request.variables.in).toMatchObject({ date: new Date(0) });
  });

  it.each<[unknown, string]>([
    [{ z: new Date(0), a: [{ y: 1, b: 2 }] }, '{"a":[{"b":2,"y":1}],"z":"1970-01-01T00:00:00.000Z"}'],
    [new Model(), '{"title":"Emma","by":{"last":"Austen","first":"Jane"}}'],
    [{ toJSON: () => [{ z: 1, a: 2 }] }, '[{"z":1,"a":2}]'],
  ])("is stored under the key that saved snapshots have: %j", async (value, key) => {
    const { load, store } = reading();
    await load(Find, { find: 1 }, { in: value });
    expect(JSON.stringify(store.extract())).toContain(JSON.stringify(`find[{"in":${key}}]`));
  });
});

describe("a value that JSON cannot hold", () => {
  it.each<[string, unknown, string]>([
    ["a Set", new Set([1]), "Array.from"],
    ["a Set", runInNewContext("new Set([1])"), "Array.from"],
    ["a Map", new Map([["a", 1]]), "Object.fromEntries"],
    ["a Uint8Array", new Uint8Array(2), "Array.from"],
    ["an ArrayBuffer", new ArrayBuffer(2), "Pass a JSON value"],
    ["a RegExp", /a/, "Pass a JSON value"],
    ["an Error", Object.assign(new Error("lost"), { code: 1 }), "Pass a JSON value"],
    ["a Promise", Promise.resolve(1), "Await it"],
    ["a BigInt", 1n, "as a string"],
    ["a Symbol", Symbol("a"), "Pass a JSON value"],
    ["a Function", () => 1, "what it returns"],
  ])("is refused with its path and the cure: %s", async (what, value, cure) => {
    const message = await refusalOf({ ok: [1], rows: [0, { tags: [value] }] });
    expect(message).toContain(`Save cannot serialize $in.rows[1].tags[0]: JSON has no form for ${what}.`);
    expect(message).toContain(cure);
    expect((await failureOf(() => wireOf(value))).message).toContain("Find cannot serialize $in:");
  });

  it("is found in an instance, and in what toJSON gives", async () => {
    expect(await refusalOf(Object.assign(new Model(), { tags: new Set() }))).toContain("$in.tags:");
    expect(await refusalOf({ toJSON: () => ({ tags: new Set() }) })).toContain("$in.tags:");
  });

  it("is named when its toJSON throws", async () => {
    const toJSON = () => {
      throw new Error("Not ready");
    };
    expect(await refusalOf({ a: [{ toJSON }] })).toContain("$in.a[0]: Not ready.");
  });

  it("meets the limit on nesting when an instance contains itself", async () => {
    const model = new Model();
    expect((await failureOf(() => wireOf(Object.assign(model, { model })))).code).toBe("LIMIT");
  });

  it("is left out with a warning when it is a function in a plain object", async () => {
    const warnings = captureWarnings();
    expect(await wireOf({ a: 1, title: () => "Emma" })).toBe('{"a":1}');
    expect(warnings).toEqual([expect.stringContaining("Find leaves out $in.title, which is a function")]);
  });
});

describe.each<[string, unknown]>([
  ["NaN", NaN],
  ["-Infinity", -Infinity],
  ["an invalid date", new Date("soon")],
  ["an invalid date", { toJSON: () => null, valueOf: () => NaN }],
])("%s", (what, value) => {
  it("is refused in a mutation, where null would clear a field", async () => {
    expect(await refusalOf({ due: value })).toContain(`$in.due: JSON has no form for ${what}.`);
  });

  it("is refused in a subscription", async () => {
    const Watch = "subscription ($in: JSON) { changed(in: $in) }";
    const error = await failureOf(() => reading().client.subscribe(Watch, { variables: { in: value } }));
    expect(error.message).toContain(`$in: JSON has no form for ${what}.`);
  });

  it("goes as null in a query, with one warning", async () => {
    const warnings = captureWarnings();
    const { sent } = reading();
    await sent(Find, { in: { due: value } });
    expect(JSON.stringify((await sent(Find, { in: { due: value } })).variables)).toBe('{"in":{"due":null}}');
    expect(warnings).toEqual([expect.stringContaining(`Find sends null for $in.due, which is ${what}.`)]);
  });
});

describe("a file", () => {
  class NativeFile {
    get uri() {
      return "file:///cover.png";
    }
    get name() {
      return "cover.png";
    }
  }

  describe.each<[string, () => object]>([
    ["a File", () => new File(["a"], "cover.png")],
    ["a Blob", () => new Blob(["a"])],
    ["a native handle", () => new NativeFile()],
  ])("that is %s", (_, make) => {
    it.each<[string, (file: object) => unknown]>([
      ["alone", (file) => file],
      ["in a list in an object", (file) => ({ covers: [file] })],
      ["in an instance", (file) => Object.assign(new Model(), { file })],
    ])("is cached apart from another, %s", async (_place, wrap) => {
      const { load, store } = reading();
      const file = make();
      await load(Find, { find: 1 }, { in: wrap(file) });
      expect(store.readQuery(Find, { variables: { in: wrap(file) } })).toEqual({ find: 1 });
      expect(store.readQuery(Find, { variables: { in: wrap(make()) } })).toBeUndefined();
    });

    it("reaches the transport itself", async () => {
      const file = make();
      const { variables } = await reading().sent(Find, { in: [file] });
      expect((variables.in as unknown[])[0]).toBe(file);
    });
  });
});
