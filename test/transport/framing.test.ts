import { createParser } from "eventsource-parser";
import * as fc from "fast-check";
import { http } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { answering, bytes, events, multipart, open, send, serve } from "./support.ts";

const first = { data: { title: "図書館📚", rule: "\r\n---\r\n-----" }, hasNext: true };
const second = { incremental: [], hasNext: false };
const payloads = [first, second];
const [one, two] = payloads.map((payload) => JSON.stringify(payload));

const MULTIPART = 'multipart/mixed; boundary="-"';
const SSE = "text/event-stream";
const fuzz = { seed: 20_220_824, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

function cut(body: Uint8Array, offsets: number[]): Uint8Array[] {
  const ends = [...offsets.map((offset) => offset % (body.length + 1)).sort((a, b) => a - b), body.length];
  return ends.map((end, index) => body.subarray(ends[index - 1] ?? 0, end));
}

const byteByByte = (body: string) => Array.from(bytes(body), (byte) => Uint8Array.of(byte));

describe.each([
  ["multipart", MULTIPART, multipart(payloads)],
  ["no leading line break", MULTIPART, multipart(payloads).slice(2)],
  ["a BOM", MULTIPART, `\uFEFF${multipart(payloads).slice(2)}`],
  ["no boundary parameter", "multipart/mixed", multipart(payloads)],
  [
    "a preamble and an epilogue",
    MULTIPART,
    `Preamble\r\n\r\n{"a":1}${multipart(payloads)}${multipart([first])}`,
  ],
  [
    "upper case",
    "Multipart/Mixed; CHARSET=UTF-8; BOUNDARY=GraphQL; a=b",
    multipart(payloads, "GraphQL").replaceAll("Content-Type", "CONTENT-TYPE"),
  ],
  [
    "a quoted boundary",
    'multipart/mixed;boundary="a (b+), c?";deferSpec="20220824"',
    multipart(payloads, "a (b+), c?"),
  ],
  [
    "padding, no headers and an empty part",
    MULTIPART,
    `--- \t\r\n\r\n${one}\r\n\r\n---\r\n\r\n---\r\n\r\n${two}\r\n-----`,
  ],
  ["SSE", SSE, events(payloads)],
  [
    "SSE with a BOM, a charset and CRLF",
    "Text/Event-Stream; charset=UTF-8",
    `\uFEFF${events(payloads).slice(3).replaceAll("\n", "\r\n")}`,
  ],
  [
    "SSE with pings, unnamed events and a bare complete",
    SSE,
    `data: ${one}\n\nevent: ping\ndata: 1\n\nodd: x\ndata: ${two}\n\nevent: complete\n\n`,
  ],
  ["SSE with lone carriage returns", SSE, events(payloads).replaceAll("\n", "\r")],
])("a body with %s", (_, type, body) => {
  it("reads the same wherever it is split", async () => {
    for (let offset = 0; offset <= bytes(body).length; offset++) {
      expect(await send(answering(type, cut(bytes(body), [offset])))).toEqual({ payloads });
    }
  });

  it("reads one byte at a time, with two responses open at once", async () => {
    const transport = answering(type, byteByByte(body));
    expect(await Promise.all([send(transport), send(transport)])).toEqual([{ payloads }, { payloads }]);
  });

  it("reads through a fetch that cannot stream", async () => {
    const response = {
      ok: true,
      status: 200,
      headers: new Headers({ "content-type": type }),
      text: () => new Response(body).text(),
    };
    expect(await send(http({ url: "/graphql", fetch: async () => response as Response }))).toEqual({
      payloads,
    });
  });
});

it("reads JSON with a BOM and a charset, one byte at a time", async () => {
  const transport = answering("Application/JSON; charset=UTF-8", byteByByte(`\uFEFF ${one}\n`));
  expect(await send(transport)).toEqual({ payloads: [first] });
});

it.each([
  [MULTIPART, `\r\n---\r\n\r\n${one}\r\n---`],
  [SSE, `event: next\ndata: ${one}\n\n`],
])("gives a part of %s before any byte of the next", async (type, start) => {
  const { url } = await serve((_, response) =>
    response.writeHead(200, { "CONTENT-TYPE": type }).write(start),
  );
  expect((await open(http({ url })).next()).value).toEqual(first);
});

it.each([
  [MULTIPART, multipart(payloads)],
  [SSE, events(payloads)],
])("ends with the last mark of %s, though the connection stays open", async (type, body) => {
  const { url } = await serve((_, response) => response.writeHead(200, { "content-type": type }).write(body));
  expect(await send(http({ url }))).toEqual({ payloads });
});

it.each([
  [MULTIPART, multipart(payloads).trimEnd()],
  [SSE, events(payloads)],
])("notices that %s is cut short, wherever that is, and keeps the whole parts", async (type, body) => {
  const delivered = new Set<number>();
  for (let length = 0; length < bytes(body).length; length++) {
    const outcome = await send(answering(type, [bytes(body).subarray(0, length)]));
    expect(outcome.error?.code).toBe("PROTOCOL");
    expect(outcome.payloads).toEqual(payloads.slice(0, outcome.payloads.length));
    delivered.add(outcome.payloads.length);
  }
  expect([...delivered]).toEqual([0, 1, 2]);
});

it("gives a part as soon as its object is whole, whatever its strings hold", async () => {
  const part = { data: { text: '}} \\" {', path: "\\" }, hasNext: true };
  const { url } = await serve((_, response) => {
    response.writeHead(200, { "content-type": MULTIPART }).write(`\r\n---\r\n\r\n${JSON.stringify(part)}`);
  });
  const parts = open(http({ url }));
  expect((await parts.next()).value).toEqual(part);
  await parts.return(undefined);
});

describe("fuzzing", () => {
  const offsets = fc.array(fc.nat(), { maxLength: 12 });
  const contents = fc.array(
    fc.record({ data: fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string({ unit: "grapheme" })) }),
    { maxLength: 5 },
  );
  const boundaries = fc.oneof(
    fc.constantFrom("-", "--", "graphql"),
    fc.stringMatching(/^[\w'()+,./:=?-]{1,70}$/),
  );

  it("gives any payloads back, under any boundary and any split", async () => {
    await fc.assert(
      fc.asyncProperty(contents, boundaries, offsets, async (sent, boundary, at) => {
        const expected = { payloads: JSON.parse(JSON.stringify(sent)) };
        const type = `multipart/mixed; boundary="${boundary}"`;
        expect(await send(answering(type, cut(bytes(multipart(sent, boundary)), at)))).toEqual(expected);
        expect(await send(answering(SSE, cut(bytes(events(sent)), at)))).toEqual(expected);
      }),
      fuzz,
    );
  });

  it("finds the events that eventsource-parser finds, in any spelling and under any split", async () => {
    const other = fc.constantFrom(
      ":",
      ": data: 1",
      "id: 7",
      "retry: 5",
      "datum: 1",
      " data: 1",
      "data",
      "data:",
    );
    const name = fc.constantFrom("event: next", "event:message", "event", "event: ping", "event:  next");
    const data = fc
      .nat()
      .chain((n) => fc.constantFrom([`data:{"data":${n}}`], ['data: {"data":', `data:  ${n}}`]));
    const event = fc.tuple(fc.array(fc.oneof(other, name), { maxLength: 3 }), fc.option(data), other);
    const lineBreak = fc.constantFrom("\n", "\r", "\r\n");
    await fc.assert(
      fc.asyncProperty(fc.array(event), lineBreak, offsets, async (sent, end, at) => {
        const lines = sent.flatMap(([before, payload, after]) => [...before, ...(payload ?? []), after, ""]);
        const body = [...lines, "event: complete", "", ""].join(end);
        const expected: unknown[] = [];
        createParser({
          onEvent({ event: type = "message", data: text }) {
            if (["message", "next"].includes(type) && text.trim()) expected.push(JSON.parse(text));
          },
        }).feed(body);
        expect(await send(answering(SSE, cut(bytes(body), at)))).toEqual({ payloads: expected });
      }),
      fuzz,
    );
  });

  it.each([
    [MULTIPART, ["\r\n---", "\r\n---\r\n\r\n", "\r\n-----", "--", "-", "\r\n", "\r", "A: b\r\n\r\n"]],
    [SSE, ["data: ", "event: next\n", "event: complete\n", "data:\n\n", "\n\n", "\n", "\r\n", ":"]],
  ])(
    "reads damaged %s the same however it is split, to a result or a PROTOCOL error",
    async (type, marks) => {
      const tokens = fc.constantFrom(
        ...marks,
        '{"data":1}',
        '{"__proto__":{"polluted":1}}',
        "{",
        "{}",
        "図",
        "\0",
      );
      await fc.assert(
        fc.asyncProperty(fc.array(tokens, { maxLength: 30, size: "max" }), offsets, async (pieces, at) => {
          const body = bytes(pieces.join(""));
          const whole = await send(answering(type, [body]));
          const split = await send(answering(type, cut(body, at)));
          expect([undefined, "PROTOCOL"]).toContain(whole.error?.code);
          expect([split.payloads, split.error?.code]).toEqual([whole.payloads, whole.error?.code]);
          expect(whole.payloads.filter((payload) => "polluted" in payload)).toEqual([]);
        }),
        fuzz,
      );
    },
  );
});

describe("maxBytes", () => {
  it.each([
    ["a JSON body", "application/json", '{"data":"', "x"],
    ["a preamble", MULTIPART, "", "x"],
    ["a part", MULTIPART, '---\r\n\r\n{"data":"', "x"],
    ["an SSE line", SSE, "data: ", "x"],
    ["an SSE comment", SSE, ":", "x"],
    ["an SSE line of no known field", SSE, "", "x"],
    ["an SSE event", SSE, "", "data: x\n:\n"],
  ])("stops %s that never ends, and lets go of it", async (_, type, start, filler) => {
    let released = false;
    let produced = 0;
    function* endless() {
      try {
        yield start;
        while (++produced < 1000) yield filler.repeat(1000);
      } finally {
        released = true;
      }
    }
    const { error } = await send(answering(type, endless(), { maxBytes: 10_000 }));
    expect(error).toMatchObject({ code: "LIMIT", message: expect.stringContaining("maxBytes (10000)") });
    expect(produced).toBeLessThan(15);
    await vi.waitFor(() => expect(released).toBe(true));
  });

  it("does not add up the heartbeats of a quiet subscription", async () => {
    const chunks = [...byteByByte(":\n\n".repeat(500)), events(payloads)];
    expect(await send(answering(SSE, chunks, { maxBytes: 100 }))).toEqual({ payloads });
  });

  it("is 64 MiB unless set", async () => {
    const chunks = Array.from({ length: 4097 }).fill(bytes("x".repeat(16_384))) as Uint8Array[];
    expect((await send(answering(MULTIPART, [...chunks, "x"]))).error?.message).toContain(
      "maxBytes (67108864)",
    );
  });

  it.each([
    ["application/json", (sent: object[]) => JSON.stringify(sent[0])],
    [MULTIPART, multipart],
    [SSE, events],
  ])("counts the bytes of a payload in %s exactly", async (type, frame) => {
    const payload = { data: "図".repeat(100) };
    const size = bytes(JSON.stringify(payload)).length;
    const chunks = [frame([payload])];
    expect(await send(answering(type, chunks, { maxBytes: size }))).toEqual({ payloads: [payload] });
    expect(await send(answering(type, chunks, { maxBytes: size - 1 }))).toMatchObject({
      payloads: [],
      error: { code: "LIMIT" },
    });
  });

  it.each([
    [MULTIPART, multipart],
    [SSE, events],
  ])("limits each part of %s, not their sum", async (type, frame) => {
    const many = Array.from({ length: 500 }, (_, data) => ({ data }));
    expect(await send(answering(type, [frame(many)], { maxBytes: 100 }))).toEqual({ payloads: many });
  });
});
