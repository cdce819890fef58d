import type { Store } from "tessera-graphql";
import { graphql } from "../graphql.ts";
import { addToTotal } from "./add-to-total.ts";

export const StarMessage = graphql(`
  mutation StarMessage($id: ID!, $starred: Boolean!) {
    starMessage(id: $id, starred: $starred) {
      id
      starred
    }
  }
`);

export const ArchiveMessage = graphql(`
  mutation ArchiveMessage($id: ID!) {
    archiveMessage(id: $id) {
      id
    }
  }
`);

export function removeMessage(store: Store, inbox: object, message: object): void {
  store.list(inbox, "messages").remove(message);
  addToTotal(store, inbox, -1);
}
