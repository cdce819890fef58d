import { useMemo } from "react";
import { useMutation } from "tessera-graphql";
import { InboxTotalFragment } from "../components/inbox-total.tsx";
import { graphql } from "../graphql.ts";

const StarMessage = graphql(`
  mutation StarMessage($id: ID!, $starred: Boolean!) {
    starMessage(id: $id, starred: $starred) {
      id
      starred
    }
  }
`);

const ArchiveMessage = graphql(
  `
    mutation ArchiveMessage($id: ID!) {
      archiveMessage(id: $id) {
        inbox {
          ...InboxTotal
        }
      }
    }
  `,
  [InboxTotalFragment],
);

interface Message {
  id: string;
  subject: string;
}

/** Both changes show at once. One that the server refuses is rolled back alone, with no code here. */
export function useMessageActions(inbox: object, onFailure: (notice: string) => void) {
  const [starMessage] = useMutation(StarMessage);
  const [archiveMessage] = useMutation(ArchiveMessage);

  return useMemo(
    () => ({
      // Where the response is easy to predict, give it.
      star: ({ id, subject }: Message, starred: boolean) => {
        starMessage({
          variables: { id, starred },
          optimistic: { starMessage: { __typename: "Message", id, starred } },
        }).catch(() => onFailure(`Couldn’t ${starred ? "star" : "unstar"} “${subject}”.`));
      },

      // The total depends on other changes, so this is a function: it runs again when they settle.
      archive: ({ id, subject }: Message) => {
        const message = { __typename: "Message", id };
        archiveMessage({
          variables: { id },
          optimistic(store) {
            store.list(inbox, "messages").remove(message);
            const now = store.readFragment(InboxTotalFragment, inbox);
            if (now) store.writeFragment(InboxTotalFragment, inbox, { ...now, total: now.total - 1 });
          },
          update: (store) => store.list(inbox, "messages").remove(message),
        }).catch(() => onFailure(`Couldn’t archive “${subject}”.`));
      },
    }),
    [starMessage, archiveMessage, inbox, onFailure],
  );
}
