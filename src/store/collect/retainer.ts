import type { Plan } from "../../plan/types.ts";

/** Spares what a plan selects from a value, or one field and all below it, or all that the value reaches. */
export type Keep = (value: unknown, reach?: Plan | string) => void;

/** Something that needs records to stay. */
export interface Retainer {
  retain?(keep: Keep): void;
}
