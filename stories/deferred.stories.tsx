import type { Meta, StoryObj } from "@storybook/react-vite";
import { expect } from "storybook/test";
import { fixture } from "tessera-graphql/testing";
import { BookRowFragment } from "../examples/bookshelf/src/components/book-row.fragment.ts";
import { BookRow } from "../examples/bookshelf/src/components/book-row.tsx";
import { copies, createGates, emma, summary } from "./support.ts";

type State = "ready" | "pending" | "failed" | "late";
type Args = Record<"summary" | "copies", State>;

const gates = createGates();

/** Args stay plain data, so errors and promises are made from their names here. */
function part(state: State, step: string) {
  if (state === "failed") return new Error("The branch did not answer.");
  if (state === "late") return gates.wait(step);
  return state === "pending" ? state : undefined;
}

const choice = { control: "inline-radio", options: ["ready", "pending", "failed"] } as const;

export default {
  title: "Deferred parts",
  argTypes: { summary: choice, copies: choice },
  beforeEach: () => gates.reset,
  render(args) {
    const deferred = { BookSummary: part(args.summary, "summary"), BookCopies: part(args.copies, "copies") };
    return (
      <ul className="card">
        {/* The key clears the row's error boundaries when a control changes. */}
        <BookRow
          key={args.summary + args.copies}
          book={fixture(BookRowFragment, { ...emma, summary, copies }, { deferred })}
        />
      </ul>
    );
  },
} satisfies Meta<Args>;

export const Pending: StoryObj<Args> = {
  parameters: { caption: "The row’s own fields are there. Its two deferred fragments never arrive." },
  args: { summary: "pending", copies: "pending" },
  async play({ canvas }) {
    await expect(canvas.getByRole("heading", { name: "Emma" })).toBeInTheDocument();
    await expect(canvas.getAllByRole("progressbar")).toHaveLength(2);
    await expect(canvas.queryByText(summary)).toBeNull();
  },
};

export const Failed: StoryObj<Args> = {
  parameters: { caption: "One part has failed. It takes nothing else with it." },
  args: { summary: "ready", copies: "failed" },
  async play({ canvas }) {
    await expect(canvas.getByRole("alert")).toHaveTextContent("Copies unknown.");
    await expect(canvas.getByText(summary)).toBeInTheDocument();
  },
};

export const Late: StoryObj<Args> = {
  parameters: {
    caption: "Promises deliver the parts one after the other. The row itself renders once.",
    controls: { disable: true },
  },
  args: { summary: "late", copies: "late" },
  async play({ canvas }) {
    await expect(canvas.getAllByRole("progressbar")).toHaveLength(2);
    await gates.open("summary");
    await canvas.findByText(summary);
    await expect(canvas.getByRole("progressbar")).toHaveAccessibleName("Counting copies");
    await gates.open("copies");
    await canvas.findByText("2 of 5 available");
    await expect(canvas.getByText("1 render")).toBeInTheDocument();
  },
};
