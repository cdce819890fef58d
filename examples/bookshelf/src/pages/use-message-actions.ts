import { useMemo } from "react";
import { useMutation } from "tessera-graphql";
import { graphql } from "../graphql.ts";
import { addToTotal } from "./add-to-total.ts";

const StarMessage = graphql(`
  mutation StarMessage($id: ID!, $starred: Boolean!) {
    starMessage(id: $id, starred: $starred) {
      id
      starred
    }
  }
`);

const ArchiveMessage = graphql(`
  mutation ArchiveMessage($id: ID!) {
    archiveMessage(id: $id) {
      id
    }
  }
`);

export interface Message {
  id: string;
  subject: string;
}

/** Both changes show at once. One that the server refuses is rolled back alone, with no code here. */
export function useMessageActions(onFailure: (notice: string) => void) {
  const [starMessage] = useMutation(StarMessage);
  const [archiveMessage, { fetching: archiving }] = useMutation(ArchiveMessage);

  const actions = useMemo(
    () => ({
      star: ({ id, subject }: Message, starred: boolean) => {
        starMessage({
          variables: { id, starred },
          optimistic: { starMessage: { __typename: "Message", id, starred } },
        }).catch(() => onFailure(`Couldn’t ${starred ? "star" : "unstar"}: ${subject}`));
      },

      archive: (inbox: object, { id, subject }: Message) => {
        archiveMessage({
          variables: { id },
          optimistic: { archiveMessage: { __typename: "Message", id } },
          // Runs with the optimistic response, and again with the real one.
          update(store, data) {
            store.list(inbox, "messages").remove(data.archiveMessage);
            addToTotal(store, inbox, -1);
          },
        }).catch(() => onFailure(`Couldn’t archive: ${subject}`));
      },
    }),
    [starMessage, archiveMessage, onFailure],
  );
  return { ...actions, archiving };
}
