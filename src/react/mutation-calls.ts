import { handled } from "../client/result.ts";
import type { Result } from "../client/types.ts";
import { NONE } from "../support/collections.ts";
import type { TesseraError } from "../support/errors.ts";
import { holdResult } from "./hold-result.ts";
import { cell } from "./source.ts";

type State = Pick<Result<unknown>, "data" | "errors" | "error" | "fetching">;

const UNSENT: State = { data: undefined, errors: NONE, error: undefined, fetching: false };

/** The calls that one component has made of a mutation. */
export class MutationCalls {
  readonly state = cell(UNSENT);
  /** The calls under way whose outcome it still wants. */
  readonly #open = new Set<Promise<Result>>();
  #newest: Promise<Result> | undefined;

  add(call: Promise<Result>): Promise<Result> {
    this.#newest = call;
    this.#open.add(call);
    this.state.set({ ...UNSENT, fetching: true });
    call.then(
      ({ data, errors }) => this.#settle(call, { data, errors }),
      (error: TesseraError) => this.#settle(call, { error, errors: error.errors ?? NONE }),
    );
    return handled(call);
  }

  reset(): void {
    this.#open.clear();
    this.state.set(UNSENT);
  }

  /** The data's refs must stay readable for as long as the component can pass them on. Gives the release. */
  holdResults(): () => void {
    let release = holdResult(this.state.getSnapshot().data);
    const unsubscribe = this.state.subscribe(({ data }) => {
      release();
      release = holdResult(data);
    });
    return () => {
      unsubscribe();
      release();
    };
  }

  #settle(call: Promise<Result>, outcome: Partial<State>): void {
    if (!this.#open.delete(call)) return;
    const shown = call === this.#newest ? outcome : undefined;
    this.state.set({ ...this.state.getSnapshot(), ...shown, fetching: this.#open.size > 0 });
  }
}
