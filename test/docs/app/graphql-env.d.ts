export type { introspection } from "../../types/generated/tada.d.ts";
