import { useSubscription } from "tessera-graphql";
import { MessageRowFragment } from "../components/message-row.tsx";
import { graphql } from "../graphql.ts";
import { addToTotal } from "../pages/add-to-total.ts";

const MessageArrived = graphql(
  `
    subscription MessageArrived {
      messageArrived {
        message {
          id
          ...MessageRow
        }
        inbox {
          id
        }
      }
    }
  `,
  [MessageRowFragment],
);

/** Puts new mail into the inbox, whichever page is showing. */
export function LiveMail({ onReconnect }: { onReconnect: () => void }) {
  const { fetching } = useSubscription(MessageArrived, {
    update(store, { messageArrived: { inbox, message } }) {
      store.list(inbox, "messages").prepend(message);
      addToTotal(store, inbox, 1);
    },
  });
  if (fetching) return <span className="live">Live</span>;
  return (
    <button type="button" onClick={onReconnect}>
      Reconnect
    </button>
  );
}
