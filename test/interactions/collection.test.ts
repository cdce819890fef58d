import { expect, it } from "vitest";
import { collect, manualClient, settle } from "../support/manual.ts";

it("keeps a row that only the rollback of an optimistic change can bring back", async () => {
  const { client, requests } = manualClient({ gc: { keep: 0 } });
  const { store } = client;
  const row = { __typename: "Row", id: "a", owner: { __typename: "User", id: "u", name: "first" } };
  const { current } = collect(client.watch("{ rows { id owner { id name } } }"));
  await settle();
  await requests[0]!.respond({ rows: [row] });

  const removal = client
    .mutate("mutation { remove }", {
      optimistic: (draft) => draft.list(draft.root, "rows").remove({ __typename: "Row", id: "a" }),
    })
    .catch((error) => error.code);
  expect(current().data).toEqual({ rows: [] });
  await settle();
  store.gc();
  await requests[1]!.fail();

  expect([await removal, current().data, requests.length]).toEqual(["NETWORK", { rows: [row] }, 2]);
});
