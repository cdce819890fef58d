import type { ClientRequest } from "../client/requests/request.ts";
import type { Result, WatchSettings } from "../client/types.ts";
import type { QueryReader } from "../react/bindings.ts";
import type { Source } from "../react/source.ts";
import type { Operation } from "../store/operation.ts";
import { aborted, networkFailure } from "../support/errors.ts";
import { Delivery } from "./delivery.ts";
import { Page } from "./page.ts";
import { requestsOfChains } from "./preload-handle.ts";
import { cutShort, ServedResponse } from "./served-response.ts";
import type { SharedObject } from "./share/shared-object.ts";
import { jsonOf } from "./stored-json.ts";
import { nameOf, operationNamed, publicPayload, rejectionIn, serverTime } from "./wire.ts";
import type { PageEvent, PageNews, PreloadHandle } from "./wire.ts";

/** One request's server rendering. It records what its hooks fetch, for the browser. */
export class ServerPage extends Page {
  readonly onServer = true;
  /** Hears that there is something to drain. */
  onEvent: (() => void) | undefined;
  #events: PageEvent[] = [];
  #count = 0;
  /** The hooks' requests, until their last event has been noted. */
  readonly #relays = new Set<Promise<void>>();
  #prerendered = false;

  /** The `PageNews` since the last call, as JSON. */
  drain(): string {
    const news: PageNews = { time: serverTime(), events: this.#events };
    this.#events = [];
    return JSON.stringify(news);
  }

  /** Resolves when the hooks' requests so far have ended; nothing if they all have. */
  unfinished(): Promise<unknown> | undefined {
    return this.#relays.size ? Promise.all(this.#relays) : undefined;
  }

  /** Each query gets one response of its own, whatever its readers' policies. */
  handOver(operation: Operation, settings: WatchSettings): ClientRequest | undefined {
    const known = this.shown.get(operation);
    if (known) return known.request;
    const { fetchPolicy = "cache-first" } = settings;
    const plan = operation.plan("full");
    const { reader } = operation.store;
    const { missing, whole, stale, errors } = reader.inspect(operation.root, plan);
    if (fetchPolicy === "cache-only" && missing) return undefined;
    const cached =
      fetchPolicy === "cache-only" || (fetchPolicy === "cache-first" && whole && !stale && !errors);

    const { sentAt } = this.clock.early(cached ? "copy" : "anonymous");
    const served = new ServedResponse(operation, true, { ...this.planAt(sentAt), options: settings });
    const number = ++this.#count;
    this.shown.set(operation, served);
    this.#note({ request: number, query: nameOf(operation), cached: cached || undefined });
    if (cached) {
      // The store's answer goes as a response too: the browser's store may have changed by the time it hydrates.
      const payload = { data: jsonOf(operation.root, plan, reader.values) };
      this.#note({ request: number, cached, payload });
      this.#note({ request: number });
      // Nothing is mounted on the server, so this may notify during a render.
      served.receiveCopy(payload);
    } else {
      const relay = Promise.race([this.#relay(number, served.request), served.until()]).then(() => {
        this.#relays.delete(relay);
        this.#note({ request: number });
      });
      this.#relays.add(relay);
    }
    return served.request;
  }

  override useQuerySource(live: Source<Result>, reader: QueryReader): Source<Result> {
    // No refetch for missing data: the HTML would not show its answer, and nothing would abort it.
    if (reader.entry) reader.entry.watcher.requests.offline = true;
    return super.useQuerySource(live, reader);
  }

  protected take({ query, chain }: PreloadHandle): Delivery {
    const operation = operationNamed(this.dispatcher.operations, query);
    const served = new ServedResponse(operation, true, this.planAt(this.clock.early("preload").sentAt));
    const delivery = new Delivery(chain, this.host);
    const source = requestsOfChains.get(chain);
    if (source) void this.host.attend(() => source.abort());
    if (!this.shown.has(operation)) this.shown.set(operation, served);
    delivery.to({ served, finish: () => served.request.fail(cutShort(operation)) });
    return delivery;
  }

  protected takeShared(object: SharedObject): void {
    const rank = object.share.sentAt === undefined ? "anonymous" : "preload";
    object.storeOnServer(this.planAt(this.clock.early(rank).sentAt), true);
  }

  #note(event: PageEvent): void {
    this.#events.push(event.payload && this.#prerendered ? { ...event, prerendered: true } : event);
    this.onEvent?.();
  }

  async #relay(number: number, request: ClientRequest): Promise<void> {
    const controller = new AbortController();
    const occasion = await this.host.attend(() => {
      // A reader that is suspended on it must end too, which only a failure makes it do.
      request.fail(aborted());
      controller.abort();
    });
    // Its reader stays suspended, as it would in the prerender that is being rehearsed.
    if (occasion === "rehearsal" || request.ended) return new Promise(() => {});
    this.#prerendered ||= occasion === "prerender";
    try {
      for await (const payload of this.dispatcher.send(
        request.operation,
        request.plan.options,
        controller.signal,
      )) {
        this.#note({ request: number, payload: publicPayload(payload) });
        request.receive(payload);
        if (request.ended) break;
      }
      request.breakOff();
    } catch (error) {
      const rejection = !request.answered && rejectionIn(error);
      if (rejection) this.#note({ request: number, payload: publicPayload(rejection) });
      request.fail(networkFailure(error));
    }
    controller.abort();
  }
}
