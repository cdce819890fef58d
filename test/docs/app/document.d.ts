import type { ComponentType } from "react";

export const Document: ComponentType;
