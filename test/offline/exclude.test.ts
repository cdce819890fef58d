import { expect, it, onTestFinished, vi } from "vitest";
import { harbourModule } from "../support/harbour.ts";
import { memoryStorage, openTab } from "./support.ts";

it("leaves an interface's field out on each of its types, and on no other", async () => {
  const storage = memoryStorage();
  const tab = await openTab(storage, { exclude: ["Vessel.name"], client: { schema: harbourModule } });
  await tab.client.query("{ sightings { ... on Ship { name } ... on Raft { name } ... on Buoy { name } } }");
  await tab.flush();
  expect(storage.text().match(/"name":"\w+"/g)).toEqual(['"name":"North"']);
});

it("warns of a name that is not Type.field", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  await openTab(memoryStorage(), { exclude: ["token", "Viewer.token"] });
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"token" in `exclude`')]]);
});
