import { dispatcherOfClient } from "../../client/client.ts";
import type { Dispatcher } from "../../client/requests/dispatcher.ts";
import { heldRequests } from "../../client/requests/operation-requests.ts";
import type { ClientRequest } from "../../client/requests/request.ts";
import type { Client, FragmentState } from "../../client/types.ts";
import type { FragmentWatcher } from "../../client/watchers/fragment-watcher.ts";
import type { ResponseEvent } from "../../incremental/events.ts";
import { causeOf, UNKNOWN_CAUSE } from "../../observe/causes.ts";
import { hubOf } from "../../observe/hub.ts";
import type { Audience } from "../../observe/hub.ts";
import { Trace } from "../../observe/trace.ts";
import type { ClientEvent } from "../../observe/types.ts";
import type { StoreParts } from "../../store/parts.ts";
import { ensure } from "../../support/collections.ts";
import { guarded } from "../../support/guarded.ts";
import { Faults } from "./faults.ts";
import { Fragments } from "./fragments.ts";
import { RequestLog } from "./log.ts";

/** All that the panel knows of one client. It listens from its making until its last panel is removed. */
export class Probe implements Audience {
  readonly dispatcher: Dispatcher;
  readonly store: StoreParts;
  readonly log = new RequestLog();
  readonly faults = new Faults();
  readonly fragments: Fragments;
  readonly #ids = new WeakMap<object, number>();
  readonly #panels = new Set<(event?: ClientEvent) => void>();
  #stop: (() => void) | undefined;

  constructor(dispatcher: Dispatcher) {
    this.dispatcher = dispatcher;
    this.store = dispatcher.operations.store;
    this.fragments = new Fragments(this.store);
    this.#start();
  }

  /** `onChange` may be called during a render or a write, so it must only take note. */
  subscribe(onChange: (event?: ClientEvent) => void): () => void {
    this.#panels.add(onChange);
    this.#start();
    return () => {
      this.#panels.delete(onChange);
      // StrictMode subscribes again before this runs.
      queueMicrotask(() => this.#panels.size || this.#end());
    };
  }

  idOf(request: object): number | undefined {
    return this.#ids.get(request);
  }

  /** The ids of the requests that have a part held. */
  heldIds(): Set<number | undefined> {
    const held = [...this.dispatcher.open].filter((each) => this.faults.isHolding(each as ClientRequest));
    return new Set(held.map((each) => this.idOf(each)));
  }

  hear(event: ClientEvent): void {
    this.log.hear(event);
    if (event.type === "reset") this.fragments.clear();
    for (const onChange of this.#panels) onChange(event);
  }

  opened(request: ClientRequest, trace: Trace): void {
    this.#ids.set(request, trace.id);
    guarded(() => this.fragments.opened(request));
  }

  sift(request: ClientRequest, events: ResponseEvent[]): ResponseEvent[] {
    return this.faults.sift(request, events);
  }

  withholds(request: ClientRequest): boolean {
    return this.faults.holdsEnd(request);
  }

  shown(watcher: FragmentWatcher, before: FragmentState, state: FragmentState): void {
    this.fragments.shown(watcher, before, state);
    for (const onChange of this.#panels) onChange();
  }

  #start(): void {
    if (this.#stop) return;
    this.#logEarlier();
    this.#stop = hubOf(this.dispatcher).add(this);
  }

  /** The responses that came with a server's HTML have ended before any component renders. */
  #logEarlier(): void {
    for (const [index, { latest }] of heldRequests(this.dispatcher).entries()) {
      if (!latest || !("at" in latest.state) || latest.operation.document!.kind !== "query") continue;
      const { operation, plan, state, error, errors } = latest;
      const cause = latest.answered ? causeOf(latest) : UNKNOWN_CAUSE;
      const trace = new Trace(-1 - index, operation, plan.options, cause, (event) => this.log.hear(event));
      trace.end(state.kind, error, errors);
      this.opened(latest, trace);
    }
  }

  #end(): void {
    this.faults.releaseAll();
    this.#stop?.();
    this.#stop = undefined;
    // It would hear neither of their ends nor of a reset.
    this.log.requests.clear();
    this.fragments.clear();
  }
}

const probes = /* @__PURE__ */ new WeakMap<Dispatcher, Probe>();

export function probeOf(client: Client): Probe {
  const dispatcher = dispatcherOfClient(client);
  return ensure(probes, dispatcher, () => new Probe(dispatcher));
}
