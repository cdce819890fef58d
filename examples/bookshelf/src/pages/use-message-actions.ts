import { useMemo } from "react";
import { useMutation } from "tessera-graphql";
import { useQueue } from "../offline.ts";
import { ArchiveMessage, removeMessage, StarMessage } from "./messages.ts";

export interface Message {
  id: string;
  subject: string;
}

/** Both changes show at once. One that the server refuses is rolled back alone, with no code here. */
export function useMessageActions(onFailure: (notice: string) => void) {
  const [starMessage] = useMutation(StarMessage);
  const [archiveMessage, { fetching: archiving }] = useMutation(ArchiveMessage);
  const { queue, waiting } = useQueue();

  const actions = useMemo(() => {
    // The queue sends one at a time, so it is used only with no network, or behind what is still in it.
    const mustWait = () => !navigator.onLine || !!queue?.getSnapshot().length;
    return {
      star: ({ id, subject }: Message, starred: boolean) => {
        if (queue && mustWait()) return void queue.mutate("star", { id, starred });
        starMessage({
          variables: { id, starred },
          optimistic: { starMessage: { __typename: "Message", id, starred } },
        }).catch(() => onFailure(`Couldn’t ${starred ? "star" : "unstar"}: ${subject}`));
      },

      archive: (inbox: object, { id, subject }: Message) => {
        if (queue && mustWait()) return void queue.mutate("archive", { id });
        archiveMessage({
          variables: { id },
          optimistic: { archiveMessage: { __typename: "Message", id } },
          // Runs with the optimistic response, and again with the real one.
          update: (store, data) => removeMessage(store, inbox, data.archiveMessage),
        }).catch(() => onFailure(`Couldn’t archive: ${subject}`));
      },
    };
  }, [starMessage, archiveMessage, queue, onFailure]);
  return { ...actions, archiving: archiving || waiting > 0 };
}
