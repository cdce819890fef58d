import { GraphQLError } from "graphql";
import { createSchema } from "graphql-yoga";
import { books, events, type Book } from "./catalogue.ts";
import { createMailbox, type Mailbox } from "./mailbox.ts";
import { typeDefs } from "./type-defs.ts";

/** What the server knows of the page that is asking. */
export interface Visitor {
  /** The same for all requests of one page load. */
  visit?: string | null;
  /** Changes and further pages are then slow, and some fail. */
  unreliable?: boolean;
  /** A queued change that is sent again has the key that it had before. */
  idempotencyKey?: string | null;
}

export interface SchemaOptions {
  mailbox?: Mailbox;
  /** Holds up a step, such as `"summary emma"`. Tests and stories pass their own, to set the pace. */
  wait?: (step: string, milliseconds: number) => Promise<void>;
  /** Whether a step fails for an unreliable visitor. One in four does by default. */
  fails?: (step: string) => boolean;
}

/** An executable schema with data of its own. It runs in Node and in a browser. */
export function createBookshelfSchema({
  mailbox = createMailbox(),
  wait = (_step, milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds)),
  fails = () => Math.random() < 0.25,
}: SchemaOptions = {}) {
  const saved = new Set<string>();
  const outcomes = new Map<string, { value: unknown } | undefined>();
  const failedVisits = new Set<Visitor["visit"]>();

  function findBook(slug: string): Book {
    const book = books.find((each) => each.slug === slug);
    if (!book) throw new GraphQLError("That book is not in the catalogue.");
    return book;
  }

  /** The work is done at once and only the answer is late, so answers overtake each other. */
  async function answer<Value>(
    step: string,
    visitor: Visitor | undefined,
    work: () => Value,
  ): Promise<Value> {
    const key = visitor?.idempotencyKey;
    const run = () => (visitor?.unreliable && fails(step) ? undefined : { value: work() });
    const outcome = key && outcomes.has(key) ? outcomes.get(key) : run();
    if (key) outcomes.set(key, outcome);
    await wait(step, visitor?.unreliable ? 800 + Math.random() * 2400 : 150);
    if (!outcome) throw new GraphQLError("The server is having trouble.");
    return outcome.value as Value;
  }

  return createSchema<Visitor>({
    typeDefs,
    resolvers: {
      Query: {
        books: () => books,
        inbox: () => mailbox.inbox(),
        async *events() {
          for (const event of events) {
            await wait(`event ${event.id}`, 600);
            yield event;
          }
        },
      },
      Book: {
        saved: ({ slug }: Book) => saved.has(slug),
        async summary(book: Book) {
          await wait(`summary ${book.slug}`, 500 + books.indexOf(book) * 350);
          return book.summary;
        },
        async copies(book: Book, _: unknown, visitor?: Visitor) {
          await wait(`copies ${book.slug}`, 1000 + books.indexOf(book) * 400);
          if (book.slug === "moby-dick" && !failedVisits.has(visitor?.visit)) {
            failedVisits.add(visitor?.visit);
            throw new GraphQLError("The branch did not answer.");
          }
          return book.copies;
        },
      },
      ReadingGroup: { book: ({ slug }: { slug: string }) => findBook(slug) },
      Inbox: {
        messages: (_, { first, after }: { first: number; after?: string | null }, visitor) =>
          after == null
            ? mailbox.page(first)
            : answer(`page ${after}`, visitor, () => mailbox.page(first, after)),
      },
      Mutation: {
        saveBook: (_, args: { slug: string; saved: boolean }, visitor) =>
          answer(`save ${args.slug}`, visitor, () => {
            const book = findBook(args.slug);
            if (args.saved) saved.add(book.slug);
            else saved.delete(book.slug);
            return book;
          }),
        starMessage: (_, { id, starred }: { id: string; starred: boolean }, visitor) =>
          answer(`star ${id}`, visitor, () => mailbox.star(id, starred)),
        archiveMessage: (_, { id }: { id: string }, visitor) =>
          answer(`archive ${id}`, visitor, () => mailbox.archive(id)),
      },
      Subscription: {
        messageArrived: { subscribe: () => mailbox.subscribe(), resolve: (arrival: unknown) => arrival },
      },
    },
  });
}
