import type { Operation } from "../../store/operation.ts";
import type { Version } from "../../store/order/transactions.ts";
import type { Listener } from "../../store/records/notifier.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { SPREAD } from "../../store/write/failed-parts.ts";
import { ensure } from "../../support/collections.ts";
import type { TesseraError } from "../../support/errors.ts";
import { dispatcherOf } from "./dispatcher.ts";
import type { SendOptions } from "./dispatcher.ts";
import type { FragmentPlace, Losses } from "./losses.ts";
import { partRequests } from "./part-requests.ts";
import type { PartRequest } from "./part-requests.ts";
import type { ClientRequest } from "./request.ts";
import type { Sender } from "./sender.ts";

/** What repairs need of an operation's requests. */
export interface Repairable extends Sender {
  readonly losses: Losses;
  readonly latest: ClientRequest | undefined;
  readonly busy: boolean;
  readonly watched: boolean;
  reload(reason: "repair", options: SendOptions, round: number): void;
  changed(): void;
}

/**
 * What a repair of this round takes from a reader is not asked for again. Most repairs count as the last at once.
 * One of a paged list does not: it may bring more rows than another reader has the fields for, who then needs a turn.
 */
export const LAST_ROUND = 3;

/** A reader's missing data. Without a place, it is the query's own. */
export interface Need {
  readonly since: number;
  /** The round of repairs that took it away, or 0. */
  readonly round: number;
  readonly place?: FragmentPlace;
}

/** Sends for data that a reader lacks and no request owes: for one part, just that; otherwise the query. Each once. */
export class Repairs {
  readonly #requests: Repairable;
  readonly #operation: Operation;
  /** What has been asked for since the last round. */
  #needs: Need[] = [];
  /** When the store was last found to lack nothing that the query would bring. */
  #checkedAt = 0;
  /** The store's contents for which it has decided to wait until some other request ends. */
  #waitingAt: Version | undefined;
  /** By record and fragment, when a narrow request was last tried. */
  readonly #narrowedAt = new WeakMap<StoreRecord, Map<string, number>>();

  constructor(requests: Repairable) {
    this.#requests = requests;
    this.#operation = requests.operation;
  }

  /** Whether everything has been tried since the data went missing. */
  isExhausted(need: Omit<Need, "round">): boolean {
    return this.#checkedAt > need.since || (this.#askedWhole(need) && !this.#canNarrow(need));
  }

  /** Readers that find data missing in one pass share their requests. */
  ask(need: Need): void {
    if (this.#waitingAt === this.#operation.store.transactions.version) return;
    if (this.#needs.push(need) === 1) queueMicrotask(() => this.#run());
  }

  /** Asks for a fragment that is stored with errors: by the query's first page, or for a row on a later one, narrowly. */
  async refetch(place: FragmentPlace): Promise<void> {
    const requests = this.#requests;
    const part = partRequests(this.#operation, [place]).find(({ onLaterPage }) => onLaterPage);
    const narrow = part && (await ending(this.#sendPart(part)));
    if (narrow && !(narrow.error && isRefusal(narrow.error))) return;
    await ending(
      requests.fetch({ reason: "refetch", options: requests.options, intent: { pages: { kind: "keep" } } }),
    );
  }

  #askedWhole({ since }: Omit<Need, "round">): boolean {
    const { latest } = this.#requests;
    return !!latest && latest.sentAt > since && latest.pages === "renewed";
  }

  #canNarrow({ since, place }: Omit<Need, "round">): boolean {
    if (!place || !this.#operation.document!.incremental) return false;
    return (this.#narrowedAt.get(place.record)?.get(place.name) ?? 0) < since;
  }

  #run(): void {
    const requests = this.#requests;
    const operation = this.#operation;
    const { reader, transactions, order, notifier } = operation.store;
    const needs = this.#needs;
    this.#needs = [];
    if (requests.busy || !requests.watched) return;
    const found = reader.inspect(operation.root, operation.plan("full"), () => {});
    const { open, afterRequest } = dispatcherOf(operation);
    // Another query's stream, or the mutation behind an incomplete optimistic change, may yet bring the rest.
    if ((found.unfinished && open.size) || (transactions.layers.size && !this.#lacksUntouchedData())) {
      this.#waitingAt = transactions.version;
      return void afterRequest.add(this.#askAgain);
    }
    const wantsWhole = found.missing || found.short || needs.some((need) => !this.#canNarrow(need));
    const round = found.paged ? 1 + needs.reduce((most, need) => Math.max(most, need.round), 0) : LAST_ROUND;
    if (found.whole) this.#checkedAt = order.tick();
    else if (wantsWhole && needs.some((need) => !this.#askedWhole(need)))
      requests.reload("repair", requests.options, round);
    else this.#sendParts(needs.filter((need) => this.#canNarrow(need)).map(({ place }) => place!));
    requests.changed();
    notifier.flush();
  }

  /** The response that has ended may have mended what the readers lacked. If not, they ask again. */
  readonly #askAgain: Listener = {
    notify: () => {
      dispatcherOf(this.#operation).afterRequest.delete(this.#askAgain);
      this.#waitingAt = undefined;
      this.#requests.changed();
    },
  };

  /** Whether data is missing beneath the optimistic changes, in a record that none of them has written. */
  #lacksUntouchedData(): boolean {
    const operation = this.#operation;
    const { transactions, reader } = operation.store;
    let untouched = false;
    const note = (record: StoreRecord): void => {
      untouched ||= ![...transactions.layers].some(({ footprint }) => footprint.written.has(record));
    };
    const { partial, short } = transactions.run(() =>
      reader.inspect(operation.root, operation.plan("full"), note),
    );
    return partial || short || untouched;
  }

  #sendParts(places: readonly FragmentPlace[]): void {
    const own = this.#operation;
    const byOperation = new Map<Operation, FragmentPlace[]>();
    for (const place of places) {
      ensure(this.#narrowedAt, place.record, () => new Map()).set(place.name, own.store.order.tick());
      // Only the request that brought a row of a merged list knows which page that was.
      const sent = this.#requests.losses.of(place, own, 0)?.operation;
      const merged =
        sent?.document === own.document && Object.values(own.options.fields ?? {}).some(({ merge }) => merge);
      ensure(byOperation, merged ? sent! : own, () => []).push(place);
    }
    for (const [owner, its] of byOperation) for (const part of partRequests(owner, its)) this.#sendPart(part);
  }

  #sendPart({ operation, way, places }: PartRequest): ClientRequest {
    const { losses, options } = this.#requests;
    const { headers, extensions } = options;
    const intent = { pages: { kind: "keep" }, way } as const;
    const request = this.#requests.fetch(
      { reason: "repair", options: { headers, extensions }, intent, round: LAST_ROUND, excuses: isRefusal },
      operation,
    );
    request.observers.add({
      progressed({ state, sentAt }) {
        if (state.kind !== "failed" || isRefusal(state.error)) return;
        for (const { record, name } of places)
          losses.add(record, SPREAD + name, { ...state, sentAt, operation });
      },
    });
    return request;
  }
}

function ending(request: ClientRequest): Promise<ClientRequest> {
  return new Promise((resolve) => {
    if (request.ended) resolve(request);
    request.observers.add({ progressed: () => request.ended && resolve(request) });
  });
}

/** A manifest, an allow-list or the schema does not take the narrow text. The whole query is sent in its place. */
function isRefusal({ code, status = 0 }: TesseraError): boolean {
  return (
    code === "DOCUMENT" ||
    code === "GRAPHQL" ||
    (code === "HTTP" && status >= 400 && status < 500 && status !== 401)
  );
}
