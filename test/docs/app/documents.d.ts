import type { TypedDocument } from "tessera-graphql";

export const Shelf: TypedDocument<{ shelf: { name: string } }, { id: string }>;
