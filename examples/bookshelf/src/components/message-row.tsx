import { memo } from "react";
import { sameRefs, useClient, useFragment } from "tessera-graphql";
import { graphql, type FragmentOf } from "../graphql.ts";
import { Icon } from "./icon.tsx";
import { MessageRowFragment } from "./message-row.fragment.ts";
import { RenderCount } from "./render-count.tsx";

const SelectedFragment = graphql(`
  fragment Selected on Message {
    selected @client
  }
`);

interface Props {
  message: FragmentOf<typeof MessageRowFragment>;
  onStar?: (message: { id: string; subject: string }, starred: boolean) => void;
  onArchive?: (message: { id: string; subject: string }) => void;
}

export const MessageRow = memo(function MessageRow({ message, onStar, onArchive }: Props) {
  const data = useFragment(MessageRowFragment, message);
  const { store } = useClient();
  return (
    <li className="message" aria-label={data.subject}>
      <input
        type="checkbox"
        aria-label="Select"
        checked={data.selected}
        onChange={(event) => store.writeFragment(SelectedFragment, data, { selected: event.target.checked })}
      />
      <button
        type="button"
        className="icon-button star"
        aria-label="Star"
        title="Star"
        aria-pressed={data.starred}
        onClick={() => onStar?.(data, !data.starred)}
      >
        <Icon name="star" />
      </button>
      <p className="sender">{data.sender}</p>
      <div className="message-text">
        <h3>{data.subject}</h3>
        <p className="muted">{data.preview}</p>
      </div>
      <div className="row-tools">
        <RenderCount />
        <button
          type="button"
          className="icon-button"
          aria-label="Archive"
          title="Archive"
          onClick={() => onArchive?.(data)}
        >
          <Icon name="archive" />
        </button>
      </div>
    </li>
  );
}, sameRefs);
