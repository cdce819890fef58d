import { schemaTransport } from "tessera-graphql/testing";
import { createBookshelfSchema, type SchemaOptions } from "../examples/bookshelf/server/schema.ts";

export const emma = {
  slug: "emma",
  title: "Emma",
  author: "Jane Austen",
  year: 1815,
  hue: 345,
  saved: false,
};
export const summary = "A confident matchmaker misreads every heart in her village, her own most of all.";
export const copies = { available: 2, total: 5, shelf: "Fiction, bay 1" };

export const delay = (milliseconds: number) =>
  new Promise<void>((resolve) => setTimeout(resolve, milliseconds));

/** The example's server, in the page. Call it for each story, since it has data of its own. */
export function bookshelf(options?: SchemaOptions) {
  return {
    transport: schemaTransport(createBookshelfSchema(options), { context: { unreliable: !!options?.fails } }),
  };
}

/** Holds up steps until a play function lets them go, so that it sees each state however slow the machine is. */
export function createGates() {
  const gates = new Map<string, { opened: Promise<void>; open: () => void }>();
  function gate(step: string) {
    if (!gates.has(step)) {
      let open!: () => void;
      gates.set(step, { opened: new Promise((resolve) => (open = resolve)), open });
    }
    return gates.get(step)!;
  }
  return {
    wait: (step: string) => gate(step).opened,
    /** Leaves the state on screen for a moment first, for whoever is watching. */
    open: (step: string) => delay(700).then(gate(step).open),
    reset: () => gates.clear(),
  };
}

export const labelsOf = (rows: HTMLElement[]) => rows.map((row) => row.getAttribute("aria-label"));
