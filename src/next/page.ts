import { dispatcherOfClient } from "../client/client.ts";
import type { Dispatcher } from "../client/requests/dispatcher.ts";
import type { ClientRequest } from "../client/requests/request.ts";
import type { Client, Result, WatchSettings } from "../client/types.ts";
import type { AnyDocument } from "../document/types.ts";
import type { FragmentSource } from "../react/fragment-source.ts";
import type { Source } from "../react/source.ts";
import { bindingsOf } from "../react/bindings.ts";
import type { Hydration } from "../react/bindings.ts";
import type { Operation } from "../store/operation.ts";
import { checkPlainRefs } from "./plain-refs.ts";
import type { ServedResponse } from "./served-response.ts";
import { fragmentSnapshot, querySnapshot } from "./snapshots.ts";
import type { Rendering } from "./snapshots.ts";
import { useSnapshotSource } from "./use-snapshot-source.ts";
import type { Chain, Handle } from "./wire.ts";

/** What server rendering and the browser have in common: a client, and the responses that the HTML shows. */
export abstract class Page implements Hydration, Rendering {
  abstract readonly onServer: boolean;
  readonly client: Client;
  readonly shown = new Map<Operation, ServedResponse>();
  protected readonly dispatcher: Dispatcher;
  /** Back and forward render a `Preload` again with the same chain, whose payloads are old by then. */
  readonly #taken = new WeakSet<Chain>();

  constructor(client: Client) {
    this.client = client;
    this.dispatcher = dispatcherOfClient(client);
    bindingsOf(this.dispatcher).hydration = this;
  }

  abstract handOver(operation: Operation, settings: WatchSettings): ClientRequest | undefined;
  protected abstract take(handle: Handle, inHtml: boolean): void;

  /** Starts to store a preloaded response, once. */
  preloaded(handle: Handle, inHtml: boolean): void {
    if (this.#taken.has(handle.chain)) return;
    this.#taken.add(handle.chain);
    this.take(handle, inHtml);
  }

  useQuerySource(live: Source<Result>, operation: Operation | undefined, suspends: boolean): Source<Result> {
    // oxlint-disable-next-line react/rules-of-hooks -- `useQuery` calls this as a hook.
    return useSnapshotSource(live, () => querySnapshot(this, live, operation, suspends));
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
}
