import { operationOfView } from "../../store/operation.ts";
import type { Operation } from "../../store/operation.ts";
import type { Dependent, View } from "../../store/read/view.ts";
import type { TesseraError } from "../../support/errors.ts";
import { requestsOf } from "../requests/operation-requests.ts";
import { connectionWindow, cursorOf, loadPage } from "../requests/pages.ts";
import { handled, sameOrNew } from "../result.ts";
import { BaseWatcher } from "./base-watcher.ts";

export interface PaginationState {
  readonly hasNext: boolean;
  readonly hasPrevious: boolean;
  readonly loadingNext: boolean;
  readonly loadingPrevious: boolean;
  /** Why the last page failed to load, until the next try. */
  readonly error: TesseraError | undefined;
}

export const NO_PAGES: PaginationState = {
  hasNext: false,
  hasPrevious: false,
  loadingNext: false,
  loadingPrevious: false,
  error: undefined,
};

type Direction = "next" | "previous";

/** Follows the ends of the rows that a connection shows, and the loads made through it. */
export class PaginationWatcher extends BaseWatcher<PaginationState> implements Dependent {
  readonly #connection: View;
  readonly #operation: Operation;
  /** How many pages are on their way. One may overlap the deferred parts of another. */
  readonly #loading: Record<Direction, number> = { next: 0, previous: 0 };
  #error: TesseraError | undefined;
  #state = NO_PAGES;
  #view: View | undefined;

  constructor(connection: View) {
    const operation = operationOfView(connection);
    super(operation.store);
    this.#connection = connection;
    this.#operation = operation;
    if (process.env.NODE_ENV !== "production" && !connectionWindow(connection)) {
      operation.store.warnings.warn(
        `usePagination was given a ${connection.record.typename} that is no connection, so it has no pages. Put @connection on the field, and pass the object that the result has for it. For offset pages, use fetchMore.`,
      );
    }
  }

  readonly loadNext = (count?: number): Promise<void> => this.#load("next", count);
  readonly loadPrevious = (count?: number): Promise<void> => this.#load("previous", count);

  invalidate(): void {
    this.store.notifier.add(this);
  }

  protected start(): void {}

  protected stop(): void {
    this.#view?.remove(this);
  }

  protected compute(): PaginationState {
    const { identities, reader } = this.store;
    const record = identities.live(this.#connection.record);
    const window = connectionWindow(this.#connection);
    this.stop();
    this.#view = reader.readPresence(record, this.#connection.plan);
    if (this.active) this.#view.add(this);
    const hasMore = (backward: boolean): boolean =>
      !!window && cursorOf(this.#operation, record, window, backward) !== undefined;
    this.#state = sameOrNew(this.#state, {
      hasNext: hasMore(false),
      hasPrevious: hasMore(true),
      loadingNext: this.#loading.next > 0,
      loadingPrevious: this.#loading.previous > 0,
      error: this.#error,
    });
    return this.#state;
  }

  #load(direction: Direction, count: unknown): Promise<void> {
    const { hasNext, hasPrevious } = this.compute();
    const loads = Number(direction === "next" ? hasNext : hasPrevious);
    const report = (change: number, error?: TesseraError): void => {
      this.#loading[direction] += change;
      this.#error = error?.code === "ABORTED" ? undefined : error;
      this.invalidate();
      this.store.notifier.flush();
    };
    // As an event handler, it is given the event.
    const size = typeof count === "number" ? count : undefined;
    const page = loadPage(requestsOf(this.#operation), this.#connection, direction === "previous", size);
    page.then(
      () => report(-loads),
      (error: TesseraError) => report(-loads, error),
    );
    if (loads) report(loads);
    return handled(page);
  }
}
