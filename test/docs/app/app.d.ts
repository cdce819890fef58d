import type { ComponentType } from "react";
import type { Client } from "tessera-graphql";

export const App: ComponentType<{ client: Client }>;
