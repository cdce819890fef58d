"use client";

import { createContext } from "react";
import type { Context } from "react";

/** Whose data a provider has. */
export type Scope = string | number | boolean | null | undefined;

/** The render in which something from the server is first met. */
export interface Meeting {
  /** It makes or hydrates HTML. */
  readonly inHtml: boolean;
  readonly scope: Scope;
}

/** The scope of this render. The hooks' own context has the old one until the store has been reset. */
export const ScopeContext: Context<Scope> = /* @__PURE__ */ createContext<Scope>(undefined);

/** The deliveries of the `Preloaded`s above, outermost first. */
export const PreloadsContext: Context<readonly object[]> = /* @__PURE__ */ createContext<readonly object[]>(
  [],
);
