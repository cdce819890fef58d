import { createContext } from "react";
import type { Context } from "react";
import type { Client } from "../client/types.ts";

/** What a fixture says of one field of one object. */
export interface Claim {
  /** Equal for equal values. */
  readonly value: string;
  /** The field is in a deferred part that has not come. */
  readonly withheld: boolean;
}

/** By object and field. */
export type Claims = ReadonlyMap<string, Claim>;

/**
 * Decides which fixtures share a story's client. A store has one value for each field, but a story may show
 * one object in several states side by side: the first gets the client, and the others stores of their own.
 */
export class Story {
  readonly client: Client;
  readonly #claims = new Map<string, Claim & { readonly args: unknown }>();

  constructor(client: Client) {
    this.client = client;
  }

  /** Takes a fixture's claims, unless one of them contradicts another fixture. */
  admit(claims: Claims, args: unknown): boolean {
    for (const [place, claim] of claims) {
      const earlier = this.#claims.get(place);
      if (!earlier || earlier.value === claim.value) continue;
      // New args replace the values of the old ones, but cannot make the store lack a field again.
      if (earlier.args === args || claim.withheld) return false;
    }
    for (const [place, claim] of claims) this.#claims.set(place, { ...claim, args });
    return true;
  }
}

export interface StoryRender {
  readonly story: Story;
  readonly args: unknown;
}

export const RenderContext: Context<StoryRender | undefined> = /* @__PURE__ */ createContext<
  StoryRender | undefined
>(undefined);

/**
 * The story that React is rendering now, if any. `fixture` is also called outside components and in loops, where
 * `useContext` warns or throws, so this reads the field in which React 18 and 19 keep a context's value.
 */
export function renderingStory(): StoryRender | undefined {
  return Reflect.get(RenderContext, "_currentValue") as StoryRender | undefined;
}
