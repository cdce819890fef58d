import { dispatcherOfClient } from "../client/client.ts";
import type { Dispatcher } from "../client/requests/dispatcher.ts";
import type { ClientRequest, RequestPlan } from "../client/requests/request.ts";
import type { Client, Result, WatchSettings } from "../client/types.ts";
import type { AnyDocument } from "../document/types.ts";
import { bindingsOf } from "../react/bindings.ts";
import type { Hydration, QueryReader } from "../react/bindings.ts";
import type { FragmentSource } from "../react/fragment-source.ts";
import type { Source } from "../react/source.ts";
import type { Operation } from "../store/operation.ts";
import { ensure } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { Meeting, Scope } from "./contexts.ts";
import type { Delivery } from "./delivery.ts";
import type { Host } from "./host.ts";
import { checkPlainRefs } from "./plain-refs.ts";
import type { ServedResponse } from "./served-response.ts";
import type { Share } from "./share/marker.ts";
import { SharedObject } from "./share/shared-object.ts";
import { useSharedRefs } from "./share/use-shared-refs.ts";
import { fragmentSnapshot, querySnapshot } from "./snapshots.ts";
import type { Rendering } from "./snapshots.ts";
import { useSnapshotSource } from "./use-snapshot-source.ts";
import type { Chain, PreloadHandle } from "./wire.ts";
import { WriteClock } from "./write-clock.ts";

/** What server rendering and the browser have in common: a client, and the responses that the HTML shows. */
export abstract class Page implements Hydration, Rendering {
  abstract readonly onServer: boolean;
  readonly client: Client;
  readonly shown = new Map<Operation, ServedResponse>();
  readonly shownAlone = new Map<Operation, ServedResponse[]>();
  protected readonly dispatcher: Dispatcher;
  protected readonly host: Host;
  protected readonly clock: WriteClock;
  /** Back and forward render a `Preloaded` again with the same chain, whose payloads are old by then. */
  readonly #deliveries = new WeakMap<Chain, Delivery>();
  readonly #shared = new WeakMap<Share, SharedObject>();

  constructor(client: Client, host: Host) {
    this.client = client;
    this.host = host;
    this.dispatcher = dispatcherOfClient(client);
    this.clock = new WriteClock(this.dispatcher);
    bindingsOf(this.dispatcher).hydration = this;
  }

  abstract handOver(operation: Operation, settings: WatchSettings): ClientRequest | undefined;
  protected abstract take(handle: PreloadHandle, meeting: Meeting): Delivery;
  protected abstract takeShared(object: SharedObject, meeting: Meeting): void;

  /** A render in this scope has committed. */
  enter(_scope: Scope): void {}

  /** Starts to store a preloaded response, once. */
  preloaded(handle: PreloadHandle, meeting: Meeting): Delivery {
    if (typeof handle?.chain?.then !== "function") {
      throw failure(
        "DOCUMENT",
        "Preloaded was given no handle, or one that has lost its promises.",
        process.env.NODE_ENV !== "production" &&
          "Pass what `preloadHandle` gives, through a framework that streams promises. JSON cannot carry it.",
      );
    }
    return ensure(this.#deliveries, handle.chain, () => this.take(handle, meeting));
  }

  useRefs(given: unknown): unknown {
    // oxlint-disable-next-line react/rules-of-hooks -- The hooks that take refs call this as a hook.
    return useSharedRefs(given, this.#open);
  }

  readonly #open = (share: Share, meeting: Meeting): SharedObject =>
    ensure(this.#shared, share, () => {
      const object = new SharedObject(this.dispatcher.operations, share, this.host);
      // This is a render, and its readers need the first payload now.
      this.dispatcher.operations.store.notifier.postpone(() => this.takeShared(object, meeting));
      const served = object.delivery.recipient?.served;
      if (served?.history) ensure(this.shownAlone, object.home, () => []).push(served);
      return object;
    });

  useQuerySource(live: Source<Result>, reader: QueryReader): Source<Result> {
    // oxlint-disable-next-line react/rules-of-hooks -- `useQuery` calls this as a hook.
    const source = useSnapshotSource(live, () => querySnapshot(this, live, reader));
    this.steer(source.getSnapshot().error);
    return source;
  }

  useFragmentSource<State>(
    live: Source<State>,
    fragment: AnyDocument,
    ref: unknown,
    suspends = false,
  ): Source<State> {
    const typed = live as FragmentSource;
    // oxlint-disable-next-line react/rules-of-hooks -- `useFragment` calls this as a hook.
    const source = useSnapshotSource(typed, () => fragmentSnapshot(this, typed, fragment, ref, suspends));
    if (suspends && source.getSnapshot().error) checkPlainRefs(typed, fragment);
    return source as Source<State>;
  }

  /** Throws the framework's own error, if that is behind a failure. */
  protected steer(error: unknown): void {
    const steering = error && this.host.steeringIn(error);
    if (steering) throw steering;
  }

  /** The plan of a response at a place in the write order. `onError` hears neither of steering nor of a visitor who left. */
  protected planAt(sentAt: number): Partial<RequestPlan> {
    return { sentAt, excuses: (error) => error.code === "ABORTED" || !!this.host.steeringIn(error) };
  }
}

/** Whether a value is a client that no page has taken. */
export function isUnusedClient(client: Client | undefined): client is Client {
  const dispatcher = client && dispatcherOfClient(client);
  return !!dispatcher && !bindingsOf(dispatcher).hydration;
}
