import { vi } from "vitest";
import { Random } from "../proof/random.ts";
import { differenceFromServer, Violation } from "./invariants.ts";
import { MOVES, POLL_INTERVAL } from "./moves.ts";
import type { Action } from "./moves.ts";
import type { Screen } from "./screen.ts";
import { World } from "./world.ts";
import type { Settings } from "./world.ts";

export interface Step {
  /** It keeps its number when others are taken out. */
  readonly number: number;
  /** The kind of action, if it was made up. */
  readonly move?: string;
  readonly action: Action;
}

export interface History {
  readonly settings: Settings;
  readonly steps: readonly Step[];
  readonly world: World;
  readonly violation: Violation | undefined;
}

/** Makes up a history as it goes, and stops at the first violation. Needs fake timers. */
export function simulate(seed: number, allowed: Settings): Promise<History> {
  const random = new Random("simulation", seed);
  // Some faults need many steps of few kinds, so most histories leave some features out.
  const share = random.pick(allowed.everyTime ? [1] : [0.3, 0.6, 1]);
  const settings = { ...allowed, features: allowed.features.filter(() => random.chance(share)) };
  return play(settings, (world) => invent(random, world));
}

export function replay(settings: Settings, steps: readonly Step[]): Promise<History> {
  return play(settings, () => steps);
}

function* invent(random: Random, world: World): Generator<Step> {
  const moves = MOVES.filter(({ needs }) => !needs || world.settings.features.includes(needs));
  const total = moves.reduce((sum, { weight }) => sum + weight, 0);
  const length = 15 + random.below(40);
  for (let number = 1; number <= length;) {
    let left = random.next() * total;
    const move = moves.find(({ weight }) => (left -= weight) < 0)!;
    const action = move.choose(random, world, number);
    if (action) yield { number: number++, move: move.name, action };
  }
}

async function play(settings: Settings, script: (world: World) => Iterable<Step>): Promise<History> {
  const world = new World(settings);
  const steps: Step[] = [];
  let violation: Violation | undefined;
  try {
    await world.observe();
    for (const step of script(world)) {
      const [says, run] = step.action;
      steps.push(step);
      world.log.push(`${step.number}. ${says}`);
      world.network.beginStep(step.number);
      await run(world);
      await world.observe();
    }
    await finish(world);
  } catch (error) {
    violation = error instanceof Violation ? error : new Violation("throw", String((error as Error).stack));
  }
  world.close();
  vi.clearAllTimers();
  return { settings, steps, world, violation };
}

/** The trouble stops, the user retries whatever shows an error, and then reads every list to its ends. */
async function finish(world: World): Promise<void> {
  world.log.push("Then all goes well.");
  world.network.beginStep(99);
  world.server.outage = undefined;
  await world.drain();
  for (const [name, screen] of world.app.screens) await retry(world, name, screen);
  for (const [name, screen] of world.app.screens) await readToTheEnds(world, name, screen);
  const screens = [...world.app.screens];
  await perform(world, "a second passes", () => vi.advanceTimersByTime(POLL_INTERVAL));
  // A screen in the middle may be showing the pages of one that starts at the front, which go by that one's polls.
  const lent = screens.some(([, { view, options }]) => view.kind === "front" && options.pollInterval);
  for (const [name, screen] of screens)
    if (!lent || screen.view.kind !== "middle") checkKept(world, name, screen);
  for (const [name, screen] of screens.slice(0, 1)) {
    await perform(world, `${name} refetches all pages`, () => screen.query.refetch({ pages: "all" }));
    checkKept(world, name, screen);
  }
}

/** Nothing has changed on the server, so a screen that had all of its rows must have them still. */
function checkKept({ server }: World, name: string, screen: Screen): void {
  const difference = differenceFromServer(screen, server);
  if (difference) throw new Violation("lost pages", `${name} now ${difference}`);
}

async function retry(world: World, name: string, screen: Screen, options?: { pages: "all" }): Promise<void> {
  if (screen.troubled) await perform(world, `${name} retries`, () => screen.query.refetch(options));
  if (screen.troubled) throw new Violation("lasting error", `${name} still shows an error.`);
}

async function readToTheEnds(world: World, name: string, screen: Screen): Promise<void> {
  const { server } = world;
  const turnPages = async (): Promise<void> => {
    const { kind, fragment } = screen.view;
    // A row whose part failed a while ago may only now have come into view.
    if (fragment && !screen.result.error) await retry(world, name, screen, { pages: "all" });
    if (kind !== "back") await perform(world, `${name} loads the next page`, () => screen.loadNext(4));
    if (kind === "back" || kind === "middle")
      await perform(world, `${name} loads the previous page`, () => screen.loadPrevious(4));
  };
  for (let left = server.rows.length; left > 0 && differenceFromServer(screen, server); left--)
    await turnPages();
  // Asking for more at the end must change nothing.
  if (screen.hasList) await turnPages();
  const difference = differenceFromServer(screen, server);
  if (difference) throw new Violation("incomplete", `Paged to its end, ${name} ${difference}`);
}

async function perform(world: World, says: string, run: () => unknown): Promise<void> {
  world.log.push(`  ${says}`);
  run();
  await world.observe();
  await world.drain();
}
