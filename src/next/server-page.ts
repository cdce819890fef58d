import type { ClientRequest } from "../client/requests/request.ts";
import { requestsOf } from "../client/requests/operation-requests.ts";
import type { Result, WatchSettings } from "../client/types.ts";
import type { Source } from "../react/source.ts";
import { shapeOfRecord } from "../store/identity/shapes.ts";
import type { Operation } from "../store/operation.ts";
import type { Plan } from "../plan/types.ts";
import type { FieldValues } from "../store/read/field-values.ts";
import { isListed, isStored } from "../store/records/annotations.ts";
import { StoreRecord } from "../store/records/record.ts";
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
    const open = this.#fetched.filter(({ request }) => !request.ended);
    return open.length ? Promise.all(open.map((served) => served.until())) : undefined;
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

    const served = new ServedResponse(operation, true, undefined, settings);
    const number = this.#fetched.push(served);
    this.shown.set(operation, served);
    this.#events.push({ request: number, query: nameOf(operation), cached: cached || undefined });
    if (cached) {
      // The store's answer goes as a response too: the browser's store may have changed by the time it hydrates.
      const payload = { data: jsonOf(operation.root, plan, reader.values) };
      this.#events.push({ request: number, cached, payload }, { request: number });
      // Nothing is mounted on the server, so this may notify during a render.
      served.receiveCopy(payload);
    } else void this.#relay(number, served.request);
    return served.request;
  }

  override useQuerySource(
    live: Source<Result>,
    operation: Operation | undefined,
    suspends: boolean,
  ): Source<Result> {
    // No refetch for missing data: the HTML would not show its answer, and nothing would abort it.
    if (operation) requestsOf(operation).offline = true;
    return super.useQuerySource(live, operation, suspends);
  }

  protected take({ query, chain }: Handle): void {
    const operation = operationNamed(this.dispatcher.operations, query);
    const served = new ServedResponse(operation, true);
    if (!this.shown.has(operation)) this.shown.set(operation, served);
    void served.consume(chain).then(() => served.request.fail(cutShort(operation)));
  }

  async #relay(number: number, request: ClientRequest): Promise<void> {
    const controller = new AbortController();
    afterResponse(() => {
      request.abort();
      controller.abort();
    });
    try {
      for await (const payload of this.dispatcher.send(
        request.operation,
        request.plan.options,
        controller.signal,
      )) {
        this.#events.push({ request: number, payload: publicPayload(payload) });
        request.receive(payload);
        if (request.ended) break;
      }
      request.breakOff();
    } catch (error) {
      const rejection = !request.answered && rejectionIn(error);
      if (rejection) this.#events.push({ request: number, payload: publicPayload(rejection) });
      request.fail(networkFailure(error));
    }
    this.#events.push({ request: number });
    controller.abort();
  }
}

/** Stored data in the form of a response. */
function jsonOf(value: unknown, plan: Plan, values: FieldValues, listKey = ""): unknown {
  if (isList(value))
    return value.filter((item) => isListed(item, listKey)).map((item) => jsonOf(item, plan, values));
  if (!(value instanceof StoreRecord) || !isStored(value)) return value === null ? null : undefined;
  const fields = shapeOfRecord(plan, value).fields.map((field) => {
    const stored = values.look(value, field, plan.context).value;
    return [field.alias, field.plan ? jsonOf(stored, field.plan, values, field.key) : stored];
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
