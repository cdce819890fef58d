import { useFragment } from "tessera-graphql";
import { graphql, type FragmentOf } from "../graphql.ts";

export const InboxTotalFragment = graphql(`
  fragment InboxTotal on Inbox {
    id
    total
  }
`);

export function InboxTotal({ inbox }: { inbox: FragmentOf<typeof InboxTotalFragment> }) {
  const { total } = useFragment(InboxTotalFragment, inbox);
  return <p className="total muted">{total === 1 ? "1 message" : `${total} messages`}</p>;
}
