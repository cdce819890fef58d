import type { Store } from "tessera-graphql";
import { InboxTotalFragment } from "../components/inbox-total.fragment.ts";

/** Steps add up in any order. A total sent with a slow answer would miss the mail that came meanwhile. */
export function addToTotal(store: Store, inbox: object, step: number): void {
  const now = store.readFragment(InboxTotalFragment, inbox);
  if (now) store.writeFragment(InboxTotalFragment, inbox, { ...now, total: now.total + step });
}
