// Words for writing a history down, such as a shrunk one. The requests of step 3 are named #3.1, #3.2 and so on.
import { expect, vi } from "vitest";
import { replay } from "./history.ts";
import { POLL_INTERVAL } from "./moves.ts";
import type { Action } from "./moves.ts";
import type { Mounting, Screen } from "./screen.ts";
import type { Outage } from "./server.ts";
import { report } from "./shrink.ts";
import { VIEWS } from "./views.ts";

/** Plays the actions and then the usual ending, and expects no violation. */
export async function expectExact(...actions: Action[]): Promise<void> {
  const history = await replay(
    { features: [] },
    actions.map((action, index) => ({ number: index + 1, action })),
  );
  expect(history.violation && report(history)).toBeUndefined();
}

export const POLLED = { pollInterval: POLL_INTERVAL };

/** `name` is a view's, with a digit after it for a second screen. `given` is a page size or an id. */
export function mount(name: string, given: number | string, options?: Omit<Mounting, "variables">): Action {
  const view = VIEWS.find((each) => each.name === name.replace(/\d+$/, ""))!;
  const variables = typeof given === "number" ? { size: given } : { id: given };
  return [`${name} mounts`, ({ app }) => app.mount(name, view, { ...options, variables })];
}

function on(name: string, says: string, run: (screen: Screen) => unknown): Action {
  return [`${name} ${says}`, ({ app }) => void run(app.screens.get(name)!)];
}

export const next = (name: string, count?: number) => on(name, "pages on", (it) => it.loadNext(count));
export const previous = (name: string, count?: number) =>
  on(name, "pages back", (it) => it.loadPrevious(count));
export const refetch = (name: string) => on(name, "refetches", ({ query }) => query.refetch());
export const refetchAll = (name: string) =>
  on(name, "refetches all pages", ({ query }) => query.refetch({ pages: "all" }));
export const shows = (name: string, ids: string) =>
  on(name, `shows ${ids}`, (it) => expect(it.ids.join(" ")).toBe(ids));

export const arrives = (name: string): Action => [
  `${name} arrives`,
  (it) => it.deliver(it.network.find(name) ?? expect.fail(`There is no ${name}.`)),
];
export const fails = (name: string): Action => [`${name} fails`, (it) => it.network.find(name)!.fail()];
export const lull: Action = ["the network catches up", (world) => world.drain()];
export const tick: Action = ["a second passes", () => vi.advanceTimersByTime(POLL_INTERVAL)];
export const collect: Action = ["the store collects", ({ app }) => app.client.store.gc()];
export const save: Action = ["the store is saved", (world) => world.save()];
export const restore: Action = ["the saved store is restored", (world) => world.restore()];

export function outage(id: string, field: Outage["field"]): Action {
  return [`the ${field} of ${id} starts to fail`, ({ server }) => (server.outage = { id, field })];
}

export function add(id: string, place: "front" | "back"): Action {
  return [`the user adds ${id}`, ({ app }) => app.add(id, place === "front", false)];
}

export function remove(id: string, how: "evict" | "unlist", fate?: "refused"): Action {
  return [`the user deletes ${id}`, ({ app }) => app.remove(id, how, !!fate)];
}
