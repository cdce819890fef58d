import { useClient, useSubscription } from "tessera-graphql";
import { MessageRowFragment } from "../components/message-row.fragment.ts";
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
export function LiveMail() {
  const client = useClient();
  const { fetching, restart } = useSubscription(MessageArrived, {
    update(store, { messageArrived: { inbox, message } }) {
      store.list(inbox, "messages").prepend(message);
      addToTotal(store, inbox, 1);
    },
  });

  function reconnect() {
    restart();
    // Mail that came meanwhile has to be fetched.
    client.store.invalidate("Inbox");
  }

  if (fetching) return <span className="live">Live</span>;
  return (
    <button type="button" onClick={reconnect}>
      Reconnect
    </button>
  );
}
