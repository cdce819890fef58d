import { useFragment } from "tessera-graphql";
import type { FragmentOf } from "../graphql.ts";
import { InboxTotalFragment } from "./inbox-total.fragment.ts";

export function InboxTotal({ inbox }: { inbox: FragmentOf<typeof InboxTotalFragment> }) {
  const { total } = useFragment(InboxTotalFragment, inbox);
  return <p className="total muted">{total === 1 ? "1 message" : `${total} messages`}</p>;
}
