import { createClient } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { book } from "../support/reading.ts";
import { answering } from "./support.ts";

describe.each([200, 294, 400, 403, 409, 500, 503])("data beside errors, under status %i,", (status) => {
  const errors = [{ message: "On loan", path: ["book", "due"] }];
  const data = { book: book("1", { due: null }) };
  const connect = () =>
    createClient({
      transport: answering(
        "application/graphql-response+json; charset=utf-8",
        [JSON.stringify({ data, errors })],
        { status },
      ),
    });

  it("reaches the caller of a query, and the store", async () => {
    const client = connect();
    expect(await client.query("{ book { id due } }")).toMatchObject({ data, errors });
    expect(client.store.readQuery("{ book { id } }")).toEqual({ book: book("1") });
  });

  it("reaches the caller of a mutation", async () => {
    expect(await connect().mutate("mutation { book { id due } }")).toMatchObject({ data, errors });
  });
});
