import { useClient } from "tessera-graphql";
import { useQueue } from "../offline.ts";
import { InboxQuery } from "../pages/inbox.query.ts";
import { isPlainServer, setPlainServer } from "../plain-server.ts";
import { LiveMail } from "./live-mail.tsx";

interface Props {
  page: "shelf" | "inbox";
  onUnreliableChange: (on: boolean) => void;
}

export function Header({ page, onUnreliableChange }: Props) {
  const client = useClient();
  const { waiting } = useQueue();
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
      {waiting > 0 && <span className="waiting muted">{waiting} to send</span>}
      <LiveMail />
      <label className="switch">
        Server without @defer
        <input
          type="checkbox"
          role="switch"
          checked={isPlainServer}
          onChange={(event) => setPlainServer(event.target.checked)}
        />
      </label>
      <label className="switch">
        Unreliable server
        <input type="checkbox" role="switch" onChange={(event) => onUnreliableChange(event.target.checked)} />
      </label>
    </header>
  );
}
