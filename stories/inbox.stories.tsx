import type { Meta, StoryObj } from "@storybook/react-vite";
import { expect, waitFor, within } from "storybook/test";
import { useNotices } from "../examples/bookshelf/src/app/use-notices.ts";
import { Notices } from "../examples/bookshelf/src/components/notices.tsx";
import { Inbox } from "../examples/bookshelf/src/pages/inbox.tsx";
import { bookshelf, createGates, delay, labelsOf } from "./support.ts";

const gates = createGates();

function InboxWithNotices() {
  const { notices, report, dismiss } = useNotices();
  return (
    <>
      <Inbox onFailure={report} />
      <Notices notices={notices} onDismiss={dismiss} />
    </>
  );
}

export default {
  title: "Inbox",
  beforeEach: () => gates.reset,
  render: () => <InboxWithNotices />,
} satisfies Meta;

const REFUSED = "archive 19";

export const OptimisticArchive: StoryObj = {
  parameters: {
    caption: "Two messages leave at once. The server refuses one, and only that one comes back.",
    tessera: () =>
      bookshelf({
        fails: (step) => step === REFUSED,
        wait: (step) => (step === REFUSED ? gates.wait(step) : delay(300)),
      }),
  },
  async play({ canvas, userEvent }) {
    const rows = await canvas.findAllByRole("listitem");
    const subjects = labelsOf(rows);
    const shown = () => labelsOf(canvas.getAllByRole("listitem"));
    for (const row of rows.slice(0, 2))
      await userEvent.click(within(row).getByRole("button", { name: "Archive" }));
    await expect(shown()).toEqual(subjects.slice(2));
    await expect(canvas.getByText("18 messages")).toBeInTheDocument();

    await gates.open(REFUSED);
    await expect(await canvas.findByRole("alert")).toHaveTextContent(`Couldn’t archive: ${subjects[1]}`);
    await expect(shown()).toEqual(subjects.slice(1));
    await expect(canvas.getByText("19 messages")).toBeInTheDocument();
  },
};

export const Pagination: StoryObj = {
  parameters: {
    caption: "Each page joins the @connection. The rows already there do not render again.",
    tessera: () => bookshelf({ wait: () => delay(500) }),
  },
  async play({ canvas, userEvent }) {
    await expect(await canvas.findAllByRole("listitem")).toHaveLength(8);
    for (const length of [16, 20]) {
      await userEvent.click(await canvas.findByRole("button", { name: "Load more" }));
      await waitFor(() => expect(canvas.getAllByRole("listitem")).toHaveLength(length));
    }
    await expect(canvas.getByText("No older messages.")).toBeInTheDocument();
    await expect(canvas.getAllByText("1 render")).toHaveLength(20);
  },
};

export const WithDevtools: StoryObj = {
  parameters: {
    caption:
      "The option `devtools` adds the panel. Star a message, and see its request and its fragment’s update.",
    tessera: () => ({ ...bookshelf({ wait: () => delay(300) }), devtools: { open: true } }),
  },
  async play({ canvas }) {
    await canvas.findAllByRole("listitem");
    // A built Storybook is a production build, which has no panel.
    if (!import.meta.env.DEV) return;
    const panel = within(document.querySelector("tessera-devtools")!.shadowRoot!.querySelector("div")!);
    await expect(await panel.findByRole("option", { name: /Inbox.*done/ })).toBeVisible();
  },
};
