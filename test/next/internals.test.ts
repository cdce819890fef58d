import { createClient } from "tessera-graphql";
import { createServerClient } from "tessera-graphql/next";
import { expect, it, vi } from "vitest";

vi.mock("next/dist/server/app-render/work-unit-async-storage.external.js", () => {
  throw new Error("This release of Next has no such module.");
});

it("works without the one internal module of Next that it looks into", async () => {
  const { query } = createServerClient(() =>
    createClient({ transport: async () => ({ data: { motto: "Read on" } }) }),
  );
  expect((await query("{ motto }")).data).toEqual({ motto: "Read on" });
});
