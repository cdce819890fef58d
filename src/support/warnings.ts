/** Development warnings, each given once. Guard a call with `process.env.NODE_ENV`, so that bundlers drop its text. */
export class Warnings {
  readonly #given = new Set<string>();

  warn(message: string): void {
    if (this.#given.has(message)) return;
    this.#given.add(message);
    console.warn(`Tessera: ${message}`);
  }
}
