import type { Meta, StoryObj } from "@storybook/react-vite";
import { memo, useState } from "react";
import { expect, fn, waitFor, within } from "storybook/test";
import { fragmentEquals, useFragment } from "tessera-graphql";
import { fixture } from "tessera-graphql/testing";
import { events } from "../examples/bookshelf/server/catalogue.ts";
import { BookCopiesFragment } from "../examples/bookshelf/src/components/book-copies.fragment.ts";
import { BookCopies } from "../examples/bookshelf/src/components/book-copies.tsx";
import { RenderCount } from "../examples/bookshelf/src/components/render-count.tsx";
import { graphql, type FragmentOf } from "../examples/bookshelf/src/graphql.ts";
import { Events } from "../examples/bookshelf/src/pages/events.tsx";
import { Shelf } from "../examples/bookshelf/src/pages/shelf.tsx";
import { bookshelf, copies, createGates, labelsOf } from "./support.ts";

const gates = createGates();

export default { title: "Lists", beforeEach: () => gates.reset } satisfies Meta;

export const Streamed: StoryObj = {
  parameters: {
    caption: "Under @stream the list grows as the server finds each event.",
    tessera: () => bookshelf({ wait: gates.wait }),
  },
  render: () => <Events />,
  async play({ canvas }) {
    await canvas.findByRole("progressbar", { name: "Finding more events" });
    for (const [index, { id, title }] of events.entries()) {
      await expect(canvas.queryAllByRole("listitem")).toHaveLength(index);
      await gates.open(`event ${id}`);
      await canvas.findByRole("heading", { name: title });
    }
    await waitFor(() => expect(canvas.queryByRole("progressbar")).toBeNull());
  },
};

export const KeyedReorder: StoryObj = {
  parameters: {
    caption: "Rows are keyed by keyOf, so sorting moves their elements and renders none of them.",
    tessera: () => bookshelf({ wait: async () => {} }),
  },
  render: () => <Shelf onFailure={fn()} />,
  async play({ canvas, userEvent }) {
    const emma = await canvas.findByRole("listitem", { name: "Emma" });
    // The example's server fails one part at the first attempt.
    await userEvent.click(await canvas.findByRole("button", { name: "Retry" }));
    await canvas.findByText("1 of 2 available");
    await expect(canvas.getAllByRole("listitem")[1]).toBe(emma);
    await userEvent.click(canvas.getByRole("button", { name: "Year" }));
    const rows = canvas.getAllByRole("listitem");
    await expect(labelsOf(rows).slice(0, 3)).toEqual(["Emma", "Frankenstein", "Wuthering Heights"]);
    await expect(rows[0]).toBe(emma);
    await expect(canvas.getAllByText("1 render")).toHaveLength(rows.length);
  },
};

const Holding = graphql(
  `
    fragment Holding on Book {
      slug @identity
      title
      ...BookCopies
    }
  `,
  [BookCopiesFragment],
);

const holdings = [
  fixture(Holding, { slug: "emma", title: "Emma", copies }),
  fixture(Holding, { slug: "persuasion", title: "Persuasion", copies }),
  fixture(Holding, {
    slug: "frankenstein",
    title: "Frankenstein",
    copies: { available: 0, total: 3, shelf: "Fiction, bay 9" },
  }),
];

// Fixtures never change, so a line may go on showing an equal book's data.
const CopiesLine = memo(
  function CopiesLine({ book }: { book: FragmentOf<typeof BookCopiesFragment> }) {
    return (
      <li className="story-line" aria-label="Copies">
        <BookCopies book={book} />
        <RenderCount />
      </li>
    );
  },
  (before, after) => fragmentEquals(BookCopiesFragment, before.book, after.book),
);

function Holdings() {
  const [chosen, choose] = useState(0);
  const books = useFragment(Holding, holdings);
  return (
    <>
      <div className="segments" role="group" aria-label="Book">
        {books.map(({ slug, title }, index) => (
          <button key={slug} type="button" aria-pressed={index === chosen} onClick={() => choose(index)}>
            {title}
          </button>
        ))}
      </div>
      <ul className="card">
        <li className="story-line" aria-label="Title">
          <h3>{books[chosen]!.title}</h3>
          <RenderCount />
        </li>
        <CopiesLine book={books[chosen]!} />
      </ul>
    </>
  );
}

export const FragmentEquality: StoryObj = {
  parameters: {
    caption: "Emma and Persuasion are equal under BookCopies, so moving between them renders only the title.",
  },
  render: () => <Holdings />,
  async play({ canvas, userEvent }) {
    const count = (name: string) =>
      within(canvas.getByRole("listitem", { name })).getByText(/render/).textContent;
    await userEvent.click(canvas.getByRole("button", { name: "Persuasion" }));
    await expect([count("Title"), count("Copies")]).toEqual(["2 renders", "1 render"]);
    await userEvent.click(canvas.getByRole("button", { name: "Frankenstein" }));
    await expect([count("Title"), count("Copies")]).toEqual(["3 renders", "2 renders"]);
  },
};
