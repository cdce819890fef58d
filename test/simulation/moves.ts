import { vi } from "vitest";
import type { Random } from "../proof/random.ts";
import { isDraft } from "./app.ts";
import type { Feature } from "./features.ts";
import { isMine } from "./invariants.ts";
import type { Screen } from "./screen.ts";
import { VIEWS } from "./views.ts";
import type { World } from "./world.ts";

/** One thing that happens. It names its targets, and does nothing in a shrunk history that lacks them. */
export type Action = readonly [says: string, run: (world: World) => unknown];

/** A kind of action. */
export interface Move {
  readonly name: string;
  readonly needs?: Feature;
  readonly weight: number;
  /** Nothing if it cannot happen now. `step` makes new names. */
  choose(random: Random, world: World, step: number): Action | undefined;
}

const MAX_SCREENS = 4;
export const POLL_INTERVAL = 1000;

const move = (name: string, weight: number, choose: Move["choose"], needs?: Feature): Move => ({
  name,
  needs,
  weight,
  choose,
});

const has = (world: World, feature: Feature): boolean => world.settings.features.includes(feature);

function onScreen(
  random: Random,
  world: World,
  says: string,
  run: (screen: Screen) => unknown,
  fits: (screen: Screen) => boolean = () => true,
): Action | undefined {
  const [name] = random.pick([...world.app.screens].filter(([, screen]) => fits(screen))) ?? [];
  if (!name) return undefined;
  const act = ({ app }: World): void => {
    const screen = app.screens.get(name);
    if (screen) run(screen);
  };
  return [`${name} ${says}`, act];
}

function shownRow(random: Random, { app }: World): string | undefined {
  return random.pick([...app.screens.values()].flatMap(({ ids }) => ids).filter((id) => !isDraft(id)));
}

function refusal(random: Random, world: World): [refused: boolean, says: string] {
  return has(world, "failures") && random.chance(0.25) ? [true, ", which the server refuses"] : [false, ""];
}

const hasPages = ({ hasList }: Screen): boolean => hasList;
const goesBack = ({ hasList, view }: Screen): boolean => hasList && ["back", "middle"].includes(view.kind);

// prettier-ignore
const READING = [
  move("mount", 6, (random, world, step) => {
    if (world.app.screens.size >= MAX_SCREENS) return undefined;
    const view = random.pick(VIEWS.filter(({ needs }) => needs.every((each) => has(world, each))));
    const id = random.pick([...world.server.ranks.keys()]);
    const options = {
      variables: view.kind === "detail" ? { id } : { size: 1 + random.below(4) },
      fetchPolicy: random.pick([undefined, undefined, undefined, "cache-and-network", "network-only"] as const),
      pollInterval: has(world, "poll") && random.chance(0.5) ? POLL_INTERVAL : undefined,
    };
    const name = view.name + step;
    return [`${name} mounts with ${JSON.stringify(options)}`, ({ app }) => app.mount(name, view, options)];
  }),
  move("unmount", 2, (random, world) => {
    const name = random.pick([...world.app.screens.keys()]);
    return name ? [`${name} unmounts`, ({ app }) => app.unmount(name)] : undefined;
  }),
  move("next page", 12, (random, world) => {
    const count = random.pick([undefined, undefined, 1, 3]);
    return onScreen(random, world, `loads the next ${count ?? "page"}`, (it) => it.loadNext(count), hasPages);
  }),
  move("previous page", 6, (random, world) => {
    const count = random.pick([undefined, undefined, 1, 3]);
    return onScreen(random, world, `loads the previous ${count ?? "page"}`, (it) => it.loadPrevious(count), goesBack);
  }, "backward"),
  move("refetch", 2, (random, world) =>
    onScreen(random, world, "refetches", ({ query }) => query.refetch()), "refetch"),
  move("refetch all", 2, (random, world) =>
    onScreen(random, world, "refetches all pages", ({ query }) => query.refetch({ pages: "all" })), "refetch"),
  move("poll", 3, () => ["a second passes", () => vi.advanceTimersByTime(POLL_INTERVAL)], "poll"),
];

// prettier-ignore
const WRITING = [
  move("edit", 2, (random, world, step) => {
    const id = shownRow(random, world);
    const [refused, fate] = refusal(random, world);
    return id ? [`the user renames ${id}${fate}`, ({ app }) => app.rename(id, `Mine ${step}`, refused)] : undefined;
  }, "edit"),
  move("add", 2, (random, world, step) => {
    const atFront = random.chance(0.5);
    const [refused, fate] = refusal(random, world);
    const says = `the user adds my${step} at the ${atFront ? "front" : "back"}${fate}`;
    return [says, ({ app }) => app.add(`my${step}`, atFront, refused)];
  }, "add"),
  move("delete", 2, (random, world) => {
    const id = shownRow(random, world);
    const how = random.pick(["evict", "unlist"] as const);
    const [refused, fate] = refusal(random, world);
    return id ? [`the user deletes ${id} (${how})${fate}`, ({ app }) => app.remove(id, how, refused)] : undefined;
  }, "delete"),
];

export function theirAdd(id: string, place: "front" | "back" | number): Action {
  return [
    `someone adds ${id} at ${place}`,
    ({ server, app }) => {
      server.insert(id, place);
      app.invalidateLists();
    },
  ];
}

export function theirDelete(id: string): Action {
  return [
    `someone deletes ${id}`,
    ({ server, app }) => {
      server.remove(id);
      app.invalidateLists();
    },
  ];
}

export function theirEdit(id: string, version = 1): Action {
  return [
    `someone rewrites ${id}`,
    ({ server, app }) => {
      server.change(id, { title: `Theirs ${version}`, blurb: `Blurb ${version}` });
      app.invalidateRow(id);
    },
  ];
}

// prettier-ignore
const OTHER_PEOPLE = [
  move("their add", 1, (random, _, step) =>
    theirAdd(`new${step}`, random.pick(["front", "back", 5 + 10 * random.below(9), 5 + 10 * random.below(9)] as const)), "others"),
  move("their delete", 1, (random, world) => {
    const id = random.pick(world.server.rows)?.id;
    return id ? theirDelete(id) : undefined;
  }, "others"),
  move("their edit", 1, (random, world, step) => {
    const id = random.pick(world.server.rows)?.id;
    return id ? theirEdit(id, step) : undefined;
  }, "others"),
  move("like", 2, (random, world, step) => {
    // Not the user's rows: as the manual says, the slow answer to `add` would overwrite the event.
    const id = random.pick(world.server.rows.filter((row) => !isMine(row.id)))?.id;
    return id ? [`someone likes ${id}`, ({ server, network }) => {
      const row = server.change(id, { likes: step });
      if (row) network.publish(row);
    }] : undefined;
  }, "subscription"),
];

// prettier-ignore
const NETWORK = [
  move("delivery", 24, (random, world) => {
    const name = random.pick(world.network.busy)?.name;
    return name ? [`${name} arrives`, (it) => it.deliver(it.network.find(name))] : undefined;
  }),
  move("lull", 5, (_, world) =>
    world.network.busy.length ? ["the network catches up", (it) => it.drain()] : undefined),
  move("failure", 3, (random, world) => {
    const name = random.pick(world.network.busy)?.name;
    return name ? [`${name} fails`, ({ network }) => network.find(name)?.fail()] : undefined;
  }, "failures"),
  move("outage", 1.5, (random, world) => {
    const id = random.pick(world.server.rows)?.id;
    const field = random.pick(["title", "blurb"] as const);
    if (world.server.outage || !id) return ["the server recovers", ({ server }) => (server.outage = undefined)];
    return [`the ${field} of ${id} starts to fail`, ({ server }) => (server.outage = { id, field })];
  }, "errors"),
];

// prettier-ignore
const HOUSEKEEPING = [
  move("collection", 2, () => ["the store collects", ({ app }) => app.client.store.gc()], "collection"),
  move("save", 1.5, () => ["the store is saved", (world) => world.save()], "snapshots"),
  move("restore", 1, (_, { hasSnapshot }) =>
    hasSnapshot ? ["the saved store is restored", (world) => world.restore()] : undefined, "snapshots"),
  move("reopen", 1, (_, { hasSnapshot }) =>
    hasSnapshot ? ["the app opens again, from the saved store", (world) => world.reopen()] : undefined, "snapshots"),
];

export const MOVES: readonly Move[] = [...READING, ...WRITING, ...OTHER_PEOPLE, ...NETWORK, ...HOUSEKEEPING];
