import type { Meta, StoryObj } from "@storybook/react-vite";
import { buildSchema } from "graphql";
import { expect, waitFor, within } from "storybook/test";
import { keyOf, useMutation } from "tessera-graphql";
import { fixture } from "tessera-graphql/testing";
import { typeDefs } from "../examples/bookshelf/server/type-defs.ts";
import { BookCopiesFragment } from "../examples/bookshelf/src/components/book-copies.fragment.ts";
import { BookRowFragment } from "../examples/bookshelf/src/components/book-row.fragment.ts";
import { BookRow } from "../examples/bookshelf/src/components/book-row.tsx";
import { BookSummaryFragment } from "../examples/bookshelf/src/components/book-summary.fragment.ts";
import { EventCardFragment } from "../examples/bookshelf/src/components/event-card.fragment.ts";
import { EventCard } from "../examples/bookshelf/src/components/event-card.tsx";
import { MessageRowFragment } from "../examples/bookshelf/src/components/message-row.fragment.ts";
import { MessageRow } from "../examples/bookshelf/src/components/message-row.tsx";
import { graphql } from "../examples/bookshelf/src/graphql.ts";
import { bookshelf, copies, emma, summary } from "./support.ts";

export default { title: "Fixtures" } satisfies Meta;

export const PlainData: StoryObj = {
  parameters: { caption: "One call turns plain data into a ref. There is no query and no server." },
  render: () => (
    <ul className="card">
      <BookRow book={fixture(BookRowFragment, { ...emma, summary, copies })} />
    </ul>
  ),
  async play({ canvas }) {
    await expect(canvas.getByRole("heading", { name: "Emma" })).toBeInTheDocument();
    await expect(canvas.getByText(summary)).toBeInTheDocument();
    await expect(canvas.getByText("2 of 5 available")).toBeInTheDocument();
  },
};

export const Controls: StoryObj<typeof emma & { summary: string; available: number }> = {
  parameters: { caption: "The args are the fixture’s fields. Edit them in the Controls panel." },
  args: {
    slug: "persuasion",
    title: "Persuasion",
    author: "Jane Austen",
    year: 1817,
    hue: 205,
    saved: true,
    summary: "Eight years after she was talked out of an engagement, the captain comes back.",
    available: 0,
  },
  argTypes: {
    hue: { control: { type: "range", min: 0, max: 360 } },
    available: { control: { type: "range", min: 0, max: copies.total } },
  },
  render: ({ available, ...book }) => (
    <ul className="card">
      <BookRow
        book={fixture(
          BookRowFragment,
          { ...book, copies: { ...copies, available } },
          { fragments: [BookSummaryFragment, BookCopiesFragment] },
        )}
      />
    </ul>
  ),
  async play({ canvas, args }) {
    const row = canvas.getByRole("listitem", { name: args.title });
    await expect(row).toHaveTextContent(`${args.author} · ${args.year}`);
    await expect(row).toHaveTextContent(args.available ? `${args.available} of 5` : "All on loan");
    await expect(canvas.getByRole("button", { name: "Save" })).toHaveAttribute(
      "aria-pressed",
      `${args.saved}`,
    );
  },
};

export const TypeCases: StoryObj = {
  parameters: { caption: "One fragment on the Event interface. Each object’s __typename picks its case." },
  render: () => (
    <ul className="card">
      <EventCard
        event={fixture(EventCardFragment, {
          __typename: "ReadingGroup",
          id: "1",
          title: "Tuesday readers",
          when: "Tuesday, 6 pm",
          seatsLeft: 3,
          book: { slug: "emma", title: "Emma" },
        })}
      />
      <EventCard
        event={fixture(EventCardFragment, {
          __typename: "Exhibition",
          id: "2",
          title: "Maps of imagined places",
          when: "All week",
          room: "Upper gallery",
        })}
      />
    </ul>
  ),
  async play({ canvas }) {
    const [group, exhibition] = canvas.getAllByRole("listitem");
    await expect(group).toHaveTextContent(/Tuesday readersReading Emma · 3 seats left$/);
    await expect(exhibition).toHaveTextContent(/placesExhibition · Upper gallery$/);
  },
};

const schema = buildSchema(typeDefs);

export const GeneratedData: StoryObj<{ seed: number }> = {
  parameters: {
    caption: "Given the schema, a fixture makes up whatever the story leaves out. Try another seed.",
  },
  args: { seed: 1 },
  render: ({ seed }) => (
    <ul className="card">
      {[{ subject: "Only this subject was given" }, {}, {}, {}]
        .map((data, index) => fixture(MessageRowFragment, data, { schema, seed: `${seed} ${index}` }))
        .map((message) => (
          <MessageRow key={keyOf(message)} message={message} />
        ))}
    </ul>
  ),
  async play({ canvas }) {
    const rows = canvas.getAllByRole("listitem");
    await expect(rows).toHaveLength(4);
    await expect(rows[0]).toHaveAccessibleName("Only this subject was given");
    for (const row of rows) await expect(within(row).getByText(/^The .+\.$/)).toBeInTheDocument();
  },
};

const SaveBook = graphql(`
  mutation SaveBook($slug: ID!, $saved: Boolean!) {
    saveBook(slug: $slug, saved: $saved) {
      slug @identity
      saved
    }
  }
`);

function SavableRow() {
  const [save] = useMutation(SaveBook);
  const book = fixture(BookRowFragment, { ...emma, summary, copies });
  return <BookRow book={book} onSave={({ slug }, saved) => save({ variables: { slug, saved } })} />;
}

export const InAClient: StoryObj = {
  name: "In a Client",
  parameters: {
    caption: "A fixture is written into the story’s client, so the bookmark’s mutation reaches it.",
    tessera: () => bookshelf(),
  },
  render: () => (
    <ul className="card">
      <SavableRow />
    </ul>
  ),
  async play({ canvas, userEvent }) {
    const save = canvas.getByRole("button", { name: "Save", pressed: false });
    await userEvent.click(save);
    await waitFor(() => expect(save).toHaveAttribute("aria-pressed", "true"));
  },
};
