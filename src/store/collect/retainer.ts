import type { Plan } from "../../plan/types.ts";

/** What is kept of a record: what a plan selects, one field and all below it, or everything. */
export type Reach = Plan | string | undefined;

/** Spares that much of each record in a value. */
export type Keep = (value: unknown, reach?: Reach) => void;

/** Something that needs records to stay. */
export interface Retainer {
  retain?(keep: Keep): void;
}
