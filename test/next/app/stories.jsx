import { createRoot } from "react-dom/client";
import { createClient, useQuery } from "tessera-graphql";
import { createServerClient, NextProvider } from "tessera-graphql/next";
import { withTessera } from "tessera-graphql/testing";

const answering = (name) => ({ transport: async () => ({ data: { name } }) });
const Name = () => <h1>{useQuery("{ name }").data.name}</h1>;
const { Preload } = createServerClient(() => createClient(answering("the real server")));
const preloaded = await Preload({ query: "{ name }", children: <Name /> });

const provided = (name) => () => (
  <NextProvider makeClient={() => createClient(answering(name))}>
    <Name />
  </NextProvider>
);
const decorated = (Story, id) => withTessera(answering("the story's mock"))(Story, { id });
const Bare = ({ name }) => provided(name)();

const stories = {
  preload: () => decorated(() => preloaded, "preload"),
  decorated: (name) => decorated(provided(name), name),
  bare: (name) => <Bare name={name} />,
};

let root;

/** As Storybook does: each story gets a new root, in the same document. */
window.showStory = (kind, name) => {
  root?.unmount();
  root = createRoot(document.querySelector("main"));
  root.render(stories[kind](name));
};
