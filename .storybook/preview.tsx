import type { Preview } from "@storybook/react-vite";
import { configure } from "storybook/test";
import { withTessera } from "tessera-graphql/testing";
import { Skeleton } from "../examples/bookshelf/src/components/skeleton.tsx";
import { fields } from "../examples/bookshelf/src/fields.ts";
import "../examples/bookshelf/src/styles.css";
import "./preview.css";

// The stories' servers take their time, so that there is something to watch.
configure({ asyncUtilTimeout: 15_000 });

const preview: Preview = {
  decorators: [
    withTessera({ fields, fallback: <Skeleton label="Loading" lines={4} /> }),
    (Story, { name, parameters }) => (
      <main className="story">
        <h1>{name}</h1>
        <p className="hint">{parameters.caption}</p>
        <section className="panel">
          <Story />
        </section>
      </main>
    ),
  ],
  parameters: {
    layout: "fullscreen",
  },
};

export default preview;
