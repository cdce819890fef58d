import type { ComponentType } from "react";

export const ShelfPage: ComponentType<{ id: string }>;
