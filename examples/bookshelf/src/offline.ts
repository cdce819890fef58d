import { createContext, useContext, useSyncExternalStore } from "react";
import { refetchOn, type Client } from "tessera-graphql";
import { indexedDb, persist, queueOffline } from "tessera-graphql/offline";
import { graphql } from "./graphql.ts";
import { ArchiveMessage, removeMessage, StarMessage } from "./pages/messages.ts";

const InboxId = graphql(`
  query InboxId {
    inbox {
      id
    }
  }
`);

/** Hear of each queued change that the server refuses. One from before a reload has no promise to reject. */
export const refusalListeners = new Set<(notice: string) => void>();

/** Restores the inbox, and makes the queue for changes that are made with no network. */
export async function startOffline(client: Client) {
  const storage = indexedDb("bookshelf");
  // The shelf is there to be watched as it loads.
  await persist(client, { storage, exclude: ["Query.books", "Query.events", "Book.summary", "Book.copies"] });
  // The saved inbox shows at once, and is then fetched again with all its pages.
  client.store.invalidate("Inbox");
  refetchOn(client, { reconnect: true });

  const queue = await queueOffline(client, {
    storage,
    mutations: {
      star: {
        mutation: StarMessage,
        optimistic: ({ id, starred }) => ({ starMessage: { __typename: "Message", id, starred } }),
      },
      archive: {
        mutation: ArchiveMessage,
        optimistic: ({ id }) => ({ archiveMessage: { __typename: "Message", id } }),
        update(store, { archiveMessage }) {
          const inbox = store.readQuery(InboxId)?.inbox;
          if (inbox) removeMessage(store, inbox, archiveMessage);
        },
      },
    },
    onRejected(error, { name }) {
      for (const listener of refusalListeners) listener(`Couldn’t ${name} a message. ${error.message}`);
    },
  });
  // A refetch may have counted an archive that its `update` then counted again.
  queue.subscribe((waiting) => waiting.length === 0 && client.store.invalidate("Inbox"));
  return queue;
}

/** Stories have no queue. */
export const QueueContext = createContext<Awaited<ReturnType<typeof startOffline>> | undefined>(undefined);

const never = () => () => {};

export function useQueue() {
  const queue = useContext(QueueContext);
  const waiting = useSyncExternalStore(queue?.subscribe ?? never, () => queue?.getSnapshot().length ?? 0);
  return { queue, waiting };
}
