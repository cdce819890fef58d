import { useState } from "react";
import { useClient } from "tessera-graphql";
import { InboxQuery } from "../pages/inbox.tsx";
import { LiveMail } from "./live-mail.tsx";

interface Props {
  page: "shelf" | "inbox";
  onUnreliableChange: (on: boolean) => void;
}

export function Header({ page, onUnreliableChange }: Props) {
  const client = useClient();
  const [connection, setConnection] = useState(0);

  function reconnect() {
    // A new key opens a new subscription. Mail that came meanwhile has to be fetched.
    setConnection(connection + 1);
    client.store.invalidate("Inbox");
  }

  return (
    <header className="header">
      <span className="brand">
        <img src="/icon.svg" alt="" width="28" height="28" />
        Bookshelf
      </span>
      <nav>
        <a href="#shelf" aria-current={page === "shelf" && "page"}>
          Shelf
        </a>
        <a
          href="#inbox"
          aria-current={page === "inbox" && "page"}
          onMouseEnter={() => client.preload(InboxQuery)}
        >
          Inbox
        </a>
      </nav>
      <LiveMail key={connection} onReconnect={reconnect} />
      <label className="switch">
        Unreliable server
        <input type="checkbox" role="switch" onChange={(event) => onUnreliableChange(event.target.checked)} />
      </label>
    </header>
  );
}
