type Undo = () => void;

/** The steps that take back what a transaction has done so far. */
export class Journal {
  #steps: Undo[] | undefined;

  /** A place to roll back to. */
  get mark(): number {
    return this.#steps?.length ?? 0;
  }

  /** Outside a transaction, nothing can be taken back. */
  add(undo: Undo): void {
    this.#steps?.push(undo);
  }

  open(): void {
    this.#steps = [];
  }

  /** Gives the steps, which the caller may run later. */
  close(): Undo[] {
    const steps = this.#steps ?? [];
    this.#steps = undefined;
    return steps;
  }

  rollBackTo(mark: number): void {
    if (this.#steps) undoAll(this.#steps, mark);
  }
}

export function undoAll(steps: Undo[], mark = 0): void {
  while (steps.length > mark) steps.pop()!();
}
