import { createClient, gql, offsetPages } from "tessera-graphql/core";
import type { Client, MutationOptions, Store, Transport } from "tessera-graphql/core";
import { Screen } from "./screen.ts";
import type { Mounting } from "./screen.ts";
import { newRow } from "./server.ts";
import type { View } from "./views.ts";

const Rename = gql`
  mutation Rename($id: ID!, $title: String!) {
    rename(id: $id, title: $title) {
      id
      title
    }
  }
`;
const Remove = gql`
  mutation Remove($id: ID!) {
    remove(id: $id)
  }
`;
const Add = gql`
  mutation Add($id: ID!, $atFront: Boolean!) {
    add(id: $id, atFront: $atFront) {
      id
      title
      likes
      blurb
      author {
        name
      }
    }
  }
`;
const Liked = gql`
  subscription Liked {
    liked {
      id
      likes
    }
  }
`;

const LISTS = ["feed", "rows"];

export const isDraft = (id: string): boolean => id.startsWith("draft-");

const refTo = (id: string) => ({ __typename: "Row", id });

/** A program that uses the client as the manual says to. */
export class App {
  readonly client: Client;
  readonly screens = new Map<string, Screen>();
  /** The rows that an optimistic change hides, once for each mutation. */
  readonly removing: string[] = [];
  /** Every row that one has hidden. */
  readonly everHidden = new Set<string>();
  #stopListening: (() => void) | undefined;

  constructor(transport: Transport) {
    this.client = createClient({ transport, fields: { "Query.rows": offsetPages() }, gc: { keep: 1 } });
  }

  mount(name: string, view: View, options: Mounting): void {
    this.screens.set(name, new Screen(this.client, view, options));
  }

  unmount(name: string): void {
    this.screens.get(name)?.unmount();
    this.screens.delete(name);
  }

  /** Follows the likes. When the connection breaks it opens another, and doubts what it may have missed. */
  listen(): void {
    const likes = this.client.subscribe(Liked);
    this.#stopListening = likes.subscribe(({ status }) => {
      if (status !== "failed") return;
      likes.restart();
      this.client.store.invalidate("Row", "likes");
    });
  }

  rename(id: string, title: string, refused: boolean): void {
    const optimistic = { rename: { ...refTo(id), title } };
    void this.#mutate(Rename, { id, title }, refused, { optimistic });
  }

  add(id: string, atFront: boolean, refused: boolean): void {
    const author = { __typename: "Author", name: "Me" };
    const { title, likes, blurb } = newRow(id, 0);
    void this.#mutate(Add, { id, atFront }, refused, {
      optimistic: { add: { ...refTo(`draft-${id}`), title, likes, blurb, author } },
      update(store, { add }) {
        for (const list of LISTS) store.list(store.root, list)[atFront ? "prepend" : "append"](add as object);
      },
    });
  }

  remove(id: string, how: "evict" | "unlist", refused: boolean): void {
    const remove = (store: Store): void => {
      if (how === "evict") return store.evict(refTo(id));
      for (const list of LISTS) store.list(store.root, list).remove(refTo(id));
      store.invalidate(store.root, "row");
    };
    this.removing.push(id);
    this.everHidden.add(id);
    void this.#mutate(Remove, { id }, refused, { optimistic: remove, update: remove }).then(() =>
      this.removing.splice(this.removing.indexOf(id), 1),
    );
  }

  invalidateRow(id: string): void {
    this.client.store.invalidate(refTo(id));
  }

  invalidateLists(): void {
    const { store } = this.client;
    store.batch(() => [...LISTS, "row"].forEach((field) => store.invalidate(store.root, field)));
  }

  invalidateAll(): void {
    this.client.store.batch(() => {
      this.invalidateLists();
      this.client.store.invalidate("Row");
    });
  }

  close(): void {
    this.#stopListening?.();
    for (const name of this.screens.keys()) this.unmount(name);
  }

  #mutate(
    mutation: typeof Add,
    variables: Record<string, unknown>,
    refused: boolean,
    options: MutationOptions<typeof Add>,
  ): Promise<unknown> {
    const headers = refused ? { refuse: "yes" } : undefined;
    return this.client.mutate(mutation, { ...options, variables, headers }).catch(() => {
      // The answer was lost, so the server may have made the change.
      if (!refused) this.invalidateAll();
    });
  }
}
