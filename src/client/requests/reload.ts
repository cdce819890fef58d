import type { PageWindow, ShapeField } from "../../plan/types.ts";
import { startOf } from "../../plan/window.ts";
import { isNewer, pagesOf, setPages } from "../../store/lists/pages.ts";
import type { Run } from "../../store/lists/pages.ts";
import { discard, nextPage, stagedRun, swapIn } from "../../store/lists/staging.ts";
import type { NextPage } from "../../store/lists/staging.ts";
import type { Operation } from "../../store/operation.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import type { WriteIntent } from "../../store/write/parts.ts";
import { partFailure } from "../../store/write/write-errors.ts";
import { NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError, TesseraError } from "../../support/errors.ts";
import { offsetAfter } from "./fetch-more.ts";
import { canPage, requestPage } from "./pages.ts";
import type { ClientRequest, RequestObserver } from "./request.ts";
import { routeInResponse, variableFor, withChanged } from "./routes.ts";
import type { Route } from "./routes.ts";
import type { Sender } from "./sender.ts";

/** A paged list in which a reload is building a new run. */
interface StagedList {
  readonly holder: StoreRecord;
  readonly key: string;
  readonly window: PageWindow;
  /** The field that has the paging arguments. */
  readonly paged: ShapeField;
  readonly owner: Operation;
  /** The way to the holder. */
  readonly route: Route;
  /** The pages that have been asked for, so that a server which repeats itself cannot keep this going. */
  readonly asked: Set<string>;
}

/** Follows a query's response with as many pages as its lists had, and then swaps them all in at once. */
export class Reload implements RequestObserver {
  /** Why the rows on screen have stayed as they were. */
  error: TesseraError | undefined;
  /** The errors of the pages after the first. */
  laterErrors: readonly GraphQLFormattedError[] = NONE;
  #current: ClientRequest | undefined;
  readonly #sender: Sender;
  readonly #stage: number;
  readonly #first: ClientRequest;
  /** That of the first request, which each further page shares. */
  readonly #intent: WriteIntent;
  readonly #lists: StagedList[] = [];

  constructor(sender: Sender, first: ClientRequest, stage: number) {
    // The further pages of a repair belong to its round.
    const { round } = first.plan;
    this.#first = first;
    this.#sender = {
      operation: sender.operation,
      get options() {
        return sender.options;
      },
      fetch: (plan, operation) => sender.fetch({ ...plan, round }, operation),
    };
    this.#stage = stage;
    this.#intent = first.plan.intent;
    this.#follow(first);
  }

  get ended(): boolean {
    return !this.#current;
  }

  progressed(request: ClientRequest): void {
    if (!request.ended) return;
    this.#noteLists(request);
    if (request.plan.intent.further) this.laterErrors = [...this.laterErrors, ...request.errors];
    this.#sender.operation.store.transactions.afterCommit(() => this.#advance(request));
  }

  #follow(request: ClientRequest): void {
    this.#current = request;
    request.observers.add(this);
  }

  #noteLists({ response, operation }: ClientRequest): void {
    for (const [object, keys] of response?.tree.staged ?? NONE) {
      const holder = object.record;
      for (const field of object.shape.fields) {
        const { key, window } = field;
        if (!window || !keys.has(key) || !stagedRun(pagesOf(holder, key), this.#stage, startOf(window)))
          continue;
        const start = startOf(window);
        if (
          this.#lists.some(
            (list) => list.holder === holder && list.key === key && startOf(list.window) === start,
          )
        )
          continue;
        const paged = window.lists.length ? object.via! : field;
        this.#lists.push({
          holder,
          key,
          window,
          paged,
          owner: operation,
          route: routeInResponse(object),
          asked: new Set(),
        });
      }
    }
  }

  /** A request can end well though its page has failed: with a null for the rows, or a stream that was given up. */
  #pageFailure({ errors, sentAt, plan }: ClientRequest): TesseraError | undefined {
    if (!errors.length) return undefined;
    const pages = this.#lists.flatMap(
      ({ holder, key, window }) =>
        stagedRun(pagesOf(holder, key), this.#stage, startOf(window))?.pages ?? NONE,
    );
    const rowless = plan.intent.further && !pages.some((page) => page.sentAt === sentAt);
    return rowless || pages.some(({ unfinished }) => unfinished) ? partFailure(errors) : undefined;
  }

  #advance(ended: ClientRequest): void {
    const error = ended.error ?? this.#pageFailure(ended);
    // A page whose text the server may not be sent leaves the list shorter, but right.
    if (error && (error.code !== "DOCUMENT" || !this.#lists.length)) return this.#finish(error);
    for (const list of error ? NONE : this.#lists) {
      const request = this.#requestNext(list);
      if (request) return this.#follow(request);
    }
    this.#finish(undefined);
  }

  #requestNext(list: StagedList): ClientRequest | undefined {
    const { holder, key, window, owner, route, asked } = list;
    const find = (): Run | undefined => stagedRun(pagesOf(holder, key), this.#stage, startOf(window));
    const offset = window.by === "offset" ? offsetAfter(owner, key, find) : undefined;
    const next = owner.store.transactions.run(() => {
      const staged = find();
      return staged && nextPage(pagesOf(holder, key)!, staged, key, offset);
    });
    if (!next || asked.has(startOf(next))) return undefined;
    asked.add(startOf(next));
    const byVariable = window.by === "offset" || !!owner.document!.documentId;
    const operation = byVariable ? withNextPage(list, next) : undefined;
    if (operation) {
      const { headers, extensions } = this.#sender.options;
      return this.#sender.fetch(
        { reason: "page", options: { headers, extensions }, intent: { ...this.#intent, further: true } },
        operation,
      );
    }
    if (window.by === "offset" || !canPage(owner, route)) return undefined;
    return requestPage(this.#sender, {
      owner,
      route,
      backward: next.backward,
      cursor: next.from,
      size: next.size,
      intent: this.#intent.pages,
    });
  }

  #finish(error: TesseraError | undefined): void {
    const { transactions } = this.#sender.operation.store;
    this.#current = undefined;
    this.error = error;
    if (!this.#lists.length) return;
    const origin = { kind: "query", sentAt: this.#stage, round: this.#first.plan.round } as const;
    transactions.run(() => this.#lists.splice(0).forEach((list) => this.#unstage(list)), origin);
  }

  #unstage({ holder, key, window }: StagedList): void {
    const pages = pagesOf(holder, key);
    const staged = stagedRun(pages, this.#stage, startOf(window));
    if (!pages || !staged) return;
    const list = this.error ? discard(pages, staged) : swapIn(pages, staged);
    if (isNewer(list, staged.start, this.#first.sentAt)) this.#first.pages = "superseded";
    setPages(this.#sender.operation.store.records, holder, key, list);
  }
}

/** The whole query for another page, as `fetchMore` would send it; nothing unless a variable says where pages start. */
function withNextPage(
  { owner, paged, window }: StagedList,
  { backward, from }: NextPage,
): Operation | undefined {
  const cursorName = backward ? "before" : "after";
  const variable = variableFor(paged, window.by === "offset" ? paged.policy!.paging!.offset : cursorName);
  return variable && backward === window.backward ? withChanged(owner, { [variable]: from }) : undefined;
}
