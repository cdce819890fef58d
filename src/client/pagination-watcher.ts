import { hiddenField } from "../document/definition.ts";
import type { Selection } from "../document/definition.ts";
import type { TesseraError } from "../support/errors.ts";
import { read } from "../store/reader.ts";
import type { Dependent, View } from "../store/view.ts";
import { cursorOf, loadPage } from "./pagination.ts";
import { handled, sameOrNew } from "./result.ts";
import { BaseWatcher } from "./watcher.ts";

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

function shown(name: string, selections?: readonly Selection[]): Selection {
  return { ...hiddenField(name, name, selections), hidden: false };
}

const PAGE_INFO = /* @__PURE__ */ (() => ({
  selections: [
    shown(
      "pageInfo",
      ["hasNextPage", "endCursor", "hasPreviousPage", "startCursor"].map((name) => shown(name)),
    ),
  ],
}))();

/** Follows a connection's page info, whether or not the result selects it, and the loads made through it. */
export class PaginationWatcher extends BaseWatcher<PaginationState> implements Dependent {
  readonly #connection: View;
  #state = NO_PAGES;
  #loads: Partial<PaginationState> = {};
  #view: View | undefined;

  constructor(connection: View) {
    super(connection.plan.operation.cache);
    this.#connection = connection;
  }

  readonly loadNext = (count?: number): Promise<void> => this.#load(false, count);
  readonly loadPrevious = (count?: number): Promise<void> => this.#load(true, count);

  invalidate(): void {
    this.cache.queue.add(this);
  }

  protected start(): void {}

  protected stop(): void {
    this.#view?.remove(this);
  }

  protected compute(): PaginationState {
    const record = this.cache.live(this.#connection.record);
    this.stop();
    this.#view = read(record, this.#connection.plan.operation.plan("masked", PAGE_INFO));
    if (this.active) this.#view.add(this);
    const hasNext = cursorOf(record, false) !== undefined;
    const hasPrevious = cursorOf(record, true) !== undefined;
    return (this.#state = sameOrNew(this.#state, { ...NO_PAGES, ...this.#loads, hasNext, hasPrevious }));
  }

  #load(backward: boolean, count: unknown): Promise<void> {
    const report = (loading: boolean, error?: TesseraError): void => {
      this.#loads = { ...this.#loads, [backward ? "loadingPrevious" : "loadingNext"]: loading, error };
      this.invalidate();
      this.cache.flush();
    };
    // As an event handler, it is given the event.
    const page = loadPage(this.#connection, backward, typeof count === "number" ? count : undefined);
    page.then(
      () => report(false),
      (error: TesseraError) => report(false, error.code === "ABORTED" ? undefined : error),
    );
    if (this.compute()[backward ? "hasPrevious" : "hasNext"]) report(true);
    return handled(page);
  }
}
