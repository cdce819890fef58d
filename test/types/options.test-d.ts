import { auth, createClient, http, persistedQueries, retry, split, TesseraError } from "tessera-graphql/core";
import type { Client, FieldPolicy, Scalar, TesseraErrorCode, Transport } from "tessera-graphql/core";
import { expectTypeOf, it } from "vitest";

const url = "/graphql";

it("takes a URL or a transport", () => {
  expectTypeOf(
    createClient({ url, headers: async () => ({ authorization: "token" }) }),
  ).toEqualTypeOf<Client>();
  createClient({ url, fetch, credentials: "include", identity: { Book: ["isbn"], Stats: false }, gc: false });
  createClient({ transport: async ({ variables }) => ({ data: { echo: variables } }) });
  createClient({ transport: retry(persistedQueries(http({ url }))) });
  expectTypeOf(auth).returns.toEqualTypeOf<Transport>();
  expectTypeOf(split).returns.toEqualTypeOf<Transport>();
  // @ts-expect-error Neither.
  createClient({});
  // @ts-expect-error Misspelt.
  createClient({ url, identities: {} });
});

it("takes field policies as one would write them", () => {
  createClient({
    url,
    fields: {
      "Query.book": { identify: ({ id }) => ({ __typename: "Book", id }) },
      "Query.author": { identify: (args: { id: string }) => ({ __typename: "Author", id: args.id }) },
      "Query.feed": { keyArgs: false, merge: (existing = [], incoming) => [...existing, ...incoming] },
      "Query.books": {
        keyArgs: ["shelf"],
        merge: (existing = [], incoming, { args }) => [
          ...existing.slice(0, Number(args.offset)),
          ...incoming,
        ],
      },
      "Query.authors": {
        merge(existing, incoming, { args }: { args: { offset?: number } }) {
          const merged = existing ? [...existing] : [];
          incoming.forEach((item, index) => (merged[(args.offset ?? 0) + index] = item));
          return merged;
        },
      },
    },
  });
  // @ts-expect-error It must give a list.
  ({ merge: (_, incoming) => incoming.length }) satisfies FieldPolicy;
  // @ts-expect-error The items are opaque.
  ({ merge: (_, incoming) => incoming.filter((item) => item.id) }) satisfies FieldPolicy;
});

it("takes scalars as one would write them", () => {
  const Day: Scalar<Date, string> = {
    parse: (text) => new Date(text),
    serialize: (date) => date.toISOString(),
  };
  createClient({
    url,
    scalars: {
      Day,
      DateTime: { parse: (text: string) => new Date(text), serialize: (date: Date) => date.toISOString() },
      BigInt: { parse: BigInt, serialize: String },
      Json: { parse: JSON.parse, serialize: JSON.stringify },
    },
  });
  // @ts-expect-error It cannot be sent back.
  createClient({ url, scalars: { DateTime: { parse: (text: string) => new Date(text) } } });
});

it("types errors", () => {
  createClient({
    url,
    onError(error, { operationName }) {
      expectTypeOf(error).toEqualTypeOf<TesseraError>();
      expectTypeOf(error.code).toEqualTypeOf<TesseraErrorCode>();
      expectTypeOf(error.cause).toBeUnknown();
      expectTypeOf(operationName).toEqualTypeOf<string | undefined>();
    },
  });
});
