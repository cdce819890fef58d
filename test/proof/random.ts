/** A small seeded generator: the same seed gives the same choices on every machine. */
export class Random {
  #state = 0x811c9dc5;

  constructor(...seed: (string | number)[]) {
    const text = seed.join("|");
    for (let at = 0; at < text.length; at++)
      this.#state = Math.imul(this.#state ^ text.charCodeAt(at), 16777619);
  }

  next(): number {
    let mixed = (this.#state = (this.#state + 0x9e3779b9) | 0);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  times<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }
}

/** The seeds of one run: PROOF_CASES of them, from PROOF_SEED on. */
export function seeds(byDefault: number): number[] {
  const first = Number(process.env.PROOF_SEED ?? 1);
  return Array.from({ length: Number(process.env.PROOF_CASES ?? byDefault) }, (_, index) => first + index);
}
