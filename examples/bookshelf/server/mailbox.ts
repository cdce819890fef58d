import { GraphQLError } from "graphql";
import { createPubSub } from "graphql-yoga";
import { books } from "./catalogue.ts";

export interface Message {
  id: string;
  sender: string;
  subject: string;
  preview: string;
  starred: boolean;
}

const notices = [
  ["Circulation desk", "% is due on Friday", "Renew it at the desk, or use the returns slot by the door."],
  ["Holds shelf", "% is ready to collect", "We will keep it behind the front desk for seven days."],
  ["Reading groups", "Next month we read %", "Spare copies are on the trolley in the reading room."],
  ["Bindery", "% is back from repair", "It has a new spine, and the loose pages are sewn in again."],
  ["Acquisitions", "Another copy of % is on order", "It should reach the shelves within two weeks."],
] as const;

/** The messages, newest first, in memory. */
export function createMailbox() {
  const arrivals = createPubSub<{ message: [{ message: Message; inbox: ReturnType<typeof inbox> }] }>();
  let written = 0;
  let messages = Array.from({ length: 20 }, compose).reverse();

  function compose(): Message {
    const [sender, subject, preview] = notices[written % notices.length]!;
    const { title } = books[written % books.length]!;
    written++;
    return {
      id: String(written),
      sender,
      subject: subject.replace("%", `“${title}”`),
      preview,
      starred: false,
    };
  }

  function find(id: string): Message {
    const message = messages.find((each) => each.id === id);
    if (!message) throw new GraphQLError("That message is no longer in the inbox.");
    return message;
  }

  function inbox() {
    return { id: "inbox", total: messages.length };
  }

  return {
    inbox,
    subscribe: () => arrivals.subscribe("message"),

    page(first: number, after?: string | null) {
      // Ids only grow, so a cursor still works after its message has been archived.
      const older = messages.filter(({ id }) => after == null || Number(id) < Number(after));
      const edges = older.slice(0, Math.max(first, 0)).map((node) => ({ cursor: node.id, node }));
      return {
        edges,
        pageInfo: { hasNextPage: older.length > edges.length, endCursor: edges.at(-1)?.cursor },
      };
    },

    // A copy, so that a slow answer tells of the moment when it was made, as a real server's would.
    star: (id: string, starred: boolean): Message => ({ ...Object.assign(find(id), { starred }) }),

    archive(id: string): Message {
      const message = find(id);
      messages = messages.filter((each) => each !== message);
      return message;
    },

    /** Adds a message and tells the subscribers. */
    deliver(): void {
      const message = compose();
      messages = [message, ...messages];
      arrivals.publish("message", { message, inbox: inbox() });
    },
  };
}

export type Mailbox = ReturnType<typeof createMailbox>;
