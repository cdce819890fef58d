import { startTransition } from "react";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { createClient } from "tessera-graphql";
import { expect, vi } from "vitest";
import type { Random } from "../../proof/random.ts";
import { visibleText } from "../../support/react.tsx";
import { app, EMPTY, queries, Rename } from "./app.tsx";
import type { Controls, Habits, Slot } from "./app.tsx";
import { Server } from "./server.ts";

const SLOTS = 3;
const IDS = [1, 2, 3];
const POLICIES = ["cache-first", "cache-first", "cache-and-network", "network-only"] as const;
/** Longer than anything is kept for a render that has not committed. */
const LONG = 60_000;

/** Longer than React holds back what replaces a fallback. */
const SETTLED = 400;

/** Runs an action as React runs an event handler, and lets time pass. */
async function step(action: () => unknown, milliseconds = SETTLED): Promise<void> {
  flushSync(action);
  await vi.advanceTimersByTimeAsync(milliseconds);
}

/** One user's random use of a page, and the checks of what it ends in. */
export class Visit {
  /** What was done, for the message of a failure. */
  readonly log: string[] = [];
  readonly #random: Random;
  readonly #server = new Server();
  readonly #controls: Controls;
  readonly #slots: Slot[] = Array.from({ length: SLOTS }, () => EMPTY);
  /** What could have been painted of a user who had signed out. */
  readonly #leaks: string[] = [];
  readonly #container = document.createElement("main");
  readonly #root = createRoot(this.#container);
  #actions = 0;

  constructor(random: Random) {
    this.#random = random;
    const client = createClient({ transport: this.#server.transport, gc: { keep: random.pick([0, 10]) } });
    this.#controls = { client, setSlot: [], actions: [], setScope() {} };
    flushSync(() => this.#root.render(app(this.#controls, SLOTS)));
    const everything = { subtree: true, childList: true, attributes: true, characterData: true };
    new MutationObserver(() => this.#noteLeaks()).observe(this.#container, everything);
  }

  /** Does one thing, or two in the same event. */
  async act(): Promise<void> {
    const random = this.#random;
    if (random.chance(0.15)) await this.#wait(random.pick([100, 600, 1200, LONG]));
    else {
      const pause = random.pick([0, 20, 20, SETTLED]);
      await step(() => random.times(1, random.chance(0.25) ? 2 : 1, () => this.#perform()), pause);
      this.log.push(`  ${pause} ms pass`);
    }
    this.#noteLeaks();
    const texts = this.#texts();
    this.log.push(`  shows ${JSON.stringify(texts)} after ${this.#server.calls.length} requests`);
    expect(this.#leaks, "the last user's data").toEqual([]);
    expect(texts.join(), "a null without its error").not.toContain("0 error");
    // StrictMode opens a subscription twice.
    expect(this.#server.calls.length, "requests").toBeLessThanOrEqual(2 * SLOTS * this.#actions);
  }

  /** The network is well from now on, and the user presses each "try again" once. */
  async recover(): Promise<void> {
    this.log.push("the network is well");
    await this.#wait(SETTLED);
    await this.#answerAll();
    if (this.#random.chance(0.5)) await this.#wait(LONG);
    await step(() => {
      this.#retry(true);
      for (const actions of this.#controls.actions) actions?.restart?.();
    });
    await this.#answerAll();
    await step(() => this.#server.open("subscription").forEach((call) => call.deliver()));
  }

  async checkScreen(): Promise<void> {
    const texts = this.#texts();
    const expected = this.#slots.map((slot, index) => this.#expected(slot, texts[index]!));
    expect(texts, "the screen").toEqual(expected);
    const sent = this.#server.calls.length;
    await this.#wait(LONG);
    await step(() => this.#controls.client.store.gc());
    expect([this.#texts(), this.#server.calls.length], "at rest").toEqual([expected, sent]);
  }

  /** An invalidation shows which queries are still running: just those of the visible readers. */
  async checkRequests(): Promise<void> {
    const server = this.#server;
    const { store } = this.#controls.client;
    const visible = this.#slots.filter(({ habits, hidden }) => habits && !hidden);
    const wanted = visible.map(({ habits, id }) => `${habits!.kind} ${id}`);
    await step(() => store.invalidate(store.root, "book"));
    const open = server.open("query", "subscription").map(({ request, id }) => {
      return `${request.kind === "query" ? request.operationName!.toLowerCase() : request.kind} ${id}`;
    });
    const shared = wanted.filter(
      (each, at) => each.startsWith("subscription") || wanted.indexOf(each) === at,
    );
    expect(open.toSorted(), "open requests").toEqual(shared.toSorted());
    await this.leave();
    expect(server.open("query", "subscription").length, "requests without a reader").toBe(0);
  }

  async leave(): Promise<void> {
    this.#root.unmount();
    await vi.advanceTimersByTimeAsync(SETTLED);
  }

  #expected({ habits, hidden, id }: Slot, shown: string): string {
    const server = this.#server;
    if (!habits || hidden) return "";
    if (habits.kind === "subscription") return `user${server.user}:${id}`;
    // A null that comes with its error is an answer too, unless the reader throws it and so has tried again.
    const excused = server.spoiled.has(id) && !habits.throwOnFieldError && shown.startsWith("1 error");
    const title = excused ? "1 error" : server.title(id);
    return habits.kind === "deferred" ? `${title} ${server.blurb(id)}` : title;
  }

  #perform(): void {
    const random = this.#random;
    const server = this.#server;
    const { client, actions } = this.#controls;
    const index = random.below(SLOTS);
    const id = random.pick(IDS);
    const slot = this.#slots[index]!;
    const call = random.pick(server.open("query", "mutation", "subscription"));
    const which =
      call && `${call.request.operationName} ${call.id} (request ${server.calls.indexOf(call) + 1})`;
    const mount = () => this.#change(index, { habits: this.#habits(), id, visit: slot.visit + 1 });
    const choices: [weight: unknown, name: string, run: () => unknown][] = [
      [slot.habits ? 1 : 12, "mount", mount],
      [slot.habits && 1, "unmount", () => this.#change(index, { habits: undefined })],
      [slot.habits && 1, "remount", () => this.#change(index, { visit: slot.visit + 1 })],
      [slot.habits && 4, "variables", () => this.#change(index, { id })],
      [slot.hidden ? 4 : 2, "activity", () => this.#change(index, { hidden: !slot.hidden })],
      [call && 10, `deliver ${which}`, () => call.deliver()],
      [call?.request.kind === "query" && 1, `spoil ${which}`, () => call.deliver(true)],
      [call && call.request.kind !== "mutation" && 4, `fail ${which}`, () => call.fail()],
      [2, "reset errors and boundaries", () => this.#retry(true)],
      [1, "reset boundaries", () => this.#retry(false)],
      [actions[index]?.refetch && 1, `refetch in ${index}`, () => actions[index]!.refetch!()],
      [1, `rename ${id}`, () => client.mutate(Rename, { variables: { id } }).catch(() => {})],
      [1, `preload ${id}`, () => client.preload(queries.deferred, { variables: { id } })],
      [1, "collect", () => client.store.gc()],
      [1, "sign out by reset", () => this.#signOut(() => client.store.reset())],
      [1, "sign out in a transition", () => this.#signOut(() => startTransition(() => client.store.reset()))],
      [1, "sign out by scope", () => this.#signOut(() => this.#controls.setScope(server.user))],
    ];
    const [, name, run] = random.pick(choices.flatMap((each) => Array(Number(each[0] ?? 0)).fill(each)));
    this.log.push(name);
    this.#actions++;
    run();
  }

  #habits(): Habits {
    const random = this.#random;
    const suspense = random.chance(0.7);
    const keepPreviousData = random.chance(0.2);
    const fetchPolicy = random.pick(POLICIES);
    return {
      kind: random.pick(["plain", "plain", "deferred", "deferred", "subscription"]),
      fetchPolicy,
      suspense,
      keepPreviousData,
      throwOnFieldError: random.chance(0.2),
      // Once it is mounted, new headers are a new reader, which under another policy would send on every render.
      traced: suspense && !keepPreviousData && fetchPolicy === "cache-first" && random.chance(0.3),
    };
  }

  /** A transition that is still waiting is abandoned by the next change to its slot. */
  #change(index: number, changes: Partial<Slot>): void {
    const slot = { ...this.#slots[index]!, ...changes };
    const transition = this.#random.chance(0.35);
    this.log.push(`  slot ${index}${transition ? ", in a transition" : ""}: ${JSON.stringify(changes)}`);
    this.#slots[index] = slot;
    const set = () => this.#controls.setSlot[index]!(slot);
    if (transition) startTransition(set);
    else set();
  }

  #signOut(how: () => void): void {
    this.#server.user++;
    this.#server.spoiled.clear();
    how();
  }

  #retry(resetErrors: boolean): void {
    if (resetErrors) this.#controls.client.resetErrors();
    for (const button of this.#container.querySelectorAll("button")) button.click();
  }

  async #answerAll(): Promise<void> {
    for (let turn = 0; ; turn++) {
      const open = this.#server.open("query", "mutation");
      if (!open.length) return;
      expect(turn, "payloads until the network is quiet").toBeLessThan(60);
      await step(() => this.#random.pick(open).deliver());
      this.log.push(`  shows ${JSON.stringify(this.#texts())} after ${this.#server.calls.length} requests`);
    }
  }

  async #wait(milliseconds: number): Promise<void> {
    this.log.push(`wait ${milliseconds}`);
    if (milliseconds < LONG) return step(() => {}, milliseconds);
    // React 19 can retry two suspended boundaries in turn without a pause, so the clock leaps over most of a long wait.
    await step(() => {});
    await step(() => (setTimeout as any).clock.jump(milliseconds));
  }

  #texts(): string[] {
    return [...this.#container.children].map(visibleText);
  }

  #noteLeaks(): void {
    const shown = visibleText(this.#container).match(/user\d+/g) ?? [];
    this.#leaks.push(...shown.filter((name) => name !== `user${this.#server.user}`));
  }
}
