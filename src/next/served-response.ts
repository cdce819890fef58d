import { Exchange } from "../client/exchange.ts";
import type { ExchangeObserver } from "../client/exchange.ts";
import { trackerOf } from "../client/tracker.ts";
import type { RequestOptions, Result } from "../client/types.ts";
import { inspect } from "../store/inspect.ts";
import type { Operation } from "../store/operation.ts";
import { NONE } from "../support/collections.ts";
import { ResponseTree } from "./response-tree.ts";
import { publicError } from "./wire.ts";
import type { Chain } from "./wire.ts";

const ROLL_BACK = {};

/** A response that the server asked for, on its way into a store: the browser's, or that of server rendering. */
export class ServedResponse implements ExchangeObserver {
  readonly operation: Operation;
  readonly exchange: Exchange;
  /** Only if HTML may be made from it. */
  readonly tree: ResponseTree | undefined;
  /** What a result said after the first payload. */
  opening: Omit<Result, "data"> | undefined;
  readonly #waiting = new Map<() => boolean, () => void>();

  constructor(operation: Operation, inHtml: boolean, sentAt?: number, options: RequestOptions = {}) {
    this.operation = operation;
    this.exchange = trackerOf(operation).follow(new Exchange(operation, options, false, sentAt));
    this.exchange.observers.add(this);
    if (!inHtml) return;
    const response = this.exchange.response!;
    response.keepNodes = true;
    this.tree = new ResponseTree(response.writer);
  }

  progressed({ ended, error, errors, extensions }: Exchange): void {
    if (!error) {
      this.tree?.advance(ended);
      this.opening ??= {
        status: ended ? "complete" : "partial",
        source: "network",
        fetching: !ended,
        errors: errors.length ? errors.map(publicError) : NONE,
        error,
        extensions,
      };
    }
    for (const [condition, resolve] of this.#waiting) {
      if (!ended && !condition()) continue;
      this.#waiting.delete(condition);
      resolve();
    }
  }

  /** Resolves after the payload that makes `condition` true, or else at the end. */
  until(condition: () => boolean = () => false): Promise<void> {
    return new Promise((resolve) =>
      this.exchange.ended ? resolve() : this.#waiting.set(condition, resolve),
    );
  }

  /** Takes a payload that repeats what the store was told by others: it stays out, unless it fills a gap. */
  receiveCopy(payload: unknown): void {
    const { operation } = this;
    const { missing, partial } = inspect(operation.root, operation.plan("full"));
    if (missing || partial) return this.exchange.receive(payload);
    try {
      operation.cache.transact(() => {
        this.exchange.receive(payload);
        // Only writing gives a tree, but a `merge` policy must not join a list to itself.
        throw ROLL_BACK;
      });
    } catch (error) {
      if (error !== ROLL_BACK) throw error;
    }
  }

  /** Takes a chain's payloads. The first is written in a later microtask, so this may start during a render. */
  async consume(chain: Chain): Promise<void> {
    try {
      for (let link = await chain; link; link = await link.next) this.exchange.receive(JSON.parse(link.json));
    } catch {
      // The page's connection broke. As with any early end, the exchange is left open for the caller.
    }
  }
}
