import type { Exchange } from "../client/exchange.ts";
import { trackerOf } from "../client/tracker.ts";
import type { Result, WatchSettings } from "../client/types.ts";
import type { Source } from "../react/source.ts";
import { isListed, isStored, Entity } from "../store/entity.ts";
import { inspect } from "../store/inspect.ts";
import type { Operation } from "../store/operation.ts";
import type { Plan } from "../store/plan.ts";
import { storedValue } from "../store/refs.ts";
import { failure, networkFailure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import { isList } from "../support/json.ts";
import { Page } from "./page.ts";
import { afterResponse } from "./request.ts";
import { ServedResponse } from "./served-response.ts";
import { nameOf, operationNamed, publicPayload, rejectionIn } from "./wire.ts";
import type { Handle, PageEvent } from "./wire.ts";

/** One request's server rendering. It records what its hooks fetch, for the browser. */
export class ServerPage extends Page {
  readonly onServer = true;
  #events: PageEvent[] = [];
  readonly #fetched: ServedResponse[] = [];

  /** The events since the last call, as JSON. */
  drain(): string | undefined {
    const events = this.#events;
    this.#events = [];
    return events.length ? JSON.stringify(events) : undefined;
  }

  /** Resolves when the hooks' requests so far have ended; nothing if they all have. */
  unfinished(): Promise<unknown> | undefined {
    const open = this.#fetched.filter(({ exchange }) => !exchange.ended);
    return open.length ? Promise.all(open.map((served) => served.until())) : undefined;
  }

  /** Each query gets one response of its own, whatever its readers' policies. */
  handOver(operation: Operation, settings: WatchSettings): Exchange | undefined {
    const known = this.shown.get(operation);
    if (known) return known.exchange;
    const { fetchPolicy = "cache-first" } = settings;
    const plan = operation.plan("full");
    const { missing, partial, stale, errors } = inspect(operation.root, plan);
    if (fetchPolicy === "cache-only" && missing) return undefined;
    const cached =
      fetchPolicy === "cache-only" ||
      (fetchPolicy === "cache-first" && !(missing || partial || stale || errors));

    const served = new ServedResponse(operation, true, undefined, settings);
    const request = this.#fetched.push(served);
    this.shown.set(operation, served);
    this.#events.push({ request, query: nameOf(operation), cached: cached || undefined });
    if (cached) {
      // The store's answer goes as a response too: the browser's store may have changed by the time it hydrates.
      const payload = { data: jsonOf(operation.root, plan) };
      this.#events.push({ request, cached, payload }, { request });
      // Nothing is mounted on the server, so this may notify during a render.
      served.receiveCopy(payload);
    } else void this.#relay(request, served.exchange);
    return served.exchange;
  }

  override useQuerySource(
    live: Source<Result>,
    operation: Operation | undefined,
    suspends: boolean,
  ): Source<Result> {
    // No refetch for missing data: the HTML would not show its answer, and nothing would abort it.
    if (operation) trackerOf(operation).offline = true;
    return super.useQuerySource(live, operation, suspends);
  }

  protected take({ query, chain }: Handle): void {
    const operation = operationNamed(this.engine.cache, query);
    const served = new ServedResponse(operation, true);
    if (!this.shown.has(operation)) this.shown.set(operation, served);
    void served.consume(chain).then(() => served.exchange.fail(cutShort(operation)));
  }

  async #relay(request: number, exchange: Exchange): Promise<void> {
    const controller = new AbortController();
    afterResponse(() => (exchange.abort(), controller.abort()));
    try {
      for await (const payload of this.engine.send(exchange.operation, exchange.options, controller.signal)) {
        this.#events.push({ request, payload: publicPayload(payload) });
        exchange.receive(payload);
        if (exchange.ended) break;
      }
      exchange.breakOff();
    } catch (error) {
      const rejection = !exchange.started && rejectionIn(error);
      if (rejection) this.#events.push({ request, payload: publicPayload(rejection) });
      exchange.fail(networkFailure(error));
    }
    this.#events.push({ request });
    controller.abort();
  }
}

/** Stored data in the form of a response. */
function jsonOf(value: unknown, plan: Plan, listKey = ""): unknown {
  if (isList(value)) return value.filter((item) => isListed(item, listKey)).map((item) => jsonOf(item, plan));
  if (!(value instanceof Entity) || !isStored(value)) return value === null ? null : undefined;
  const fields = plan.shapeOf(value).fields.map((field) => {
    const stored = storedValue(plan.operation.cache, value, field);
    return [field.alias, field.plan ? jsonOf(stored, field.plan, field.key) : stored];
  });
  return { __typename: value.typename, ...Object.fromEntries(fields) };
}

function cutShort({ document }: Operation): TesseraError {
  return failure(
    "NETWORK",
    `The preloaded response of ${document!.name ?? "a query"} ended early, so the browser will fetch it.`,
    "The `onError` of the factory given to createServerClient sees the cause.",
  );
}
