import { useCallback, useState, useSyncExternalStore } from "react";
import { Notices } from "../components/notices.tsx";
import { InboxPage } from "../pages/inbox-page.tsx";
import { ShelfPage } from "../pages/shelf-page.tsx";
import { Header } from "./header.tsx";

function onHashChange(listener: () => void) {
  addEventListener("hashchange", listener);
  return () => removeEventListener("hashchange", listener);
}

export function App({ onUnreliableChange }: { onUnreliableChange: (on: boolean) => void }) {
  const page = useSyncExternalStore(onHashChange, () => (location.hash === "#inbox" ? "inbox" : "shelf"));
  const [notices, setNotices] = useState<string[]>([]);
  const report = useCallback(
    (notice: string) => setNotices((all) => [...new Set([...all, notice])].slice(-3)),
    [],
  );
  const dismiss = (notice: string) => setNotices((all) => all.filter((each) => each !== notice));

  return (
    <>
      <Header page={page} onUnreliableChange={onUnreliableChange} />
      {page === "inbox" ? <InboxPage onFailure={report} /> : <ShelfPage onFailure={report} />}
      <Notices notices={notices} onDismiss={dismiss} />
    </>
  );
}
