import type { Transport } from "tessera-graphql/core";
import { vi } from "vitest";
import { App } from "./app.ts";
import type { Feature } from "./features.ts";
import { checkScreens, Violation } from "./invariants.ts";
import { Network, rest } from "./network.ts";
import type { Exchange } from "./network.ts";
import { FIRST_ROWS, Server } from "./server.ts";
import type { Row } from "./server.ts";

export interface Settings {
  readonly features: readonly Feature[];
  /** Every history has all of the features, and not a random share. */
  readonly everyTime?: boolean;
  /** Goes between the client and the network. */
  readonly wrap?: (transport: Transport) => Transport;
}

/** What one screen may send to catch up: a reload of every row by the smallest pages, and a repair. */
const REQUESTS_PER_ROW = 2;

/** Time stands still unless a step moves it. `setImmediate` stays real, to wait for promises. */
export function useWorldTimers(): void {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
}

/** A server, a network and an app, with a record of what they did. */
export class World {
  readonly settings: Settings;
  readonly server = new Server();
  readonly network = new Network(this.server);
  readonly log: string[] = [];
  app: App;
  /** `of` is the server's list, if the store was known to agree with it. */
  #saved: { readonly json: string; readonly of: readonly Row[] | undefined } | undefined;
  readonly #warn = vi
    .spyOn(console, "warn")
    .mockImplementation(() => {})
    .mockClear();
  #loggedRequests = 0;
  readonly #loggedScreens = new Map<string, string>();

  constructor(settings: Settings) {
    this.settings = settings;
    this.app = this.#openApp();
  }

  get hasSnapshot(): boolean {
    return !!this.#saved;
  }

  /** Lets the client react to what has just happened, and checks what it shows then. */
  async observe(): Promise<void> {
    await rest();
    this.#record();
    const [rejection] = this.network.rejections;
    if (rejection) throw new Violation("invalid request", rejection.message);
    // The app follows the manual, so no warning is deserved.
    const [warning] = this.#warn.mock.calls;
    if (warning) throw new Violation("warning", String(warning[0]));
    checkScreens(this);
  }

  /** Delivers payloads, oldest request first, until there are none. */
  async drain(): Promise<void> {
    const { network, app, server } = this;
    // A refetch goes on after its screen has left.
    const senders = app.screens.size + network.busy.filter(({ request }) => request.kind === "query").length;
    const limit = network.exchanges.length + senders * (server.rows.length + 1) * REQUESTS_PER_ROW;
    for (let [next] = network.busy; next; [next] = network.busy) {
      if (network.exchanges.length > limit) throw new Violation("unbounded", "The requests do not stop.");
      this.log.push(`    ${next.name} arrives`);
      await this.deliver(next);
    }
  }

  /** Hands over one payload. A further page that fails must take no list away. */
  async deliver(exchange: Exchange | undefined): Promise<void> {
    const listing = [...this.app.screens].filter(([, screen]) => screen.hasList);
    const failing = exchange?.isFurtherPage && !!exchange.waiting[0]?.errors;
    exchange?.deliver();
    await this.observe();
    const [name] = listing.find(([, screen]) => !screen.hasList) ?? [];
    if (name && failing) throw new Violation("erased", `${exchange.name} took the list of ${name}.`);
  }

  save(): void {
    const json = JSON.stringify(this.app.client.store.extract());
    this.#saved = { json, of: this.network.busy.length ? undefined : this.server.rows };
  }

  restore(): void {
    if (!this.#saved) return;
    const { json, of } = this.#saved;
    const { app } = this;
    app.client.store.batch(() => {
      app.client.store.restore(JSON.parse(json));
      if (of !== this.server.rows) app.invalidateAll();
    });
    for (const screen of app.screens.values()) screen.owed = FIRST_ROWS;
  }

  /** As a reload of the page does: a new client, the saved store, and the same screens. */
  reopen(): void {
    const screens = [...this.app.screens];
    this.close();
    this.app = this.#openApp();
    this.restore();
    for (const [name, { view, options }] of screens) this.app.mount(name, view, options);
  }

  close(): void {
    this.app.close();
    for (const exchange of this.network.exchanges) exchange.fail();
  }

  #openApp(): App {
    const { features, wrap = (transport) => transport } = this.settings;
    const app = new App(wrap(this.network.transport));
    if (features.includes("subscription")) app.listen();
    return app;
  }

  #record(): void {
    const { exchanges } = this.network;
    for (const { name, request } of exchanges.slice(this.#loggedRequests)) {
      this.log.push(`      sends ${name} ${request.operationName} ${JSON.stringify(request.variables)}`);
    }
    this.#loggedRequests = exchanges.length;
    for (const [name, screen] of this.app.screens) {
      const shown = `${screen.data ? `[${screen.ids.join(" ")}]` : "nothing"}${screen.troubled ? ", and an error" : ""}`;
      if (this.#loggedScreens.get(name) !== shown) this.log.push(`      ${name} shows ${shown}`);
      this.#loggedScreens.set(name, shown);
    }
  }
}
