import { useEffect, useSyncExternalStore } from "react";
import { Notices } from "../components/notices.tsx";
import { refusalListeners } from "../offline.ts";
import { InboxPage } from "../pages/inbox-page.tsx";
import { ShelfPage } from "../pages/shelf-page.tsx";
import { Header } from "./header.tsx";
import { useNotices } from "./use-notices.ts";

function onHashChange(listener: () => void) {
  addEventListener("hashchange", listener);
  return () => removeEventListener("hashchange", listener);
}

export function App({ onUnreliableChange }: { onUnreliableChange: (on: boolean) => void }) {
  const page = useSyncExternalStore(onHashChange, () => (location.hash === "#inbox" ? "inbox" : "shelf"));
  const { notices, report, dismiss } = useNotices();
  useEffect(() => {
    refusalListeners.add(report);
    return () => void refusalListeners.delete(report);
  }, [report]);

  return (
    <>
      <Header page={page} onUnreliableChange={onUnreliableChange} />
      {page === "inbox" ? <InboxPage onFailure={report} /> : <ShelfPage onFailure={report} />}
      <Notices notices={notices} onDismiss={dismiss} />
    </>
  );
}
